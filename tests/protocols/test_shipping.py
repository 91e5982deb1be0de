import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from protocols.services.register import send_back, start_amendment, withdraw
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.stages import remembered
from tests.protocols.documents import verify, words_of


@pytest.fixture
def accepted(request, works, doubled):
    """Passed on its doubled sample. The shipping document waits for its signature."""

    def play():
        doubled.inspect(2)
        doubled.submit()
        doubled.sign()
        doubled.decide("accepted")
        return doubled

    return remembered(request, works, play)


@pytest.fixture
def shipped(request, works, accepted):
    def play():
        accepted.sign_release()
        return accepted

    return remembered(request, works, play)


def shipping(inspection):
    return inspection.campaign.protocols.filter(document="shipping").latest("pk")


def test_the_protocol_names_the_failed_spring_and_both_draws(accepted):
    content = accepted.campaign.protocols.get(document="protocol").file.read()
    words = words_of(content)

    assert accepted.specimens[0].serial in words.partition("are not released")[2]
    assert all(draw.seed in words for draw in accepted.campaign.draws.all())
    assert verify(content)[0] == 0


def test_the_shipping_document_gives_the_items_of_8_1_and_counts_only_fit_springs(shipped):
    content = shipping(shipped).file.read()
    words = words_of(content)

    # Of twelve, one was taken out for its paint and one failed in the first sample.
    assert "Pieces in the batch 10 " in words
    for item in ("Рессорный завод", "г. Примерный", "ДЕМО.2902.012", "24 Feb 2026", "STB 1274"):
        assert item in words
    assert "1274-2001" not in words
    assert verify(content)[0] == 0


def test_a_hold_withdraws_the_shipping_document_and_leaves_the_protocol(shipped):
    shipped.decide("held", "A complaint")

    statuses = dict(shipped.campaign.protocols.values_list("document", "status"))
    assert statuses == {"protocol": "issued", "shipping": "withdrawn"}


def test_a_rejected_batch_s_shipping_document_can_no_longer_be_signed(accepted):
    accepted.decide("rejected", "A complaint")

    with pytest.raises(ValidationError, match="no longer being signed"):
        accepted.sign_release()


def test_withdrawing_the_protocol_takes_the_shipping_document_with_it(shipped, manager):
    withdraw(manager, shipped.protocol, reason="The sample came from another batch")

    assert shipping(shipped).status == "withdrawn"
    with pytest.raises(ValidationError, match="No issued protocol"):
        shipped.decide("accepted", "The buyer is waiting")


@pytest.mark.parametrize("action", [send_back, start_amendment, withdraw])
def test_the_shipping_document_changes_only_with_the_decision(shipped, manager, action):
    with pytest.raises((ValidationError, PermissionDenied)):
        action(manager, shipping(shipped), reason="A misprint")
