import pytest

from campaigns.sampling.stock import free_specimens
from protocols.services.register import start_amendment
from tests.campaigns.actions import STEPS, march, step_url, table
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url


@pytest.fixture
def cancel(client_of):
    def cancelled(trial, reason="The order was called off"):
        return send(client_of("manager"), url("campaigns:cancel", trial.campaign), reason=reason)

    return cancelled


def test_cancelling_frees_the_rig_and_the_springs_and_keeps_the_readings(
    measured, cancel, client_of
):
    run = measured.book(march(3))

    response = cancel(measured)

    run.refresh_from_db()
    assert run.status == "cancelled"
    assert set(measured.specimens) <= set(free_specimens(measured.batch))
    assert "The order was called off" in text_of(client_of("auditor").get(response.url))
    assert measured.campaign.measurements.count() == 5


def test_cancelling_needs_a_reason(trial, cancel):
    assert not is_accepted(cancel(trial, reason=""))


def test_springs_that_have_been_on_a_rig_are_not_freed(running, cancel):
    running.reach("end", 1_000)

    assert is_accepted(cancel(running))
    assert not set(running.specimens) & set(free_specimens(running.batch))


@pytest.mark.parametrize(
    ("stage", "message"),
    [
        ("running", "still under way"),
        ("broken", "A failed test cannot be cancelled"),
        ("submitted", "cannot be changed"),
        ("issued", "cannot be changed"),
    ],
)
def test_what_cannot_be_cancelled_says_why(request, cancel, stage, message):
    assert message in refusal(cancel(request.getfixturevalue(stage)))


def test_a_campaign_opened_for_an_amendment_cannot_be_cancelled(issued, manager, cancel):
    start_amendment(manager, issued.protocol, reason="A misprint")

    assert "finish its amendment" in refusal(cancel(issued))


def test_a_failure_that_is_still_being_calculated_cannot_be_cancelled(measured, cancel, client_of):
    address = step_url("measure", measured, "sizes")
    send(client_of("technician"), address, bar_diameter_mm="41", reason="Measured again")

    assert not is_accepted(cancel(measured))


def test_a_fracture_made_stale_by_a_correction_cannot_be_cancelled(broken, cancel):
    broken.record("tarring", broken.specimens[0], table(STEPS[1:]), "One step was not read")

    assert not is_accepted(cancel(broken))


def test_a_fracture_logged_while_the_regime_was_stale_cannot_be_cancelled(running, cancel):
    spring = running.specimens[0]
    running.record("tarring", spring, table(STEPS[1:]), "One step was not read")
    running.reach("fracture", 312_400, specimen=spring, fracture_kind="fatigue")
    running.reach("end", 312_400)

    assert not is_accepted(cancel(running))
