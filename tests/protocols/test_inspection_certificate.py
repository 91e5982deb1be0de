"""The EN 10204 type 3.1 certificate, which stands only while its batch is accepted."""

import re

import pytest
from django.core.exceptions import ValidationError

from protocols.services.register import start_amendment
from protocols.services.releases import certificates_of, certify, reissue
from tests.api.client import Api
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.pages import is_accepted, send, text_of, url
from tests.campaigns.stages import remembered
from tests.protocols.documents import verify, words_of

ORDER = {"purchaser": "Wagon <b>Works</b>", "order": "PO-45"}


@pytest.fixture
def certified(request, lab, manager, issued):
    def play():
        issued.decide("accepted")
        certify(manager, issued.batch, **ORDER)
        lab.settle()
        issued.sign_release()
        return issued

    return remembered(request, lab, play)


def statuses(play):
    return list(certificates_of(play.batch).values_list("number", "status"))


def test_it_names_the_order_and_gives_the_results_against_their_limits(certified):
    content = certificates_of(certified.batch).get().file.read()

    words = words_of(content)
    assert "EN 10204:2004, type 3.1" in words
    assert "comply with order PO-45 and with GOST 32208-2013" in words
    assert "Purchaser Wagon <b>Works</b>" in words
    # Of 240, two were used up on the rig.
    assert "may be shipped 238 pcs" in words
    assert re.search(r"Outer diameter D1, mm \(cl. 6\) 275 – 281 278.0 ± \S+ … 278.6 ±", words)
    assert "Room temperature" not in words
    assert verify(content)[0] == 0


def test_a_batch_that_is_not_accepted_gets_none(issued, manager, client_of):
    with pytest.raises(ValidationError, match="Only an accepted batch"):
        certify(manager, issued.batch, **ORDER)
    page = client_of("manager").get(url("protocols:certify", issued.batch))
    assert "Only an accepted batch" in text_of(page)


def test_a_hold_withdraws_it_and_a_new_acceptance_does_not_bring_it_back(certified):
    certified.decide("held", "A complaint")
    certified.decide("accepted", "The complaint was unfounded")

    assert statuses(certified) == [("2026-0002", "withdrawn")]


def test_a_mistyped_order_is_replaced_only_with_a_reason(certified, client_of):
    client, address = client_of("manager"), url("protocols:certify", certified.batch)

    assert not is_accepted(send(client, address, order="PO-54"))
    assert is_accepted(send(client, address, order="PO-54", reason="Digits swapped"))

    assert statuses(certified) == [("2026-0002-A1", "signing"), ("2026-0002", "withdrawn")]
    changes = certificates_of(certified.batch).first().snapshot.amends.changes
    assert [(one.item, one.old, one.new) for one in changes] == [("Order", "PO-45", "PO-54")]


def test_a_request_sent_twice_or_left_blank_changes_nothing(certified, manager):
    with pytest.raises(ValidationError, match="Give the reason"):
        certify(manager, certified.batch, **ORDER)
    with pytest.raises(ValidationError, match="purchaser"):
        certify(manager, certified.batch, purchaser=" ", order="PO-45", reason="A misprint")

    assert statuses(certified) == [("2026-0002", "issued")]


@pytest.mark.slow
def test_an_amended_protocol_gives_a_new_certificate_that_names_it(certified, manager):
    start_amendment(manager, certified.campaign.protocols.leading(), reason="Miscopied")
    certified.sizes(1, reason="From the paper log", outer_diameter_mm="278.9")
    certified.submit()
    certified.sign()

    assert statuses(certified) == [("2026-0002-A1", "signing"), ("2026-0002", "withdrawn")]
    changes = certificates_of(certified.batch).first().snapshot.amends.changes
    assert ("2026-0001", "2026-0001-A1") in [(one.old, one.new) for one in changes]


def test_a_reissue_keeps_the_order(certified, manager):
    reissue(manager, certificates_of(certified.batch).get(), reason="The first copy was lost")

    latest = certificates_of(certified.batch).first()
    assert (latest.number, latest.snapshot.order.number) == ("2026-0002-A1", "PO-45")


@pytest.mark.slow
def test_a_spring_that_failed_is_left_out_with_its_results(works, manager, doubled):
    doubled.inspect(2)
    doubled.submit()
    protocol = words_of(doubled.sign().file.read())
    doubled.decide("accepted")
    certificate = certify(manager, doubled.batch, **ORDER)
    works.settle()

    certificate.refresh_from_db()
    words = words_of(certificate.file.read())
    failure = next(
        check.measured.shown
        for task in certificate.snapshot.contents.steps
        for check in task.checks
        if task.serial and check.passed is False
    )
    assert f"! {failure}" in protocol
    assert f" {failure} " not in words
    assert f"left out {doubled.specimens[0].serial}" in words


def test_a_program_asks_for_it_through_the_api(issued, manager):
    issued.decide("accepted")

    made = Api(manager).post("protocols/certify/", batch=issued.batch.pk, **ORDER)

    assert (made["kind"], made["status"]) == ("periodic_en10204", "signing")
