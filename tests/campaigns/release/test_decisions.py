from copy import copy

import pytest

from calculations.standards.gost32208.drawing import Drawing
from campaigns.sampling.stock import free_specimens
from campaigns.services.campaigns import cancel_campaign, open_campaign
from demo.gost32208 import COMMON, LOCOMOTIVE
from lims.services.people import change_account
from protocols.services.register import start_amendment, withdraw
from specimens.services import add_revision, change_batch
from tests.campaigns.actions import certify_only
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url


@pytest.fixture
def decide(client_of):
    def decided(trial, status="accepted", reason="", by="manager"):
        address = url("campaigns:decide", trial.batch)
        response = send(client_of(by), address, status=status, reason=reason)
        trial.batch.refresh_from_db()
        return response

    return decided


def second_campaign(trial):
    second = copy(trial)
    second.specimens = list(free_specimens(trial.batch)[:2])
    second.campaign = open_campaign(
        trial.technician,
        trial.batch,
        programme="periodic",
        specimens=second.specimens,
        language="en",
    )
    return second


def issue_a_failure(trial):
    trial.conditions()
    trial.sizes(0, bar_diameter_mm="41")
    trial.submit()
    trial.sign()


def test_an_issued_pass_lets_the_manager_accept_the_batch(issued, decide, manager):
    decide(issued)

    decision = issued.batch.decisions.get()
    assert issued.batch.status == "accepted"
    assert (decision.campaign, decision.decided_by) == (issued.campaign, manager)


@pytest.mark.parametrize(
    ("stage", "message"),
    [
        ("trial", "is not finished"),
        ("finished", "is not finished"),
        ("submitted", "is not finished"),
        ("condemned", "was not passed"),
    ],
)
def test_a_failed_or_unfinished_campaign_cannot_release_the_batch(request, decide, stage, message):
    trial = request.getfixturevalue(stage)

    assert message in refusal(decide(trial, reason="The customer is waiting"))
    assert trial.batch.status == "undecided"


def test_a_cancelled_campaign_cannot_release_the_batch(finished, manager, decide):
    cancel_campaign(manager, finished.campaign, reason="Called off")

    assert "No issued protocol" in refusal(decide(finished))


@pytest.mark.parametrize(
    ("undo", "message"), [(withdraw, "No issued protocol"), (start_amendment, "being amended")]
)
def test_a_protocol_withdrawn_or_being_amended_cannot_release_the_batch(
    issued, manager, decide, undo, message
):
    undo(manager, issued.protocol, reason="In doubt")

    assert message in refusal(decide(issued))


def test_a_pass_does_not_release_the_batch_while_another_campaign_is_open(issued, decide):
    second_campaign(issued)

    assert "is not finished" in refusal(decide(issued))


def test_a_later_failure_puts_an_accepted_batch_on_hold_and_outweighs_the_pass(issued, decide):
    decide(issued)

    issue_a_failure(second_campaign(issued))

    assert "was not passed" in refusal(decide(issued, reason="The first test passed"))
    assert issued.batch.status == "held"


def test_nobody_accepts_a_batch_on_their_own_measurements(issued, lab, technician, decide):
    change_account(lab.people["admin"], technician, roles=["technician", "manager"])

    assert "somebody else must accept" in refusal(decide(issued, by="technician"))


def test_a_certificate_annulled_after_the_protocol_stops_the_release(issued, lab, decide):
    certify_only(lab, "press")

    assert "no valid certificate on 2 Mar 2026" in refusal(decide(issued))


def test_a_protocol_does_not_release_a_batch_of_another_revision(issued, manager, decide):
    drawing = Drawing.read(COMMON | LOCOMOTIVE.drawing | {"static_load_kn": 50})
    revision = add_revision(manager, issued.batch.product, label="Б", drawing=drawing, reason="New")
    change_batch(manager, issued.batch, revision=revision, reason="Made to the new drawing")

    assert "No issued protocol" in refusal(decide(issued))


@pytest.mark.parametrize("change", [{"heat": "П-99"}, {"qc_document": ""}], ids=["heat", "qc"])
def test_a_protocol_does_not_release_a_batch_that_it_no_longer_describes(
    issued, manager, decide, change
):
    change_batch(manager, issued.batch, reason="From the delivery note", **change)

    assert not is_accepted(decide(issued))


@pytest.mark.parametrize("status", ["held", "rejected"])
def test_holding_or_rejecting_needs_a_reason_but_no_protocol(trial, decide, client_of, status):
    assert "Give the reason" in refusal(decide(trial, status))

    response = decide(trial, status, "Rust on the bars")

    assert trial.batch.status == status
    assert "Rust on the bars" in text_of(client_of("auditor").get(response.url))


def test_changing_a_decision_needs_a_reason_and_keeps_the_earlier_one(issued, decide):
    decide(issued, "held", "Papers are missing")

    assert "Give the reason" in refusal(decide(issued))
    decide(issued, reason="The papers came")

    assert [decision.status for decision in issued.batch.decisions.all()] == ["accepted", "held"]
