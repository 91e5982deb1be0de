"""Protocols to sign and to read."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from django.db.models import Case, F, When
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Submission
from campaigns.state.next_action import Action
from lims.models import Role, User
from overview.worklists.items import ITEMS_SHOWN, Item, about, naming
from protocols.lists import affected
from protocols.models import Protocol, Turn
from protocols.models.register import Protocols
from protocols.services.flags import flags_of

FAILURES_SHOWN_FOR = timedelta(days=30)


def to_sign(user: User) -> Iterator[Item]:
    own = [turn.pk for turn in Turn.objects.only("signers") if user.pk in turn.signers]
    for protocol in _most_pressing(own):
        item = _waiting_item(protocol)
        yield replace(item, action=Action(_("Review and sign"), item.url))


def waiting_for_others(user: User) -> Iterator[Item]:
    """Yield the documents that the user cannot sign, but can return or chase."""
    turns = Turn.objects.only("signers")
    if not user.holds(Role.MANAGER, Role.HEAD):
        turns = turns.filter(protocol__submitted_by=user)
    protocols = _most_pressing([turn.pk for turn in turns if user.pk not in turn.signers])
    people = User.objects.in_bulk({key for one in protocols for key in one.turn.signers})
    for protocol in protocols:
        item, names = _waiting_item(protocol), [str(people[key]) for key in protocol.turn.signers]
        if len(names) == 1:
            yield replace(item, holder=names[0])
        else:
            alarm = "" if names else _("Nobody who has an account may sign next.")
            yield replace(item, holder=protocol.turn.get_role_display(), alarm=alarm)


def _most_pressing(keys: list[int]) -> Iterable[Protocol]:
    if not keys:
        return ()
    turn = ("turn__role", "turn__signers", "turn__since")
    request = ("campaign__request__status", "campaign__request__due_on")
    waiting = _with_names(Protocol.objects.filter(pk__in=keys), *turn, *request)
    return waiting.select_related("turn", "campaign__request").order_by(
        Case(When(verdict=Verdict.FAIL, then=0), default=1),
        F("campaign__request__due_on").asc(nulls_last=True),
        "turn__since",
    )[: ITEMS_SHOWN + 1]


def _waiting_item(protocol: Protocol) -> Item:
    return replace(_item(protocol), since=protocol.turn.since, due_on=protocol.campaign.due_on)


def flagged_protocols(user: User) -> Iterator[Item]:
    flagged = list(Submission.objects.filter(is_flagged=True).values_list("campaign", flat=True))
    for protocol in Protocol.objects.concluding().filter(campaign__in=flagged) if flagged else ():
        if flags := flags_of(protocol):
            yield _in_doubt(protocol, flags[0].message)


def affected_protocols(user: User) -> Iterator[Item]:
    for found in affected()[: ITEMS_SHOWN + 1]:
        yield _in_doubt(found.protocol, capfirst(found.lines[0]))


def _in_doubt(protocol: Protocol, why: str) -> Item:
    """A pass that is in doubt is shown without its tick."""
    verdict = "" if protocol.verdict == Verdict.PASS else protocol.verdict
    return replace(_item(protocol), alarm=why, verdict=verdict)


def recent_failures(user: User) -> Iterator[Item]:
    failed = Protocol.objects.concluding().filter(
        verdict=Verdict.FAIL, issued_at__gte=timezone.now() - FAILURES_SHOWN_FOR
    )
    latest = _with_names(failed, "campaign__batch__status").order_by("-issued_at")
    for protocol in latest[: ITEMS_SHOWN + 1]:
        yield replace(_item(protocol), record=protocol.campaign.batch)


def recently_issued(user: User) -> Iterator[Item]:
    issued = _with_names(Protocol.objects.filter(issued_at__isnull=False)).order_by("-issued_at")
    for protocol in issued[: ITEMS_SHOWN + 1]:
        url = reverse("protocols:pdf", args=[protocol.pk], query={"download": 1})
        item = replace(_item(protocol), action=Action(_("Download the PDF"), url))
        stands = protocol.status == Protocol.Status.ISSUED
        yield item if stands else replace(item, record=protocol, verdict="")


def _with_names(protocols: Protocols, *fields: str) -> Protocols:
    named = protocols.select_related("campaign__batch", "campaign__revision__product")
    own = ("number", "document", "status", "verdict", "release", "lead")
    return named.only(*own, *naming("campaign__"), *fields)


def _item(protocol: Protocol) -> Item:
    is_main = not (protocol.release_id or protocol.lead_id)
    name = f"{protocol}, {protocol.campaign.title if is_main else protocol.title}"
    url = protocol.get_absolute_url()
    return Item(name, url, about(protocol.campaign), verdict=protocol.verdict)
