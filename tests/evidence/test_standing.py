"""When evidence turns bad, all that rests on it is held or flagged at once."""

import pytest
from django.core.exceptions import ValidationError

from campaigns.services.campaigns import cancel_campaign, resume_campaign
from equipment.services import add_certificate, annul_certificate
from protocols.services.register import start_amendment, withdraw
from specimens.services import change_product, create_batch, join_makers
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import Delivery
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import TOO_STIFF
from tests.campaigns.sampling.test_heats import grain
from tests.evidence.helpers import another, concerns, issue, page, public_page, status_of

pytestmark = pytest.mark.blank_pdfs


def test_an_annulled_certificate_shows_wherever_its_rig_was_relied_on(issued, manager, client_of):
    issued.decide("accepted")
    for certificate in issued.run.rig.certificates.all():
        annul_certificate(manager, certificate, reason="Revoked by its issuer")

    assert status_of(issued.batch) == "held"
    assert issued.batch.decisions.first().is_automatic
    client = client_of("manager")
    pages = [page(client, one) for one in (issued.batch, issued.campaign, issued.protocol, "/")]
    for text in (*pages, public_page(issued.protocol)):
        assert "had no valid certificate on 2 Mar 2026" in text


def test_a_mistyped_certificate_that_is_replaced_first_holds_nothing(issued, manager):
    issued.decide("accepted")
    for old in list(issued.run.rig.certificates.all()):
        days = {"issued_on": old.issued_on, "valid_until": old.valid_until}
        add_certificate(manager, old.equipment, kind=old.kind, number=f"{old}a", **days)
        annul_certificate(manager, old, reason="Its number was mistyped")

    assert status_of(issued.batch) == "accepted"
    assert "which it names, has been annulled" in public_page(issued.protocol)


def test_a_renamed_product_flags_its_protocol_and_stops_a_release_on_it(issued, manager):
    change_product(manager, issued.batch.product, designation="OTHER.1", reason="Mistyped")

    assert "has been renamed" in public_page(issued.protocol)
    with pytest.raises(ValidationError, match="Amend the protocol first"):
        issued.decide("accepted")


def issue_both(first, centre):
    first.inspect()
    issue(first)
    second = Delivery(centre, "5")
    second.inspect()
    second.test_the_rest()
    issue(second)
    second.decide("accepted")
    return second


@pytest.mark.slow
def test_a_heat_amended_to_a_failure_holds_the_batch_that_shared_it(
    delivery, centre, manager, client_of
):
    second = issue_both(delivery, centre)
    start_amendment(manager, delivery.protocol, reason="The grain was misread")
    delivery.record("grain_size", None, {"grain_size": 5}, reason="Misread")

    assert status_of(second.batch) == "held"
    assert "the heat has failed this test, in batch 1" in page(client_of("manager"), "/")
    assert "the heat has failed this test" in public_page(second.protocol)


@pytest.mark.slow
def test_withdrawing_a_protocol_holds_the_batch_that_took_its_results(delivery, centre, manager):
    second = issue_both(delivery, centre)
    withdraw(manager, delivery.protocol, reason="The samples were mixed up")

    assert status_of(second.batch) == "held"
    assert "withdrawn test of batch 1" in concerns(second.batch)


def test_no_spelling_of_the_maker_or_the_heat_escapes_a_failed_heat(centre, manager):
    Delivery(centre, "5", maker="Works", heat="KM 7").test("grain_size", grain_size=5)

    assert grain(Delivery(centre, "6", maker="«wоrks»", heat="км7")) == ("5", "fail")
    renamed = Delivery(centre, "7", maker="Works Ltd", heat="KM 7")
    join_makers(manager, "Works Ltd", same_as="Works", reason="The same plant")
    centre.settle()
    assert grain(renamed) == ("5", "fail")


def test_a_batch_number_is_the_same_in_any_spelling(trial, technician):
    details = {"revision": trial.batch.revision, "heat": "7", "size": 5}
    create_batch(technician, number="AB 12", maker="Works", **details)

    with pytest.raises(ValidationError, match="already registered"):
        create_batch(technician, number="ав12", maker="works", **details)


@pytest.mark.slow
def test_nothing_is_shipped_once_an_unissued_inspection_has_failed(inspection):
    inspection.inspect()
    issue(inspection)
    inspection.decide("accepted")
    second = another(inspection, "incoming")
    second.inspect(**TOO_STIFF)
    with pytest.raises(ValidationError, match="calls for a second sample"):
        inspection.sign_release()

    second.double()
    second.inspect(2, **TOO_STIFF)
    assert status_of(inspection.batch) == "held"
    assert status_of(inspection.campaign.protocols.get(document="shipping")) == "returned"


@pytest.mark.slow
def test_rejecting_and_starting_afresh_does_not_escape_the_doubled_sample(doubted, manager):
    doubted.decide("rejected", "A spring is too stiff")
    cancel_campaign(manager, doubted.campaign, reason="Rejected")
    afresh = another(doubted)
    afresh.look_at_all()
    afresh.inspect()
    issue(afresh)

    with pytest.raises(ValidationError, match="called for a second sample"):
        afresh.decide("accepted", "The new sample passed")
    resume_campaign(manager, doubted.campaign, reason="To test the doubled sample")
    doubted.double()
    doubted.inspect(2)
    issue(doubted)
    doubted.decide("accepted", "The doubled sample passed")
    assert status_of(doubted.batch) == "accepted"
