"""Customers' requests, people's authorisations, and the daily mail."""

from collections.abc import Iterator

from django.db.models import F, Prefetch, QuerySet, prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from lims.localisation import local_value
from lims.models import Authorisation, Role, User
from lims.prepared import prepared
from overview.models import Notice
from overview.worklists.items import ITEMS_SHOWN, Item
from overview.worklists.lapses import DUE_NOTICE
from specimens.customers.models import CustomerRequest

_authorisations = prepared(
    lambda: Authorisation.objects.filter(person__is_active=True).select_related("person")
)


@prepared
def _soonest_requests() -> QuerySet[CustomerRequest]:
    requests = CustomerRequest.objects.filter(status=CustomerRequest.Status.OPEN)
    soonest = requests.order_by(F("due_on").asc(nulls_last=True), "pk")
    return soonest.select_related("customer")[: ITEMS_SHOWN + 1]


def open_requests(user: User) -> Iterator[Item]:
    if requests := _soonest_requests():
        statuses = Campaign.objects.only("request", "status")
        prefetch_related_objects(requests, Prefetch("campaigns", statuses))
    for request in requests:
        title, url = f"{request}, {request.customer}", request.get_absolute_url()
        if request.is_fulfilled:
            yield Item(title, url, _("All its protocols are issued."))
        else:
            yield Item(title, url, due_on=request.due_on)


def ending_authorisations(user: User) -> Iterator[Item]:
    """Yield those that end soon and are not renewed: one's own or, for the head, everybody's."""
    today = timezone.localdate()
    kept = [one for one in _authorisations() if one.person == user or user.holds(Role.HEAD)]
    renewed = {(one.person_id, one.standard) for one in kept if one.covers(today + DUE_NOTICE)}
    for one in kept:
        if one.covers(today) and (one.person_id, one.standard) not in renewed:
            until = _("Valid until %(day)s") % {"day": local_value(one.valid_until)}
            yield Item(str(one), one.get_absolute_url(), until)


def unsent_notices(user: User) -> Iterator[Item]:
    failed = Notice.objects.filter(day=timezone.localdate()).exclude(error="")
    for notice in failed.select_related("user"):
        yield Item(str(notice.user), notice.user.get_absolute_url(), notice.error)
