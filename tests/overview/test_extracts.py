"""What is stored for the lists says the same as the records, whatever has happened to them."""

from dataclasses import replace

import pytest
from django.core.management.sql import emit_post_migrate_signal

from calculations.registry import standards
from campaigns.models import Campaign, Summary
from campaigns.services.campaigns import cancel_campaign, resume_campaign
from campaigns.state.next_action import next_action
from campaigns.state.progress import Progress
from campaigns.state.summary import SUMMARIES, summarise
from lims.services.people import change_account
from lims.trail import extracts
from protocols.models import Protocol
from protocols.services.register import send_back
from protocols.services.signing import possible_signers
from protocols.turns import TURNS
from specimens.services import correct_drawing
from tests.campaigns.actions import march
from tests.campaigns.pages import text_of
from tests.campaigns.rigs.controllers import Controller, runs, stands
from tests.queries import count_queries

pytestmark = pytest.mark.blank_pdfs


def stored_state():
    """Return the stored verdicts and signers, having checked every row against the records."""
    extracts.refresh_all()
    summaries = list(Summary.objects.order_by("pk"))
    in_work = Campaign.objects.filter(status__in=Campaign.EDITABLE).order_by("pk")
    for summary, campaign in zip(summaries, in_work, strict=True):
        progress = Progress(campaign)
        action = next_action(progress)
        assert summary.verdict == progress.verdict
        assert (summary.action_label, summary.action_url) == (
            (action.label, action.url) if action else ("", "")
        )
        assert summary.tasks_done == summarise(campaign).tasks_done
    turns = list(TURNS.model.objects.order_by("pk"))
    signing = Protocol.objects.filter(status="signing", lead=None).order_by("pk")
    for turn, protocol in zip(turns, signing, strict=True):
        assert turn.role == protocol.next_role
        assert turn.signers == [person.pk for person in possible_signers(protocol)]
    return [one.verdict for one in summaries] + [one.role for one in turns]


def test_they_follow_a_campaign_from_its_first_reading_to_its_protocol(trial, lab, clock, manager):
    assert stored_state() == ["incomplete"]
    trial.sizes(0, free_height_mm="420")
    assert stored_state() == ["fail"]
    trial.sizes(0, reason="Misread")
    assert stored_state() == ["incomplete"]
    cancel_campaign(manager, trial.campaign, reason="Wrong springs")
    assert stored_state() == []
    resume_campaign(manager, trial.campaign, reason="The right ones after all")
    clock.move_to(march(2, 9, 30))
    for step in (
        trial.conditions,
        lambda: trial.sizes(1),
        lambda: (trial.tarring(0), trial.tarring(1)),
        lambda: trial.book(march(2, 10)),
        lambda: (clock.move_to(march(8)), stored_state(), trial.start(settle=False)),
        lab.settle,
    ):
        step()
        assert stored_state() == ["incomplete"]
    trial.reach("end", 500_000)
    assert stored_state() == ["pass"]
    trial.submit()
    assert stored_state() == ["technician"]
    send_back(manager, trial.protocol, reason="Look again")
    assert stored_state() == ["pass"]
    assert Summary.objects.get().since > march(8)
    trial.submit()
    trial.sign(["technician"])
    assert stored_state() == ["manager"]
    change_account(lab.people["admin"], lab.people["head"], roles=["head", "manager"])
    assert stored_state() == ["manager"]
    trial.sign(["manager"])
    assert stored_state() == []


def test_they_follow_a_corrected_drawing(finished, lab, manager):
    assert stored_state() == ["pass"]
    revision = finished.batch.revision
    drawing = standards()["gost32208"].drawing.read(revision.drawing | {"free_height_mm": "420"})

    correct_drawing(manager, revision, drawing=drawing, reason="Mistyped")

    assert stored_state() == ["incomplete"]
    lab.settle()
    assert stored_state() == ["fail"]


def test_they_follow_late_reports_of_a_rig_which_the_trail_does_not_hold(finished, client_of):
    controller = Controller(finished, client_of("technician"))
    assert stored_state() == ["pass"]

    controller.report(runs(600), stands(602, 180_000), stands(1660, 180_000))

    assert stored_state() == ["incomplete"]


def test_they_are_made_anew_after_an_upgrade_or_a_restore(finished):
    stored_state()
    Summary.objects.update(verdict="fail")

    emit_post_migrate_signal(0, False, "default")

    assert stored_state() == ["pass"]


def test_only_what_changed_is_made_again(measured, rival):
    made = []
    watched = replace(SUMMARIES, make=lambda one: made.append(one) or summarise(one))
    SUMMARIES.refresh()

    rival.sizes(0, reason="Misread", free_height_mm="401")
    watched.refresh()

    assert made == [rival.campaign]
    assert count_queries(watched.refresh) == 1


def test_a_slow_reader_does_not_overwrite_what_a_quicker_one_stored(trial):
    def overtaken(campaign):
        old = summarise(campaign)
        trial.sizes(0, free_height_mm="420")
        SUMMARIES.refresh()
        return old

    replace(SUMMARIES, make=overtaken).refresh()

    assert Summary.objects.get().verdict == "fail"


def test_the_next_action_is_read_in_the_readers_language(trial, client_of):
    client = client_of("technician")
    assert "Enter: conditions" in text_of(client.get("/"))
    assert "Ввести данные: условия" in text_of(client.get("/", headers={"accept-language": "ru"}))
