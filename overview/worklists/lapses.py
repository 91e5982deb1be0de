"""Certificates, qualifications and periodic tests that have expired or soon will."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q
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
from overview.models import Drift, Outlook
from overview.worklists.items import Item

DUE_NOTICE = timedelta(days=30)


def lapsing_equipment(user: User) -> Iterator[Item]:
    today = timezone.localdate()
    # This only spares loading the rest. `status` decides.
    lasting = Certificate.objects.filter(
        Q(kind=Certificate.Kind.ATTESTATION) | ~Q(equipment__kind=Equipment.Kind.RIG),
        is_annulled=False,
        issued_on__lte=today,
        valid_until__gt=today + EXPIRY_NOTICE,
    )
    others = Equipment.objects.filter(in_service=True).exclude(pk__in=lasting.values("equipment"))
    for item in others.order_by("pk").prefetch_related("certificates"):
        if item.status != Equipment.Status.VALID:
            until = _("Certified until %(day)s") % {"day": local_value(item.valid_until)}
            url = reverse("equipment:new_certificate", args=[item.pk])
            action = next_action.Action(_("Add a certificate"), url)
            yield Item(
                str(item), item.get_absolute_url(), until if item.valid_until else "", item, action
            )


def lapsing_qualifications(user: User) -> Iterator[Item]:
    lapsing = Outlook.objects.filter(lapses__isnull=False).select_related("product")
    for outlook in lapsing.order_by("pk"):
        product = outlook.product
        yield Item(str(product), product.get_absolute_url(), in_present_language(outlook.lapses))


def drifting_figures(user: User) -> Iterator[Item]:
    drifting = Drift.objects.filter(signals__isnull=False).select_related("product")
    for drift in drifting.order_by("pk"):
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
        for outlook in Outlook.objects.exclude(due={}).select_related("product").order_by("pk")
        for key, day in outlook.due.items()
    ]
    for day, product, key in sorted(due, key=lambda one: one[0] or horizon):
        if day and day > horizon:
            return
        url = reverse("specimens:batches", query={"product": product.pk})
        detail = str(product) if day else f"{product}. " + _("Not yet passed here")
        yield Item(_(find_programme(product, key).title), url, detail, due_on=day)
