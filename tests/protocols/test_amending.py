import pytest
from django.test import Client

from protocols.services.register import start_amendment, withdraw
from tests.campaigns.actions import march
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url
from tests.protocols.documents import verify, words_of


def statuses(*records):
    for record in records:
        record.refresh_from_db()
    return [record.status for record in records]


@pytest.mark.parametrize("view", ["amend", "withdraw"])
def test_amending_and_withdrawing_need_a_reason(issued, client_of, view):
    assert not is_accepted(send(client_of("head"), url(f"protocols:{view}", issued.protocol)))


@pytest.mark.parametrize("view", ["amend", "withdraw"])
def test_a_protocol_still_being_signed_is_neither_amended_nor_withdrawn(submitted, client_of, view):
    address = url(f"protocols:{view}", submitted.protocol)

    assert "Only a" in refusal(send(client_of("head"), address, reason="In doubt"))


def test_an_amendment_opens_the_campaign_once(issued, client_of):
    client, address = client_of("manager"), url("protocols:amend", issued.protocol)

    response = send(client, address, reason="A misprint")

    assert "Open for an amendment A misprint" in text_of(client.get(response.url))
    assert not is_accepted(send(client, address, reason="Another"))


def test_a_protocol_stands_until_its_amendment_is_issued(amending):
    assert statuses(amending.first, amending.protocol) == ["issued", "signing"]


def test_an_amendment_lists_the_corrected_reading_and_what_followed_from_it(amending, client_of):
    changes = amending.protocol.snapshot.amends.changes

    listed = {(one.place, one.item): (one.old, one.new) for one in changes}
    old, new = listed["Sizes, 1-01", "Outer diameter"]
    assert (old.split(), new.split()) == (["278.0", "mm"], ["278.3", "mm"])
    # 278.3 − 42.0.
    assert listed["Regime, 1-01", "Mean diameter"][1].startswith("236.3")
    assert {one.place for one in changes} <= {"Sizes, 1-01", "Regime, 1-01", "Fatigue run, 1-01"}
    line = "Sizes, 1-01: Outer diameter 278.0 mm 278.3 mm"
    assert line in words_of(amending.protocol.file.read())
    assert line in text_of(client_of("head").get(amending.protocol.get_absolute_url()))


def test_an_amendment_is_a_new_signed_document_that_names_the_old_one(amended):
    content = amended.protocol.file.read()

    text = words_of(content)
    assert "It replaces document no. 2026-0001." in text
    assert "The outer diameter was miscopied" in text
    assert "278.3 mm" in text
    assert "Protocol 2026-0001-A1 is valid" in verify(content)[1]
    assert statuses(amended.protocol, amended.batch) == ["issued", "accepted"]


def test_the_amended_protocol_keeps_its_bytes_and_is_shown_as_superseded(amending, client_of):
    client, first = client_of("auditor"), amending.first
    before = client.get(url("protocols:pdf", first)).getvalue()

    amending.sign()

    assert client.get(url("protocols:pdf", first)).getvalue() == before
    page = text_of(client.get(first.get_absolute_url()))
    assert "278.3" not in page
    for text in (page, text_of(Client().get(first.verification_path))):
        assert "superseded by protocol 2026-0001-A1" in text


def test_a_superseded_protocol_is_not_amended_again(amended, client_of):
    response = send(client_of("manager"), url("protocols:amend", amended.first), reason="Again")

    assert "latest protocol" in refusal(response)


def test_an_amendment_that_fails_the_test_puts_the_accepted_batch_on_hold(issued, manager):
    issued.decide("accepted")
    start_amendment(manager, issued.protocol, reason="A crack was found")
    spring = issued.specimens[1]
    issued.log("fracture", march(3, 13, 47), 500_000, specimen=spring, fracture_kind="fatigue")
    issued.submit()

    assert issued.sign().verdict == "fail"
    assert statuses(issued.batch) == ["held"]


def test_withdrawal_puts_the_accepted_batch_on_hold_and_is_public(issued, client_of):
    issued.decide("accepted")
    protocol, before = issued.protocol, issued.protocol.file.read()

    send(client_of("head"), url("protocols:withdraw", protocol), reason="The counter was faulty")

    assert statuses(protocol, issued.campaign, issued.batch) == ["withdrawn", "withdrawn", "held"]
    assert "The counter was faulty" in issued.batch.decisions.first().reason
    assert "must not be relied on" in text_of(Client().get(protocol.verification_path))
    assert protocol.file.read() == before


def test_withdrawal_leaves_a_rejected_batch_rejected(condemned, manager):
    condemned.decide("rejected", "A spring broke")

    withdraw(manager, condemned.protocol, reason="In doubt")

    assert statuses(condemned.batch) == ["rejected"]


def test_a_protocol_withdrawn_during_its_amendment_stays_withdrawn(amending, manager):
    withdraw(manager, amending.first, reason="In doubt")

    amending.sign()

    assert statuses(amending.first, amending.protocol) == ["withdrawn", "issued"]
    assert statuses(amending.campaign, amending.batch) == ["issued", "held"]
