from decimal import Decimal

import pytest

from calculations.core.declarations import declare
from calculations.core.doubts import Alike, Gives, InOrder, Near, Unused, column
from calculations.core.inputs import Input, RefusedError
from calculations.core.lines import OnLine
from calculations.core.methods import Method
from calculations.core.slips import explain
from calculations.core.units import KN, MM, MPA
from calculations.core.working import Output, by_limits
from calculations.presentation.as_json import result_json
from calculations.presentation.wording import words
from tests.calculations.slips import changed, silent_slips


class Row(Input):
    load_kn: Decimal = declare("Load", unit=KN)
    height_mm: Decimal = declare("Height", unit=MM, usual=(100, 500))


class Sample(Input):
    force_kn: Decimal = declare("Force", unit=KN, usual=(200, 600))
    low_mm: Decimal | None = declare("Low", unit=MM, default=None)
    high_mm: Decimal | None = declare("High", unit=MM, default=None)
    rows: list[Row] = declare("Rows", default=[])

    def problems(self):
        yield from self.refuse_unless(InOrder(["low_mm", "high_mm"]))


METHOD = Method("sample", "Sample", "1", Sample, by_limits(lambda given: ()))
ROWS = [{"load_kn": load, "height_mm": f"{400 - 2 * load}.0"} for load in range(10, 70, 10)]
SOUND = {"force_kn": 400, "low_mm": 5, "high_mm": 20, "rows": ROWS}
LINE = OnLine("rows", "load_kn", "height_mm", percent=1)


def said(expectation, data=SOUND):
    return {doubt.field: words(doubt.reason) for doubt in expectation.doubts(Sample.read(data))}


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("42", " Was it typed in tf?"),
        ("42000", " Was it typed in daN?"),
        ("-420", " Is the sign wrong?"),
        ("4200", " Is the decimal point in the wrong place?"),
        ("700", ""),
    ],
)
def test_an_unusual_number_passes_with_a_hint_at_the_slip(typed, hint):
    shown = result_json(METHOD.run({"force_kn": typed}))
    message = f"It is usually between 200 and 600\xa0kN.{hint}"
    assert shown["verdict"] == "pass"
    assert shown["doubts"] == [{"field": "force_kn", "message": message, "expected": None}]
    assert shown["warnings"][0]["message"].endswith(message)


def test_a_doubt_in_a_table_names_its_row():
    (doubt,) = METHOD.run(changed(SOUND, ("rows", 2, "height_mm"), 34)).doubts
    assert doubt.field == "rows.2.height_mm"
    assert words(doubt.subject) == "Height, row 3 = 34\xa0mm"


def test_near_includes_its_ends_and_waits_for_both_numbers():
    assert not said(Near("high_mm", 19, "by eye", margin=1))
    assert not said(Near("high_mm", None, "by eye"))
    assert not said(Near("high_mm", 19, "by eye"), {"force_kn": 400})
    assert said(Near("high_mm", 200 / 1.03, "by eye", percent=5)) == {
        "high_mm": "About 194\xa0mm is expected by eye. Was it typed in cm?"
    }


@pytest.mark.parametrize("row", range(6))
def test_the_row_off_the_line_is_marked_with_the_figure_on_it(row):
    height = 380 - 20 * row
    assert not said(LINE)
    assert said(LINE, changed(SOUND, ("rows", row, "height_mm"), f"{height + 6}.0")) == {
        f"rows.{row}.height_mm": f"About {height}.0\xa0mm is expected from the other rows."
    }


def test_a_slip_in_the_other_column_is_marked_there():
    assert list(said(LINE, changed(SOUND, ("rows", 2, "load_kn"), 300))) == ["rows.2.load_kn"]


def test_alike_marks_only_the_odd_reading():
    data = changed(SOUND, ("rows", 1, "height_mm"), 36)
    heights = column(Sample.read(data), "rows", "height_mm")
    assert list(said(Alike(heights, percent=30), data)) == ["rows.1.height_mm"]


def test_a_computed_value_and_an_unused_reading_are_marked_at_their_field():
    stress = Output("stress_mpa", "Stress", "", MPA, "", 0)
    assert said(Gives("force_kn", stress, 4000.2, None, 1200)) == {
        "force_kn": "“Stress” then comes to 4000\xa0MPa, but is usually at most 1200\xa0MPa."
    }
    assert list(said(Unused("low_mm", "Why."))) == ["low_mm"]
    assert not said(Unused("low_mm", "Why."), {"force_kn": 400})


def test_an_expectation_can_refuse():
    with pytest.raises(RefusedError, match="high_mm"):
        METHOD.run(SOUND | {"high_mm": 4})


def test_the_silent_slips_are_those_that_nothing_is_expected_of():
    assert silent_slips(METHOD, SOUND) == {
        "low_mm": "÷10 −",
        "high_mm": "×10",
        "rows.*.load_kn": "×10 ÷10 −",
    }


def test_a_number_over_an_upper_end_is_not_blamed_on_its_sign():
    hint = explain(40, "", lambda number: number <= 25)
    assert hint.template == "Is the decimal point in the wrong place?"
    assert explain(700, "", lambda number: number <= -600).template == "Is the sign wrong?"
