"""A document can be soundly signed and still say what its own data does not bear out."""

from copy import deepcopy

import pytest

from calculations.core.uncertainty.influences import Influence
from calculations.models import Calculation
from calculations.registry import methods
from protocols.checking.recomputation import result_faults
from protocols.snapshot import Snapshot
from tests.protocols.documents import verify


def step_of(contents, key):
    return next(step for step in contents["steps"] if step["step"] == key)


def another_value(contents):
    step_of(contents, "regime")["result"]["values"][3]["number"] *= 1.000001


def another_printed_value(contents):
    step_of(contents, "regime")["result"]["values"][3]["shown"] = "369.4"


def too_few_cycles(contents):
    step_of(contents, "fatigue")["inputs"]["cycles"] = 499_999


def an_unreported_deviation(contents):
    step_of(contents, "conditions")["inputs"]["temperature_c"] = "5"


def impossible_readings(contents):
    step_of(contents, "tarring")["inputs"]["steps"][2]["height_mm"] = "399"


def another_drawing(contents):
    contents["subject"]["drawing"]["static_load_kn"] = "50"


def a_step_without_result(contents):
    step_of(contents, "fatigue").update(inputs=None, result=None)


def a_step_left_out(contents):
    contents["steps"].remove(step_of(contents, "fatigue"))


def a_tolerance_left_out(contents):
    """Bars of 42 mm pass for 45 ± 0.3 mm."""
    contents["subject"]["drawing"]["bar_diameter_mm"] = "45"
    for step in contents["steps"]:
        if step["step"] == "sizes":
            step["inputs"]["nominal_bar_mm"] = "45"
            del step["inputs"]["bar_tolerance_mm"]


def a_log_that_ends_early(contents):
    contents["runs"][0]["entries"][-1]["counter"] = 300_000


def a_smaller_uncertainty(contents):
    step_of(contents, "regime")["result"]["values"][3]["uncertainty"]["number"] *= 0.99


def an_uncertainty_left_out(contents):
    step_of(contents, "sizes")["result"]["checks"][0]["uncertainty"] = None


def another_mark_of_a_near_limit(contents):
    step_of(contents, "sizes")["result"]["checks"][0]["is_near_limit"] = True


def the_press_left_out_of_a_later_step(contents):
    """The regime's result is true to the errors that remain."""
    regime = step_of(contents, "regime")
    regime["influences"] = [one for one in regime["influences"] if "percent" not in one["key"]]
    errors = list(map(Influence.model_validate, regime["influences"]))
    result = methods()[regime["method"]].run(regime["inputs"], errors)
    regime["result"] = result.model_dump(mode="json")


@pytest.mark.parametrize(
    "spoil",
    [
        another_value,
        another_printed_value,
        too_few_cycles,
        an_unreported_deviation,
        impossible_readings,
        another_drawing,
        a_step_without_result,
        a_step_left_out,
        a_tolerance_left_out,
        a_log_that_ends_early,
        a_smaller_uncertainty,
        an_uncertainty_left_out,
        another_mark_of_a_near_limit,
        the_press_left_out_of_a_later_step,
    ],
)
def test_a_pass_that_its_data_does_not_bear_out_is_noticed(submitted, spoil):
    data = deepcopy(submitted.protocol.data)
    assert not list(result_faults(Snapshot.model_validate(data)))

    spoil(data["contents"])

    assert list(result_faults(Snapshot.model_validate(data)))


def test_a_soundly_signed_protocol_with_a_wrong_result_is_not_valid(finished):
    calculation = Calculation.objects.filter(method="gost32208.regime").earliest("pk")
    stress = next(v for v in calculation.output["values"] if v["name"] == "static_stress_mpa")
    stress["number"] = 400.5
    calculation.save()
    finished.submit()

    status, output = verify(finished.sign().file.read())

    assert status == 1
    assert "specimen 1-01" in output
    assert "Static shear stress is given as 400.5, but comes to 469." in output
