"""Certificates, qualifications and periodic tests that have expired or soon will."""

from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.release import qualification, suspension
from campaigns.state import next_action
from equipment.models import Equipment
from lims.localisation import local_value
from lims.models import User
from overview.due import periodic_tests
from overview.worklists.items import Item

DUE_NOTICE = timedelta(days=30)


def lapsing_equipment(user: User) -> Iterator[Item]:
    for item in Equipment.objects.filter(in_service=True).prefetch_related("certificates"):
        if item.status != Equipment.Status.VALID:
            until = _("Certified until %(day)s") % {"day": local_value(item.valid_until)}
            url = reverse("equipment:new_certificate", args=[item.pk])
            action = next_action.Action(_("Add a certificate"), url)
            yield Item(
                str(item), item.get_absolute_url(), until if item.valid_until else "", item, action
            )


def lapsing_qualifications(user: User) -> Iterator[Item]:
    for product in qualification.qualified_products():
        found = qualification.of(product)
        if found and found.lapses:
            yield Item(str(product), product.get_absolute_url(), " ".join(found.lapses))


def suspended_products(user: User) -> Iterator[Item]:
    for campaign in suspension.causes():
        product, url = campaign.revision.product, reverse("campaigns:cure", args=[campaign.pk])
        action = next_action.Action(_("Record the cause and the remedy"), url)
        yield Item(str(product), product.get_absolute_url(), str(campaign), action=action)


def periodic_tests_due(user: User) -> Iterator[Item]:
    today = timezone.localdate()
    for due in sorted(periodic_tests(), key=lambda due: due.on or today + DUE_NOTICE):
        if due.on is None:
            when = _("Not yet passed here")
        elif due.on > today + DUE_NOTICE:
            return
        else:
            when = _("Overdue since %(day)s") if due.on < today else _("Due by %(day)s")
            when %= {"day": local_value(due.on)}
        url = reverse("specimens:batches", query={"product": due.product.pk})
        if due.on and due.on < today:
            yield Item(_(due.programme.title), url, str(due.product), alarm=when)
        else:
            yield Item(_(due.programme.title), url, f"{due.product}. {when}")
