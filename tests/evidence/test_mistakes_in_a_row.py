"""One way out, taken after another or halfway through a run, still hides nothing."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.sampling.stock import free_specimens
from campaigns.services.replacements import replace_specimen
from campaigns.services.runs import confirm_count, correct_entry
from campaigns.state.next_action import next_action
from demo.customers import read_room
from protocols.services.amendments import abandon_amendment
from protocols.services.keys import revoke_key
from protocols.services.register import start_amendment
from specimens.services import mark_damaged
from tests.campaigns.leaf_springs import progress_of
from tests.campaigns.pages import is_accepted, send, text_of, url
from tests.campaigns.rigs.controllers import Controller
from tests.evidence.helpers import concerns, issue, page, status_of
from tests.evidence.test_rig_evidence import STOPPED_SHORT

pytestmark = pytest.mark.blank_pdfs


def test_a_spring_that_ran_too_mildly_is_replaced_without_being_called_damaged(
    finished, technician, client_of
):
    client, spring = client_of("technician"), finished.specimens[1]
    start, key = finished.run.standing_entries[0], str(spring.pk)
    readings = start.readings | {key: start.readings[key] | {"deflection_amplitude_mm": 20}}
    correct_entry(
        technician,
        start,
        reason="As set",
        at=start.at,
        counter=0,
        frequency_hz=5,
        readings=readings,
    )
    finished.laboratory.settle()
    action, spare = next_action(progress_of(finished)), free_specimens(finished.batch).first()

    assert f"Specimen {spring} was run more mildly" in page(client, finished.campaign)
    assert action.label == f"Replace specimen {spring}"
    assert is_accepted(send(client, action.url, reason="Set too low", replacement=spare.pk))
    assert spring.damage is None
    assert spring not in free_specimens(finished.batch)
    assert next_action(progress_of(finished)).label == f"Enter: sizes, {spare}"


def test_a_fracture_logged_after_its_spring_was_replaced_fails_the_test(running, technician):
    spring, end = running.specimens[1], running.reach("end", 312_400)
    member, spare = running.campaign.members.get(specimen=spring), free_specimens(running.batch)[0]
    replace_specimen(technician, member, reason="It is cracked", replacement=spare)
    running.log("fracture", end.at, 312_400, specimen=spring, fracture_kind="fatigue")

    protocol = issue(running)
    assert protocol.verdict == "fail"
    assert spring.serial in protocol.snapshot.contents.subject.serials


def test_a_spring_lost_during_its_run_cannot_be_said_to_have_finished_it(
    measured, technician, clock, client_of
):
    measured.book(timezone.now() + timedelta(hours=1))
    clock.shift(timedelta(hours=2))
    measured.start()
    mark_damaged(technician, measured.specimens[0], reason="It jumped out of the rig")
    clock.shift(timedelta(days=2))
    measured.reach("end", 500_000)

    with pytest.raises(ValidationError, match="could no longer be tested by then"):
        measured.submit("Nothing to add")
    assert "2 Mar 2026. Replace" in page(client_of("technician"), measured.campaign)


def test_a_count_confirmed_in_an_amendment_must_reach_the_protocol(issued, manager, client_of):
    Controller(issued, client_of("technician")).report(*STOPPED_SHORT)
    start_amendment(manager, issued.protocol, reason="The rig's reports differ")
    confirm_count(manager, issued.run, reason="The mechanical counter shows it")

    with pytest.raises(ValidationError, match="The records differ"):
        abandon_amendment(manager, issued.campaign, reason="It is settled")

    amended = issue(issued, "The controller's sensor came loose")
    start_amendment(manager, amended, reason="The wrong protocol")
    abandon_amendment(manager, issued.campaign, reason="By mistake")
    assert status_of(issued.campaign) == "issued"


def test_abandoning_cannot_hide_a_new_reading_of_the_room(issued, lab, manager):
    start_amendment(manager, issued.protocol, reason="The room's log was found")
    read_room(lab, issued.campaign, timezone.localdate(), temperature_c=Decimal(5))

    with pytest.raises(ValidationError, match="The records differ"):
        abandon_amendment(manager, issued.campaign, reason="Never mind")


def test_a_failure_is_not_withdrawn_while_its_amendment_could_still_make_it_a_pass(
    condemned, manager, client_of
):
    client, address = client_of("manager"), url("protocols:withdraw", condemned.protocol)
    start_amendment(manager, condemned.protocol, reason="In doubt")
    assert "finish its amendment, or abandon it" in text_of(client.get(address))

    abandon_amendment(manager, condemned.campaign, reason="The whole test was invalid")
    assert is_accepted(send(client, address, reason="The whole test was invalid"))


def test_no_batch_is_accepted_on_a_protocol_with_a_revoked_signature(issued, lab, manager):
    signature = issued.protocol.signatures.last()
    revoke_key(lab.people["head"], signature.key, since=signature.signed_at, reason="Stolen")

    with pytest.raises(ValidationError, match="has a revoked signature"):
        issued.decide("accepted")
    start_amendment(manager, issued.protocol, reason="To sign it anew")
    lab._keys.clear()
    issue(issued)
    assert concerns(issued.batch) == ""
