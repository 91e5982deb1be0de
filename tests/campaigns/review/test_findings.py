from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from calculations.core.ranges import Ranges
from campaigns.review.corrections import corrected_failures
from campaigns.review.deviations import deviations_of
from campaigns.review.submission_blockers import blockers_of as obstacles_of
from campaigns.services.campaigns import freeze
from campaigns.state.progress import Progress
from equipment.services import change_equipment
from specimens.services import change_batch
from tests.campaigns.actions import certify_only, log, march, step_url, verdict_of
from tests.campaigns.pages import Page, is_accepted, send, text_of, url

pytestmark = pytest.mark.blank_pdfs

ROOM = {"temperature_c": "20", "soak_hours": "4", "illuminance_lx": "400"}


def clauses(trial):
    return [finding.clause for finding in deviations_of(Progress(trial.campaign))]


def obstacles(trial):
    trial.campaign.refresh_from_db()
    return {found.message: found.url for found in obstacles_of(Progress(trial.campaign))}


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ({"temperature_c": "15"}, []),
        ({"temperature_c": "30"}, []),
        ({"temperature_c": "14.9"}, ["6"]),
        ({"soak_hours": "3.9"}, ["6"]),
        ({"illuminance_lx": "399"}, ["4.2"]),
    ],
)
def test_a_breach_of_the_conditions_is_saved_as_a_deviation(trial, readings, expected):
    trial.record("conditions", None, ROOM | readings)

    assert clauses(trial) == expected


def test_the_campaigns_page_shows_a_deviation_with_its_limit(trial, client_of):
    trial.conditions("12.5")

    text = text_of(client_of("manager").get(trial.campaign.get_absolute_url()))

    assert "Room temperature: 12.5 ± 0.35 °C, limit 15 – 30 °C" in text


def test_conditions_taken_after_the_test_do_not_pass_unremarked(finished, client_of):
    address = step_url("measure", finished, "conditions")

    response = send(client_of("technician"), address, measured_on="2026-03-08", reason="Late")

    assert not is_accepted(response) or clauses(finished)


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        ({"high": 80, "error_percent": 2}, []),
        ({"high": 79, "error_percent": 2}, ["7.1", "7.1"]),
        ({"high": 80, "error_percent": "2.5"}, ["7.1", "7.1"]),
    ],
)
def test_a_press_that_is_too_small_or_too_coarse_is_a_deviation(
    measured, lab, manager, span, expected
):
    ranges = Ranges.read({"ranges": [{"quantity": "force", "low": 0} | span]})
    change_equipment(manager, lab.equipment["press"], ranges=ranges, reason="From its passport")

    assert clauses(measured) == expected


@pytest.mark.parametrize(("amplitude", "expected"), [("26.5", []), ("26.6", ["7.2"])])
def test_an_amplitude_set_over_five_per_cent_high_is_a_deviation(
    measured, clock, client_of, amplitude, expected
):
    measured.book(march(2))
    clock.shift(timedelta(days=1))
    setting = {f"{measured.specimens[0].pk}.deflection_amplitude_mm": amplitude}

    log(client_of("technician"), measured, "start", march(2), 0, setting)

    assert clauses(measured) == expected


def test_a_rig_run_faster_than_its_range_is_a_deviation(measured, clock, client_of):
    measured.book(march(2), "second_rig", frequency_hz=5)
    clock.shift(timedelta(days=1))

    # The standard allows 15 Hz, but this rig is attested up to 10 Hz.
    log(client_of("technician"), measured, "start", march(2), 0, frequency_hz="15")

    assert clauses(measured) == ["7.2"]


def test_a_failure_corrected_into_a_pass_is_remembered(trial):
    trial.sizes(0, free_height_mm="390")
    assert not list(corrected_failures(Progress(trial.campaign)))

    trial.sizes(0, reason="Misread")

    (finding,) = corrected_failures(Progress(trial.campaign))
    assert (finding.serial, finding.check.measured.number) == ("1-01", 390)


def test_each_missing_step_is_an_obstacle_that_links_to_it(trial):
    trial.sizes(0)

    assert obstacles(trial) == {
        "Conditions: to do.": step_url("step", trial, "conditions"),
        "Sizes, 1-02: to do.": step_url("step", trial, "sizes", 1),
        "Tarring, 1-01: to do.": step_url("step", trial, "tarring"),
    }


def test_a_run_past_the_base_must_still_be_ended(running):
    running.reach("reading", 510_000)

    assert list(obstacles(running).values()) == [running.run.get_absolute_url()]


def test_a_run_ended_short_of_the_base_is_an_obstacle(running):
    running.reach("end", 499_999)

    assert "Fatigue run, 1-01: incomplete." in obstacles(running)


@pytest.mark.parametrize("blank", [{"qc_document": ""}, {"qc_accepted_on": None}])
def test_the_makers_acceptance_is_needed_and_linked(finished, technician, client_of, blank):
    change_batch(technician, finished.batch, reason="Of another batch", **blank)

    page = Page(client_of("technician").get(url("protocols:submit", finished.campaign)))

    details = url("specimens:edit_batch", finished.batch)
    assert "QC acceptance" in page.links[f"{details}?next=%2Fcampaigns%2F{finished.campaign.pk}%2F"]


def test_after_a_failure_the_remaining_steps_are_not_needed(trial, technician):
    trial.conditions()
    trial.sizes(0, bar_diameter_mm="41")

    freeze(technician, trial.campaign)

    assert (trial.campaign.status, trial.campaign.verdict) == ("submitted", "fail")


def test_a_spring_so_wrong_that_it_has_no_regime_can_still_end_in_a_protocol(trial):
    # A failed campaign cannot be cancelled, so an obstacle here would leave it open for good.
    trial.conditions()
    trial.sizes(0, bar_diameter_mm="27")
    trial.tarring(0)

    assert verdict_of(trial) == "fail"
    assert obstacles(trial) == {}


@pytest.mark.parametrize(
    ("key", "spans", "day"),
    [
        ("press", [(2, 2)], None),
        ("press", [(3, 30)], 2),
        ("big_rig", [(2, 3)], None),
        ("big_rig", [(2, 2), (3, 3)], None),
        ("big_rig", [(1, 2), (4, 30)], 3),
    ],
)
def test_certificates_are_judged_on_the_days_of_use(finished, lab, key, spans, day):
    certify_only(lab, key, *spans)

    equipment = lab.equipment[key]
    message = f"{equipment} had no valid certificate on {day} Mar 2026."
    assert obstacles(finished) == ({message: equipment.get_absolute_url()} if day else {})


def test_a_rig_needs_no_certificate_on_a_day_of_a_pause(running, lab):
    running.pause(180_000, 40, "Attestation")
    running.reach("end", 500_000)

    certify_only(lab, "big_rig", (1, 2), (4, 30))

    assert obstacles(running) == {}


def test_no_reason_makes_up_for_a_lapsed_certificate_in_a_pass(finished, lab, technician):
    certify_only(lab, "caliper")

    with pytest.raises(ValidationError, match="no valid certificate"):
        freeze(technician, finished.campaign, deviation_reason="It reads true")


def test_in_a_failure_a_lapsed_certificate_is_a_deviation(broken, lab):
    certify_only(lab, "caliper")

    assert obstacles(broken) == {}
    assert len(clauses(broken)) == 1
