import pytest
from django.core.cache import cache

from campaigns.services.requests import assign_request
from demo import customers
from specimens.customers.services import correct_receipt
from tests.campaigns.stages import *  # noqa: F403
from tests.campaigns.stages import remembered


@pytest.fixture(autouse=True)
def _no_earlier_requests():
    """The clock is set back for each test, so the API's throttle would never forget one."""
    yield
    cache.clear()


@pytest.fixture
def ordered(request, lab, finished):
    """A finished test for a customer, who has the account `buyer`. `rival` is another's."""

    def play():
        manager, first_day = (
            lab.people["manager"],
            finished.campaign.measurements.first().measured_on,
        )
        finished.order = order = customers.ask_for_test(lab, finished.batch)
        dates = {"received_on": first_day, "sampled_on": first_day}
        correct_receipt(manager, order.receipts.get(), reason="Entered late", **dates)
        assign_request(manager, finished.campaign, request=order, reason="Entered late")
        finished.buyer = customers.open_account(lab, order.customer, "buyer", email="b@example.org")
        other = customers.customer_named(lab, "Another works")
        finished.rival = customers.open_account(lab, other, "rival", email="r@example.org")
        return finished

    return remembered(request, lab, play)


@pytest.fixture
def delivered(request, lab, ordered):
    def play():
        ordered.submit()
        ordered.sign()
        return ordered

    return remembered(request, lab, play)
