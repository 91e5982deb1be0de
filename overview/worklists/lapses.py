"""Certificates, qualifications and periodic tests that have expired or soon will."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.release import suspension
from campaigns.state import next_action
from equipment.models import EXPIRY_NOTICE, Certificate, Equipment
from inspections.offering import find_programme
from lims.localisation import in_present_language, local_value
from lims.models import Role, User
from lims.prepared import prepared
from overview.models import Drift, Outlook
from overview.worklists.items import Item

DUE_NOTICE = timedelta(days=30)


_outlooks = prepared(
    lambda: (
        Outlook.objects.exclude(due={}, lapses__isnull=True)
        .select_related("product")
        .order_by("pk")
    )
)
_drifts = prepared(
    lambda: Drift.objects.filter(signals__isnull=False).select_related("product").order_by("pk")
)


@prepared
def _without_one_certificate_for(first: date, last: date) -> QuerySet[Equipment]:
    """This only spares loading the rest. `Equipment.status` decides."""
    counts = Q(kind=Certificate.Kind.ATTESTATION) | ~Q(equipment__kind=Equipment.Kind.RIG)
    lasting = Certificate.objects.filter(
        counts, is_annulled=False, issued_on__lte=first, valid_until__gt=last
    )
    in_service = Equipment.objects.filter(in_service=True).order_by("pk")
    return in_service.exclude(pk__in=lasting.values("equipment"))


def lapsing_equipment(user: User) -> Iterator[Item]:
    today = timezone.localdate()
    doubtful = _without_one_certificate_for(today, today + EXPIRY_NOTICE)
    prefetch_related_objects(doubtful, "certificates")
    for item in doubtful:
        if item.status != Equipment.Status.VALID:
            until = _("Certified until %(day)s") % {"day": local_value(item.valid_until)}
            url = reverse("equipment:new_certificate", args=[item.pk])
            action = next_action.Action(_("Add a certificate"), url)
            yield Item(
                str(item), item.get_absolute_url(), until if item.valid_until else "", item, action
            )


def lapsing_qualifications(user: User) -> Iterator[Item]:
    for outlook in (one for one in _outlooks() if one.lapses):
        product = outlook.product
        yield Item(str(product), product.get_absolute_url(), in_present_language(outlook.lapses))


def drifting_figures(user: User) -> Iterator[Item]:
    for drift in _drifts():
        url = reverse("overview:trends", args=[drift.pk])
        yield Item(str(drift.product), url, in_present_language(drift.signals))


def suspended_products(user: User) -> Iterator[Item]:
    for campaign in suspension.causes():
        product, url = campaign.revision.product, reverse("campaigns:cure", args=[campaign.pk])
        action = next_action.Action(_("Record the cause and the remedy"), url)
        yield Item(
            str(product),
            product.get_absolute_url(),
            str(campaign),
            action=action if user.holds(Role.MANAGER) else None,
            verdict=Verdict.FAIL,
        )


def periodic_tests_due(user: User) -> Iterator[Item]:
    horizon = timezone.localdate() + DUE_NOTICE
    due = [
        (day and date.fromisoformat(day), outlook.product, key)
        for outlook in _outlooks()
        for key, day in outlook.due.items()
    ]
    for day, product, key in sorted(due, key=lambda one: one[0] or horizon):
        if day and day > horizon:
            return
        url = reverse("specimens:batches", query={"product": product.pk})
        detail = str(product) if day else f"{product}. " + _("Not yet passed here")
        yield Item(_(find_programme(product, key).title), url, detail, due_on=day)
