"""A definition is checked at its cells, and compiles to a programme that judges exactly."""

from datetime import date

import pytest

from calculations.core.editions import Edition
from calculations.core.evaluation import Evidence, Outcome, evaluate
from calculations.core.inputs import RefusedError
from calculations.core.results import Verdict
from calculations.procedures.compiling import programme_of, trial_method
from calculations.procedures.faults import read_definition
from calculations.registry import standards


def check(label, kind="number", **columns):
    return {"label": label, "kind": kind, "clause": "1", **columns}


BOLTS = {
    "title": "Bolts",
    "reference": "A made-up specification",
    "signers": "technician manager",
    "releases_batch": True,
    "is_random": True,
    "retest_factor": 2,
    "parameters": [{"symbol": "L", "label": "Length", "unit": "mm"}],
    "checks": [
        check("Gauge error", symbol="g", scope="batch", unit="mm", limit="0 ± 1"),
        check("As read", symbol="r", unit="mm", instrument="length"),
        check("Length", "computed", symbol="l", formula="r - g", limit="L ± 0.5", unit="mm"),
        check("Coating", "choice", formula="zinc; paint; none", limit="zinc; paint"),
        check("Marked", "yes_no"),
    ],
    "samples": [{"up_to": 10, "size": 2}, {"size": 3, "may_fail": 1}],
}
SOUND = {"check_r": "256.1", "check_4": "zinc", "check_5": True}


def defined(**changes):
    return read_definition(BOLTS | changes, standards()["laboratory"])


def tried(**changes):
    return trial_method(defined()).run({"drawing_L": "255.5", "check_g": "0.1", **SOUND, **changes})


def verdict_of(*samples, batch_size=8, retest_size=None, figure=None):
    """Evaluate the whole programme. A sample is a string with + for a good bolt and - for a bad."""
    edition = Edition(
        inspection=1,
        version=1,
        standard="laboratory",
        definition=defined().as_json(),
        approved_by="",
        approved_on=date(2026, 1, 1),
    )
    bolts = {
        f"{n}/{place}": (n, mark)
        for n, own in enumerate(samples, 1)
        for place, mark in enumerate(own)
    }
    readings = {
        ("specimen_checks", serial): SOUND | {"check_5": mark == "+"}
        for serial, (n, mark) in bolts.items()
        if mark != "?"
    }
    evidence = Evidence(
        drawing={"figures": [figure or {"symbol": "L", "value": "25.55", "unit": "cm"}]},
        batch_size=batch_size,
        made_on=None,
        sample_size=len(samples[0]),
        retest_size=retest_size,
        reference_test={},
        recordings=[],
        specimens={serial: {"sample": n} for serial, (n, mark) in bolts.items()},
        readings={("batch_checks", ""): {"check_g": "0.1"}, **readings},
        runs={},
    )

    def run(task):
        result = task.inputs and task.step.method.run(task.inputs)
        return result and Outcome(result.verdict, result.numbers)

    return evaluate(programme_of(edition), evidence, run).verdict


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"check_r": "256.1000001"}, "fail"),
        ({"check_r": "255.1"}, "pass"),
        ({"check_r": "255.0999"}, "fail"),
        ({"check_4": "none"}, "fail"),
        ({"check_5": False}, "fail"),
        *[({name: None}, "incomplete") for name in ("drawing_L", "check_g", *SOUND)],
    ],
)
def test_limits_are_inclusive_and_a_missing_number_is_never_a_pass(changes, verdict):
    assert tried(**changes).verdict == verdict


def test_a_division_by_zero_is_incomplete_and_says_why():
    checks = [check("Load", symbol="F"), check("Ratio", "computed", formula="1 / F", limit="<= 5")]
    result = trial_method(defined(checks=checks)).run({"check_F": 0})
    assert (result.verdict, len(result.warnings)) == (Verdict.INCOMPLETE, 1)


@pytest.mark.parametrize(
    ("limit", "slip", "honest"),
    [("<= 2", "-3", "0"), (">= 50", "450", "70"), ("<= -600", "-4500", "-700")],
)
def test_a_slip_that_a_one_sided_limit_lets_through_is_doubted(limit, slip, honest):
    method = trial_method(defined(checks=[check("Gap", limit=limit)]))
    assert [doubt.field for doubt in method.run({"check_1": slip}).doubts] == ["check_1"]
    assert method.run({"check_1": honest}).doubts == []


def difference(limit, first, second, formula="a - b"):
    rows = [check("Before", symbol="a"), check("After", symbol="b")]
    rows.append(check("Change", "computed", formula=formula, limit=limit))
    return trial_method(defined(checks=rows)).run({"check_a": first, "check_b": second})


@pytest.mark.parametrize(
    ("limit", "slip", "honest"), [("<= 2", "405", "400.2"), (">= 55", "35.1", "340")]
)
def test_a_slip_that_reaches_a_one_sided_limit_through_a_formula_is_doubted(limit, slip, honest):
    slipped = difference(limit, 400, slip)
    assert (slipped.verdict, [doubt.field for doubt in slipped.doubts]) == ("pass", ["check_b"])
    assert difference(limit, 400, honest).doubts == []


@pytest.mark.parametrize(
    ("formula", "first", "second", "shown"),
    [
        ("a - b", "400", "340", "60.00"),
        ("a - b", "30.016", "0.01", "30.006"),
        ("a / b", "1", "300", "0.003333"),
        ("a / b", "100", "3", "33.33"),
        # 30.005 033…, which is over the limit.
        ("a / b", "90.0151", "3", "30.01"),
        # 30.004 966…, which is within it.
        ("a / b", "90.0149", "3", "30.00"),
        ("a / b", "89.9851", "3", "30.00"),
    ],
)
def test_a_computed_value_shows_the_digits_that_matter(formula, first, second, shown):
    assert str(difference("30 ± 0.005", first, second, formula).values[0].shown) == shown


def test_a_value_just_over_its_limit_is_not_shown_as_the_limit():
    assert str(difference("<= 30", "90.0001", "3", "a / b").values[0].shown) == "30.00003"


def test_limits_that_the_drawing_turns_round_reject_nothing():
    method = trial_method(defined(checks=[check("Gap", limit="L + 2 .. L - 2")]))
    result = method.run({"drawing_L": 10, "check_1": 10})
    assert (result.verdict, len(result.warnings)) == (Verdict.INCOMPLETE, 1)


@pytest.mark.parametrize("limit", ["<= L / 10", "L * 0.1 ± 2 %", "<= 0.002 * L"])
def test_a_figure_in_another_unit_may_be_converted_in_the_limit(limit):
    assert defined(checks=[check("Gap", unit="cm", limit=limit)]).checks[0].limit == limit


@pytest.mark.parametrize(
    ("samples", "options", "verdict"),
    [
        (["++"], {}, "pass"),
        (["+?"], {}, "incomplete"),
        (["+-"], {}, "retest"),
        (["+-"], {"batch_size": 5}, "fail"),
        (["+-", "++++"], {"retest_size": 4}, "pass"),
        (["+-", "+++?"], {"retest_size": 4}, "incomplete"),
        (["+-", "+++-"], {"retest_size": 4}, "fail"),
        (["+-", "+++"], {"retest_size": 3}, "fail"),
        (["++-"], {"batch_size": 11}, "pass"),
        (["+--"], {"batch_size": 11}, "retest"),
        (["++"], {"figure": {"symbol": "L", "value": "255.5", "unit": "kN"}}, "incomplete"),
    ],
)
def test_the_sample_decides_by_its_table_and_its_retest(samples, options, verdict):
    assert verdict_of(*samples, **options) == verdict


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (check("Marked", "yes_no"), "label"),
        (check("Gap {0}"), "label"),
        (check("Gap", symbol="r"), "symbol"),
        (check("Gap", symbol="max"), "symbol"),
        (check("Gap", limit="5"), "limit"),
        (check("Gap", limit="5 .. 3"), "limit"),
        (check("Gap", limit="<= 1/0"), "limit"),
        (check("Gap", unit="см", limit="<= L + 1"), "limit"),
        (check("Gap", "computed", unit="µm", formula="r - g"), "formula"),
        (check("Colour", "choice", formula="red; blue", limit=";"), "limit"),
        (check("Gap", formula="r"), "formula"),
        (check("Gap", unit="kN", instrument="length"), "unit"),
        (check("Gap", "computed", symbol="x", formula="x + 1"), "formula"),
        (check("Gap", "computed", formula="r", scope="batch"), "formula"),
        (check("Gap", "yes_no", limit="no"), "limit"),
        (check("Colour", "choice", formula="red; blue", limit="read"), "limit"),
    ],
)
def test_a_faulty_check_is_refused_at_its_cell(row, cell):
    with pytest.raises(RefusedError) as caught:
        defined(checks=[*BOLTS["checks"], row])
    assert [problem.field for problem in caught.value.problems] == [f"checks.5.{cell}"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"samples": [{"up_to": 10, "size": 2}]}, "samples.0.up_to"),
        ({"samples": [{"size": 2, "may_fail": 2}]}, "samples.0.may_fail"),
        ({"checks": [check("Gap")]}, "checks"),
        ({"checks": [check("Colour", "choice", formula="a; b", limit="b; a")]}, "checks"),
    ],
)
def test_a_definition_under_which_nothing_could_fail_or_be_drawn_is_refused(changes, field):
    with pytest.raises(RefusedError) as caught:
        defined(**changes)
    assert [problem.field for problem in caught.value.problems] == [field]
