"""Protocols to sign and to read."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from django.db.models import Case, F, When
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Submission
from campaigns.state.next_action import Action
from lims.models import Role, User
from lims.prepared import prepared
from overview.worklists.items import ITEMS_SHOWN, Item, about, naming
from protocols.lists import affected
from protocols.models import Protocol
from protocols.models.register import Protocols
from protocols.services.flags import flags_of

FAILURES_SHOWN_FOR = timedelta(days=30)


@prepared
def _being_signed() -> Protocols:
    """The most pressing come first."""
    turn = ("submitted_by", "turn__role", "turn__signers", "turn__since")
    request = ("campaign__request__status", "campaign__request__due_on")
    waiting = _with_names(Protocol.objects.filter(turn__isnull=False), *turn, *request)
    return waiting.select_related("turn", "campaign__request").order_by(
        Case(When(verdict=Verdict.FAIL, then=0), default=1),
        F("campaign__request__due_on").asc(nulls_last=True),
        "turn__since",
    )


def to_sign(user: User) -> Iterator[Item]:
    for protocol in _being_signed():
        if user.pk in protocol.turn.signers:
            item = _waiting_item(protocol)
            yield replace(item, action=Action(_("Review and sign"), item.url))


def waiting_for_others(user: User) -> Iterator[Item]:
    """Yield the documents that the user cannot sign, but can return or chase."""
    protocols = [
        one
        for one in _being_signed()
        if user.pk not in one.turn.signers
        and (user.holds(Role.MANAGER, Role.HEAD) or one.submitted_by_id == user.pk)
    ]
    people = User.objects.in_bulk({key for one in protocols for key in one.turn.signers})
    for protocol in protocols:
        item, names = _waiting_item(protocol), [str(people[key]) for key in protocol.turn.signers]
        if len(names) == 1:
            yield replace(item, holder=names[0])
        else:
            alarm = "" if names else _("Nobody who has an account may sign next.")
            yield replace(item, holder=protocol.turn.get_role_display(), alarm=alarm)


def _waiting_item(protocol: Protocol) -> Item:
    return replace(_item(protocol), since=protocol.turn.since, due_on=protocol.campaign.due_on)


@prepared
def _flagged() -> Protocols:
    flagged = Submission.objects.filter(is_flagged=True).values("campaign")
    return Protocol.objects.concluding().filter(campaign__in=flagged).without_snapshots()


_affected = prepared(lambda: affected()[: ITEMS_SHOWN + 1])


def flagged_protocols(user: User) -> Iterator[Item]:
    for protocol in _flagged():
        if flags := flags_of(protocol):
            yield _in_doubt(protocol, flags[0].message)


def affected_protocols(user: User) -> Iterator[Item]:
    for found in _affected():
        yield _in_doubt(found.protocol, capfirst(found.lines[0]))


def _in_doubt(protocol: Protocol, why: str) -> Item:
    """A pass that is in doubt is shown without its tick."""
    verdict = "" if protocol.verdict == Verdict.PASS else protocol.verdict
    return replace(_item(protocol), alarm=why, verdict=verdict)


@prepared
def _failed_since(moment: datetime) -> Protocols:
    failed = Protocol.objects.concluding().filter(verdict=Verdict.FAIL, issued_at__gte=moment)
    return _with_names(failed, "campaign__batch__status").order_by("-issued_at")[: ITEMS_SHOWN + 1]


def recent_failures(user: User) -> Iterator[Item]:
    for protocol in _failed_since(timezone.now() - FAILURES_SHOWN_FOR):
        yield replace(_item(protocol), record=protocol.campaign.batch)


@prepared
def _latest() -> Protocols:
    issued = _with_names(Protocol.objects.filter(issued_at__isnull=False))
    return issued.order_by("-issued_at")[: ITEMS_SHOWN + 1]


def recently_issued(user: User) -> Iterator[Item]:
    for protocol in _latest():
        url = reverse("protocols:pdf", args=[protocol.pk], query={"download": 1})
        item = replace(_item(protocol), action=Action(_("Download the PDF"), url))
        stands = protocol.status == Protocol.Status.ISSUED
        yield item if stands else replace(item, record=protocol, verdict="")


def _with_names(protocols: Protocols, *fields: str) -> Protocols:
    named = protocols.select_related("campaign__batch", "campaign__revision__product")
    own = ("number", "document", "status", "verdict", "is_conditional_pass", "release", "lead")
    return named.only(*own, *naming("campaign__"), *fields)


def _item(protocol: Protocol) -> Item:
    is_main = not (protocol.release_id or protocol.lead_id)
    name = f"{protocol}, {protocol.campaign.title if is_main else protocol.title}"
    url = protocol.get_absolute_url()
    return Item(name, url, about(protocol.campaign), verdict=protocol.present_verdict)
