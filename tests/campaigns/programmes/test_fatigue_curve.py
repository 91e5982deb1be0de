import pytest

from campaigns.services.measuring import record_measurement
from demo.gost32208 import LOCOMOTIVE, Trial
from tests.campaigns.actions import entry_of, march
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.campaigns.pages import send, url
from tests.campaigns.stages import remembered


@pytest.fixture
def begun(request, lab, clock):
    """The first of fifteen springs broke at 400,000 cycles of 270 MPa."""

    def play():
        trial = Trial(lab, LOCOMOTIVE, "5", "acceptance", "en", count=15)
        spring = trial.specimens[0]
        trial.plan_levels()
        trial.conditions()
        trial.sizes(0)
        trial.tarring(0)
        trial.record("level", spring, {"stress_amplitude_mpa": 270})
        trial.book(march(2), frequency_hz=17, specimens=[spring])
        clock.move_to(march(3).timestamp())
        trial.start()
        trial.reach("fracture", 400_000, specimen=spring, fracture_kind="fatigue")
        return trial

    return remembered(request, lab, play)


def points(trial):
    results = progress_of(trial).task("curve").figures.get("results", [])
    return [(float(row["amplitude_mpa"]), row["cycles"]) for row in results]


def test_a_fracture_is_a_point_of_the_curve_and_no_failure(begun):
    assert points(begun) == [(270, 400_000)]
    assert progress_of(begun).verdict == "incomplete"
    assert "Fatigue curve: incomplete." in obstacles_of(begun)


def test_the_curve_is_withheld_until_a_corrected_level_has_reached_it(begun, lab, technician):
    record_measurement(
        technician,
        begun.campaign,
        "level",
        begun.specimens[0],
        readings={"stress_amplitude_mpa": 260},
        instruments={},
        measured_on=march(2).date(),
        based_on=1,
        reason="Miscopied",
    )

    assert "Fatigue curve: out of date." in obstacles_of(begun)

    lab.settle()

    assert points(begun) == [(260, 400_000)]


def test_a_spring_that_was_run_below_its_level_is_left_out_of_the_curve(begun, client_of):
    address = url("campaigns:correct_entry", entry_of(begun, "start"))
    setting = {f"{begun.specimens[0].pk}.deflection_amplitude_mm": "3.4"}
    send(client_of("technician"), address, setting, reason="As it was set")
    begun.laboratory.settle()

    curve = progress_of(begun).task("curve").result
    assert [check.clause for check in curve.deviations] == ["7.2"]
    assert curve.checks[0].measured.number == 0
