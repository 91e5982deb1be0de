"""The room (6.20) and the supports (Б.1), for a beam with a drawn span of 1750 mm."""

import pytest

from calculations.standards.gost34769 import STANDARD, conditions
from demo.gost34769 import SUPPORTS

SOUND = SUPPORTS | {"support_span_mm": 1750}


@pytest.mark.parametrize(
    ("changes", "verdict", "deviations"),
    [
        *[({"temperature_c": degrees}, "pass", 0) for degrees in (15, 35)],
        *[({"temperature_c": degrees}, "pass", 1) for degrees in ("14.9", "35.1")],
        *[({"span_mm": span_mm}, "pass", 0) for span_mm in ("1732.5", "1767.5")],
        ({"span_mm": "1732.4"}, "incomplete", 0),
        ({"span_mm": "1767.6"}, "pass", 1),
        ({"span_mm": None}, "incomplete", 0),
        ({"is_loaded_evenly": False}, "pass", 1),
        ({"support_span_mm": None}, "incomplete", 0),
        ({"support_span_mm": None, "entered_span_mm": 1750}, "pass", 0),
        ({"support_span_mm": None, "entered_span_mm": 1800}, "incomplete", 0),
    ],
)
def test_a_short_span_proves_nothing_and_other_breaches_are_deviations(
    changes, verdict, deviations
):
    result = conditions.SUPPORTS.run(SOUND | changes)
    assert (result.verdict, len(result.deviations)) == (verdict, deviations)


def test_every_test_records_the_room_and_those_of_annex_b_the_span():
    tests = [one for one in STANDARD.programmes if one.key != "design_life"]
    methods = {test.key: test.step("conditions").method for test in tests}
    on_supports = {key for key, method in methods.items() if method is conditions.SUPPORTS}
    assert on_supports == {"load", "type_load", "cycles", "fatigue", "type_fatigue"}
