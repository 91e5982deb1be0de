"""Customers' requests, people's authorisations, and the daily mail."""

from collections.abc import Iterator

from django.db.models import F, Prefetch
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from lims.localisation import local_value
from lims.models import Authorisation, Role, User
from overview.models import Notice
from overview.worklists.items import ITEMS_SHOWN, Item
from overview.worklists.lapses import DUE_NOTICE
from specimens.customers.models import CustomerRequest


def open_requests(user: User) -> Iterator[Item]:
    requests = CustomerRequest.objects.filter(status=CustomerRequest.Status.OPEN)
    soonest = requests.order_by(F("due_on").asc(nulls_last=True), "pk").select_related("customer")
    statuses = Campaign.objects.only("request", "status")
    for request in soonest.prefetch_related(Prefetch("campaigns", statuses))[: ITEMS_SHOWN + 1]:
        title, url = f"{request}, {request.customer}", request.get_absolute_url()
        if request.is_fulfilled:
            yield Item(title, url, _("All its protocols are issued."))
        else:
            yield Item(title, url, due_on=request.due_on)


def ending_authorisations(user: User) -> Iterator[Item]:
    """Yield those that end soon and are not renewed: one's own or, for the head, everybody's."""
    today = timezone.localdate()
    kept = Authorisation.objects.filter(person__is_active=True).select_related("person")
    kept = kept if user.holds(Role.HEAD) else kept.filter(person=user)
    renewed = {(one.person_id, one.standard) for one in kept if one.covers(today + DUE_NOTICE)}
    for one in kept:
        if one.covers(today) and (one.person_id, one.standard) not in renewed:
            until = _("Valid until %(day)s") % {"day": local_value(one.valid_until)}
            yield Item(str(one), one.get_absolute_url(), until)


def unsent_notices(user: User) -> Iterator[Item]:
    failed = Notice.objects.filter(day=timezone.localdate()).exclude(error="")
    for notice in failed.select_related("user"):
        yield Item(str(notice.user), notice.user.get_absolute_url(), notice.error)
