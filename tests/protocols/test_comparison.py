"""Specimens in one table must lose no reading, limit or failure."""

import re
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string

from calculations.core.conformity import DecisionRule
from calculations.core.results import Breach, Check, Figure, Result, worst
from calculations.core.text import say
from protocols.comparison import Column, compare


def figure(digits):
    return Figure(number=float(digits), shown=Decimal(digits))


def check(label, measured, maximum="10", breach=Breach.FAIL, clause="5.1", **more):
    passed = Decimal(measured) <= Decimal(maximum)
    ends = {"measured": figure(measured), "maximum": figure(maximum)}
    return Check(label=say(label), clause=clause, breach=breach, passed=passed, **ends, **more)


def specimen(serial, *checks):
    return Column(serial, {}, Result(verdict=worst(c.verdict for c in checks), checks=list(checks)))


def printed(*columns, **options):
    context = {"comparison": compare(columns, **options)}
    html = render_to_string("protocols/pdf/comparison.html", context)
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def test_a_failure_and_a_deviation_are_marked_in_their_cells_and_explained():
    text = printed(
        specimen("A", check("Gap", "4"), check("Pause", "12", breach=Breach.DEVIATION)),
        specimen("B", check("Gap", "11"), check("Pause", "1", breach=Breach.DEVIATION)),
    )

    assert "Gap (cl. 5.1) ≤ 10 4 ! 11 Pause (cl. 5.1) ≤ 10 * 12 1 Outcome Pass Fail" in text
    assert text.endswith("! requirement not met; * deviation from the method")


def test_a_limit_that_differs_stands_under_each_specimens_figure():
    text = printed(specimen("A", check("Gap", "4", "5")), specimen("B", check("Gap", "6", "7")))

    assert "Gap (cl. 5.1) 4 (≤ 5) 6 (≤ 7)" in text


def test_a_repeated_check_and_a_specimen_without_results_keep_their_places():
    twice = specimen("B", check("Gap", "1"), check("Gap", "2"))

    text = printed(Column("A", {}, None), twice, specimen("C", check("Gap", "3")))

    assert "≤ 10 — 1 3 Gap (cl. 5.1) ≤ 10 — 2 — Outcome Incomplete Pass Pass" in text


def test_a_blank_clause_prints_nothing():
    assert "Gap ≤ 10 4" in printed(specimen("A", check("Gap", "4", clause="")))


def test_a_result_near_its_limit_is_conditional_only_under_a_guard_band():
    near = specimen("A", check("Gap", "9.9", uncertainty=figure("0.2"), is_near_limit=True))

    assert "~ 9.9 ± 0.2" in printed(near)
    assert "Conditional" not in printed(near)
    assert "Outcome Conditional pass" in printed(near, rule=DecisionRule.GUARD_BAND)


@pytest.mark.parametrize("count", [1, 6, 7, 12, 13, 40])
def test_every_figure_is_printed_however_many_specimens_and_checks_there_are(count):
    readings = [[f"{serial}.{line:02}1" for line in range(25)] for serial in range(count)]
    columns = [
        specimen(f"S{serial}", *(check(f"Size {n}", one, "50") for n, one in enumerate(own)))
        for serial, own in enumerate(readings)
    ]

    words = printed(*columns).split()

    assert {one for own in readings for one in own} <= set(words)
    assert {column.name for column in columns} <= set(words)


def test_many_specimens_take_a_row_each_under_their_extremes_and_count_of_failures():
    columns = [specimen(f"S{n}", check("Gap", str(n)), check("Set", "1")) for n in range(13, 0, -1)]

    text = printed(*columns)

    assert "1 Gap (cl. 5.1) ≤ 10 1 – 13 3 2 Set (cl. 5.1) ≤ 10 1 0" in text
    assert "Specimen 1 S13 ! 13 S12 ! 12 S11 ! 11 S10 10 S9 9" in text


def test_figures_with_uncertainties_get_wider_columns_in_more_tables():
    def widths(**more):
        columns = [specimen(f"S{n}", check("Load", "1250.5", **more)) for n in range(6)]
        return [len(part.columns) for part in compare(columns).side_by_side()]

    assert widths() == [6]
    assert widths(uncertainty=figure("12.5")) == [3, 3]
