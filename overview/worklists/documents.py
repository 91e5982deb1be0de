"""Protocols to sign and to read."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from campaigns.models import Submission
from campaigns.state import next_action
from lims.localisation import local_value
from lims.models import Role, User
from overview.worklists.items import ITEMS_SHOWN, Item, about
from protocols.lists import affected, register
from protocols.models import Protocol
from protocols.services.flags import flags_of
from protocols.services.signing import objection_to_signer


def to_sign(user: User) -> Iterator[Item]:
    waiting = Protocol.objects.filter(status=Protocol.Status.SIGNING, lead=None)
    for protocol in waiting.order_by("pk"):
        if not objection_to_signer(user, protocol):
            url = protocol.get_absolute_url()
            action = next_action.Action(_("Review and sign"), url)
            yield Item(
                _name_of(protocol),
                url,
                about(protocol.campaign),
                action=action,
                verdict=protocol.verdict,
            )


def waiting_for_others(user: User) -> Iterator[Item]:
    """Yield the documents that the user cannot sign, but can return or chase."""
    waiting = Protocol.objects.filter(status=Protocol.Status.SIGNING, lead=None)
    for protocol in waiting.order_by("pk"):
        may_act = user.holds(Role.MANAGER, Role.HEAD) or user == protocol.submitted_by
        if may_act and (objection := objection_to_signer(user, protocol)):
            since = _("Submitted on %(day)s.") % {
                "day": local_value(timezone.localdate(protocol.requested_at))
            }
            detail = f"{about(protocol.campaign)}. {since} {objection}"
            yield Item(_name_of(protocol), protocol.get_absolute_url(), detail)


def flagged_protocols(user: User) -> Iterator[Item]:
    flagged = Submission.objects.filter(is_flagged=True).values("campaign")
    for protocol in Protocol.objects.concluding().filter(campaign__in=flagged):
        if flags := flags_of(protocol):
            detail = f"{about(protocol.campaign)}. {flags[0].message}"
            yield Item(_name_of(protocol), protocol.get_absolute_url(), detail)


def recently_issued(user: User) -> Iterator[Item]:
    issued = register().filter(status__in=Protocol.EVER_ISSUED).order_by("-issued_at")
    for protocol in issued[: ITEMS_SHOWN + 1]:
        url = reverse("protocols:pdf", args=[protocol.pk], query={"download": 1})
        title = _name_of(protocol)
        action = next_action.Action(_("Download the PDF"), url)
        ended = None if protocol.status == Protocol.Status.ISSUED else protocol
        page, detail = protocol.get_absolute_url(), about(protocol.campaign)
        yield Item(title, page, detail, ended, action, "" if ended else protocol.verdict)


def affected_protocols(user: User) -> Iterator[Item]:
    for found in affected()[: ITEMS_SHOWN + 1]:
        protocol = found.protocol
        detail = f"{about(protocol.campaign)}. {capfirst(found.lines[0])}"
        yield Item(_name_of(protocol), protocol.get_absolute_url(), detail)


def _name_of(protocol: Protocol) -> str:
    is_main = not (protocol.release_id or protocol.lead_id)
    return f"{protocol}, {protocol.campaign.title if is_main else protocol.title}"
