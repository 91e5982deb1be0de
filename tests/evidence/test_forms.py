"""Every form is safe to send twice or from a stale page, and says why it cannot be used."""

from functools import partial

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.models import Campaign
from demo.laboratory import found_laboratory
from demo.stb1274 import Inspection, receive_batch
from lims.models import TrailEntry
from lims.services.files import attach
from specimens.services import change_batch
from tests.campaigns.actions import at_once, client_for, march, photo, step_url
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.pages import Page, form_at, is_accepted, refusal, text_of, url
from tests.evidence.helpers import another


def test_a_form_sent_twice_acts_once_and_leads_to_the_same_page(measured, client_of):
    client, address = client_of("technician"), step_url("measure", measured, "sizes")
    form = form_at(client, address) | {"outer_diameter_mm": "278.2", "reason": "Misread"}
    first, entries = client.post(address, form), TrailEntry.objects.count()
    second = client.post(address, form)

    assert (second.url, TrailEntry.objects.count()) == (first.url, entries)
    assert "already been sent" in text_of(client.get(second.url))


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_double_click_opens_one_campaign(clock):
    lab = found_laboratory(timezone.localdate(), is_demo=False)
    address = url("campaigns:new", receive_batch(lab, "1", 12))
    clients = [client_for(lab.people["technician"]) for _ in range(2)]
    form = form_at(clients[0], address)
    answers = at_once(*(partial(client.post, address, form) for client in clients))

    assert [answer.url for answer in answers] == [Campaign.objects.get().get_absolute_url()] * 2


def test_a_second_page_or_a_program_cannot_draw_a_second_sample(works):
    inspection = Inspection(works, "2", language="en", size=12)

    with pytest.raises(ValidationError, match="already under way"):
        another(inspection)


def test_a_reading_or_a_file_posted_twice_is_stored_once(running, technician):
    entries = [running.log("reading", march(2, 11), 18_000) for _ in range(2)]
    files = [attach(technician, running.run, files=[photo()]) for _ in range(2)]

    assert (entries[0], files[0]) == (entries[1], files[1])


def test_a_stale_page_overwrites_nothing_unseen(trial, manager, client_of):
    client, address = client_of("technician"), url("specimens:edit_batch", trial.batch)
    form = form_at(client, address) | {"maker_location": "Tver", "reason": "From the label"}
    change_batch(manager, trial.batch, heat="П-99", reason="From the mill")
    stopped = client.post(address, form)

    assert "Heat: П-71 → П-99" in refusal(stopped)
    assert Page(stopped).fields["maker_location"] == ["Tver"]
    assert is_accepted(client.post(address, dict(Page(stopped).fields) | {"heat": "П-99"}))


def test_a_page_says_why_and_who_before_it_asks_for_a_reason(issued, manager, client_of):
    issued.decide("accepted")
    entries = TrailEntry.objects.count()
    for address, why in {
        url("campaigns:cancel", issued.campaign): "the head can amend its protocol",
        url("campaigns:strike_entry", issued.run.entries.first()): "can amend its protocol",
        url("campaigns:move", issued.campaign): "can amend its protocol",
        url("protocols:send_back", issued.protocol): "no longer being signed",
        url("protocols:abandon", issued.campaign): "not being amended",
        url("specimens:edit_batch", issued.batch): f"Who can do it: {manager}",
        url("specimens:edit_specimen", issued.specimens[0]): f"Who can do it: {manager}",
    }.items():
        shown = client_of("technician" if "entries" in address else "manager").get(address)
        assert why in text_of(shown)
        assert b"<textarea" not in shown.content
    assert f"Who can do it: {manager}" in text_of(
        client_of("technician").get(url("protocols:amend", issued.protocol))
    )
    assert b"<textarea" in client_of("manager").get(url("protocols:amend", issued.protocol)).content
    assert TrailEntry.objects.count() == entries
