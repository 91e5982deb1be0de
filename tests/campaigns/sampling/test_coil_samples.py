"""The sample of a TB/T 2211 delivery, and what a failed spring costs."""

import pytest

from campaigns.models import Campaign
from demo.tbt2211 import WAGON, receive_batch
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import TOO_TALL, Delivery
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url


@pytest.fixture
def opening(centre, client_of):
    def opened(size, **typed):
        address = url("campaigns:new", receive_batch(centre, WAGON, "5", size))
        return send(client_of("technician"), address, typed)

    return opened


def test_a_failed_spring_of_a_sample_fails_the_batch_with_no_retest(delivery, client_of):
    delivery.inspect(**TOO_TALL)

    assert (progress_of(delivery).verdict, obstacles_of(delivery)) == ("fail", [])
    response = send(client_of("technician"), url("campaigns:retest", delivery.campaign))
    assert "when the first one calls for it" in refusal(response)


def test_where_every_spring_is_inspected_a_failed_one_is_rejected_alone(centre, client_of):
    each = Delivery(centre, "5", "delivery_of_each")
    each.inspect(**TOO_TALL)

    task = progress_of(each).task("batch")
    assert (task.verdict, task.figures["fit_springs"]) == ("pass", 3)
    assert "These springs are rejected: 5-01." in text_of(client_of("manager").get(task.url))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"agreed_size": "3"}, "This field is required"),
        ({"agreed_size": "10", "agreement": "Letter 4"}, "from 1 to 9"),
        ({"agreed_size": "1", "agreement": "Letter 4", "programme": "type"}, "from 2 to 9"),
    ],
)
def test_an_agreed_sample_needs_its_agreement_and_a_possible_size(opening, typed, message):
    assert message in refusal(opening(9, **typed))
    assert not Campaign.objects.exists()


@pytest.mark.parametrize(("size", "drawn", "agreement"), [(9, 3, "Letter 4"), (10, 2, "")])
def test_an_agreement_sets_the_sample_only_outside_table_7(opening, size, drawn, agreement):
    assert is_accepted(opening(size, agreed_size="3", agreement="Letter 4"))

    campaign = Campaign.objects.get()
    assert (campaign.members.count(), campaign.agreement) == (drawn, agreement)
