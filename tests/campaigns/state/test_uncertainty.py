"""The demo's press errs by 1 %, its height gauge by 0.1 mm and its caliper by 0.05 mm."""

from math import sqrt

import pytest
from django.urls import reverse
from GTC import uncertainty, ureal

from calculations.core.ranges import Ranges
from calculations.models import Calculation
from campaigns.models import Campaign
from campaigns.review.deviations import deviations_of
from campaigns.services.calculating import recalculate
from campaigns.state.progress import Progress
from demo.inspections import OwnInspection, define
from equipment import services
from lims.trail import writing as trail
from lims.trail.verification import faults


def limited(number, limit):
    return ureal(float(number), limit / sqrt(3))


def expanded(number):
    return pytest.approx(2 * uncertainty(number), rel=1e-4)


def result_of(play, step):
    return Progress(play.campaign).task(step, play.specimens[0]).result


def value_of(play, step, name):
    return next(value for value in result_of(play, step).values if value.name == name)


def describe(lab, key, *spans):
    ranges = Ranges.read({"ranges": list(spans)})
    services.change_equipment(
        lab.people["manager"], lab.equipment[key], ranges=ranges, reason="New"
    )
    lab.settle()


def stiffness_sources(play):
    budget = value_of(play, "tarring", "stiffness_n_per_mm").budget
    return {line.source.template.partition(": ")[2]: line.standard_uncertainty for line in budget}


def test_errors_reach_the_regime_through_two_steps_and_stay_correlated(trial):
    """The static height and the static deflection come from the same two readings."""
    trial.sizes(0, bar_diameter_mm="41.8")
    rows = [(10, "386.8"), (25, 367), (40, "347.3"), (60, 321), (80, "294.5")]
    steps = [{"load_kn": load, "height_mm": height} for load, height in rows]
    trial.record("tarring", trial.specimens[0], {"steps": steps})

    bar, outer, free, gain = (
        limited(41.8, 0.05),
        limited(278, 0.05),
        limited(400, 0.1),
        limited(1, 0.01),
    )
    low, high = limited(347.3, 0.1), limited(321, 0.1)
    height = low + (high - low) * (45.5 - 40 * gain) / (20 * gain)
    index = (outer - bar) / bar
    curvature = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stress = 8000 * curvature * 45.5 * (outer - bar) / (3.14159265 * bar**3)
    share = (257 - 0.192 * stress) * (0.990 - 0.004 * (bar - 41)) * 1.2 / stress

    assert value_of(trial, "tarring", "static_height_mm").uncertainty.number == expanded(height)
    lowest = value_of(trial, "regime", "lowest_height_mm")
    assert lowest.uncertainty.number == expanded(height - (free - height) * share)
    assert len(lowest.budget) == 3


def test_the_page_shows_a_value_with_its_budget(measured, client_of):
    task = Progress(measured.campaign).task("tarring", measured.specimens[0])
    text = " ".join(client_of("auditor").get(task.url).text.split())
    # 1 % of 60 mm is a u of 0.34, and two heights add 0.08.
    assert "60.0 ± 0.7 mm" in text
    assert "Пресс тарировочный (ИЛ-005): relative error" in text


def test_open_work_follows_a_corrected_instrument_with_each_readings_own_range(measured, lab):
    fine = {"quantity": "length", "low": 0, "high": 100, "error": "0.01"}
    coarse = {"quantity": "length", "low": 0, "high": 320, "error": "0.03", "error_percent": "0.01"}
    describe(lab, "caliper", coarse, fine)

    mean = limited(278, 0.03) * limited(1, 0.0001) - limited(42, 0.01)
    assert value_of(measured, "regime", "mean_diameter_mm").uncertainty.number == expanded(mean)
    count = Calculation.objects.count()
    recalculate(measured.technician, measured.campaign)
    assert Calculation.objects.count() == count
    assert not list(faults())


def test_an_unrecorded_error_gives_no_uncertainty_instead_of_a_small_one(measured, lab):
    describe(lab, "press", {"quantity": "force", "low": 0, "high": 200})

    assert stiffness_sources(measured)["the error is not recorded"] is None
    assert value_of(measured, "tarring", "stiffness_n_per_mm").uncertainty is None
    assert value_of(measured, "regime", "deflection_amplitude_mm").uncertainty is None
    assert value_of(measured, "regime", "static_stress_mpa").uncertainty


def test_only_the_certificate_in_force_counts_beside_or_instead_of_the_error(
    measured, lab, manager
):
    press = lab.equipment["press"]
    current, expired = press.certificates.all()

    def state(certificate, **details):
        stated = services.state_uncertainty(
            manager, press, quantity="force", certificate=certificate, percent=1, **details
        )
        lab.settle()
        return stated

    state(expired)
    assert stiffness_sources(measured).keys() == {"absolute error", "relative error"}
    beside = state(current)
    assert stiffness_sources(measured).keys() == {"absolute error", "relative error", "calibration"}
    services.annul_entry(manager, beside, reason="The readings are corrected by it.")
    state(current, replaces_error=True)
    sources = stiffness_sources(measured)
    assert sources.keys() == {"absolute error", "calibration"}
    stiffness = value_of(measured, "tarring", "stiffness_n_per_mm").number
    assert sources["calibration"].number == pytest.approx(stiffness * 0.005, rel=1e-4)


def test_a_result_from_before_uncertainties_stays_done_until_the_work_goes_on(measured):
    Calculation.objects.update(influences=None, spread=None)
    count = Calculation.objects.count()
    recalculate(measured.technician, measured.campaign)
    assert Calculation.objects.count() == count

    measured.tarring(0, reason="Read again.", errors_mm={0: 1})
    assert len(value_of(measured, "regime", "lowest_height_mm").budget) == 3


@pytest.mark.parametrize("rule", ["simple", "guard_band"])
def test_a_result_near_its_limit_is_shown_and_a_guard_band_asks_for_a_reason(
    trial, client_of, rule
):
    with trail.sole_writer():
        trail.update(None, Campaign.objects.get(pk=trial.campaign.pk), decision_rule=rule)
    trial.campaign.refresh_from_db()
    trial.sizes(0, free_height_mm="406.9")
    trial.sizes(1, free_height_mm="406.8")

    client = client_of("technician")
    text = " ".join(client.get(reverse("protocols:submit", args=[trial.campaign.pk])).text.split())
    assert "within their uncertainty of a limit" in text
    assert "406.9 ± 0.12 mm" in text
    assert "406.8" not in text
    assert result_of(trial, "sizes").verdict == "pass"
    is_banded = rule == "guard_band"
    assert [one.serial for one in deviations_of(Progress(trial.campaign))] == ["1-01"] * is_banded
    task = Progress(trial.campaign).task("sizes", trial.specimens[0])
    assert ("Conditional pass" in client.get(task.url).text) == is_banded


def test_a_laboratorys_own_formula_has_an_uncertainty(lab):
    inspection = OwnInspection(lab, define(lab), "7")
    inspection.inspect(inspection.specimens[:1])
    task = next(one for one in Progress(inspection.campaign).tasks if one.result and one.serial)
    assert task.result.values[0].uncertainty.number == expanded(limited(0, 0.1) - limited(0, 0.1))
