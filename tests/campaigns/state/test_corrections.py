import pytest
from django.core.exceptions import ValidationError

from calculations.models import Calculation
from campaigns.services.campaigns import freeze
from lims import jobs
from tests.campaigns.actions import STEPS, step_url, table, task_of, verdict_of
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url


@pytest.fixture
def correct(client_of):
    def corrected(trial, step, reason="Misread", **typed):
        return send(client_of("technician"), step_url("measure", trial, step), typed, reason=reason)

    return corrected


def states(trial, index=0):
    return [task_of(trial, step, index).state for step in ("sizes", "tarring", "regime", "fatigue")]


def test_a_correction_needs_its_reason(measured, correct):
    assert not is_accepted(correct(measured, "sizes", reason=" ", free_height_mm="401"))
    assert len(task_of(measured, "sizes").measurements) == 1


def test_a_correction_keeps_the_earlier_version_in_view(measured, correct, client_of):
    correct(measured, "sizes", reason="The vernier was misread", outer_diameter_mm="279.15")

    text = text_of(client_of("auditor").get(step_url("step", measured, "sizes")))
    present, _, earlier = text.partition("Earlier version 1")
    assert "279.15 mm" in present
    assert "The vernier was misread" in present
    assert "278.0 mm" in earlier


def test_a_correction_makes_later_steps_stale_until_they_are_calculated_again(
    finished, correct, technician
):
    correct(finished, "sizes", free_height_mm="401")

    assert states(finished) == ["pending", "stale", "stale", "stale"]
    assert states(finished, 1) == ["done"] * 4
    assert verdict_of(finished) == "incomplete"
    with pytest.raises(ValidationError, match="out of date"):
        freeze(technician, finished.campaign)

    jobs.run_pending()

    assert states(finished) == ["done"] * 4
    assert task_of(finished, "tarring").result.numbers["static_deflection_mm"] == 401 - 340


def test_a_correction_that_moves_the_regime_shows_that_the_rig_was_set_wrongly(finished, correct):
    # 60.0 mm was set, and 62 mm less 2 % is 60.76 mm.
    correct(finished, "sizes", free_height_mm="402")
    jobs.run_pending()

    result = task_of(finished, "fatigue").result
    (unmet,) = (check for check in result.checks if not check.passed)
    assert (result.verdict, unmet.clause, unmet.minimum.number) == ("incomplete", "7.2", 60.76)


def test_a_pass_does_not_outlive_the_tarring_that_it_rested_on(finished):
    finished.record("tarring", finished.specimens[0], table(STEPS[1:]), "One step was not read")

    assert states(finished) == ["done", "done", "stale", "stale"]
    assert verdict_of(finished) == "incomplete"


def test_a_correction_cannot_date_the_tarring_after_the_start_of_the_run(finished, correct):
    response = correct(finished, "tarring", measured_on="2026-03-03")

    assert "The run started on 2 Mar 2026" in refusal(response)


def test_a_correction_that_contradicts_a_later_step_fails_it_with_the_reason(
    measured, correct, client_of
):
    correct(measured, "sizes", free_height_mm="380")
    jobs.run_pending()
    client = client_of("technician")

    step = text_of(client.get(step_url("step", measured, "tarring")))
    assert "shorter than its free height" in step
    assert "Calculation failed" in text_of(client.get(measured.campaign.get_absolute_url()))


def test_a_failed_calculation_is_shown_and_can_be_tried_again(trial, client_of, monkeypatch):
    def run_out_of_memory(calculation):
        raise MemoryError("No memory is left")

    with monkeypatch.context() as patch:
        patch.setattr(Calculation, "perform", run_out_of_memory)
        trial.sizes(0)
    client, task = client_of("technician"), task_of(trial, "sizes")
    assert "No memory is left" in text_of(client.get(task.url))
    assert task.verdict == "incomplete"

    client.post(url("lims:retry_job", task.calculation.reference))
    jobs.run_pending()

    assert task_of(trial, "sizes").verdict == "pass"


def test_a_result_of_another_version_of_its_method_is_calculated_again(trial, client_of):
    trial.sizes(0)
    Calculation.objects.update(method_version=0)
    assert task_of(trial, "sizes").state == "stale"

    client_of("technician").post(url("campaigns:recalculate", trial.campaign))
    jobs.run_pending()

    assert task_of(trial, "sizes").state == "done"


def test_a_submitted_campaign_takes_no_correction(submitted):
    with pytest.raises(ValidationError, match="cannot be changed"):
        submitted.sizes(0, reason="Misread", free_height_mm="401")
