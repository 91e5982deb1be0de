"""Documents that go with an accepted batch. They are in force only while it is accepted."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from campaigns.models import Decision
from campaigns.release.standing import standing_of
from campaigns.state.progress import Progress
from lims.models import Role, User
from lims.services import require_reason, service
from protocols.models import Protocol
from protocols.services.register import draw_up, set_aside
from specimens.models import Batch

ENDINGS = {
    Protocol.Status.SIGNING: Protocol.Status.RETURNED,
    Protocol.Status.ISSUED: Protocol.Status.WITHDRAWN,
}


def follow_decision(decision: Decision, **kwargs: Any) -> None:
    renew(decision.decided_by, decision, decision.reason)


@service(Role.MANAGER)
def reissue(actor: User, protocol: Protocol, *, reason: str) -> Batch:
    """Replace a release document, such as a passport, by one that lists what is fit now."""
    decision = protocol.release
    if decision is None or protocol.status not in ENDINGS:
        raise ValidationError(_("Only the current document of an accepted batch can be reissued."))
    if doubts := standing_of(decision.batch).doubts:
        raise ValidationError([concern.message for concern in doubts])
    require_reason(reason)
    renew(actor, decision, reason)
    return decision.batch


def renew(actor: User, decision: Decision, reason: str) -> None:
    """End the batch's release documents and, if the decision accepts it, draw up new ones."""
    campaign = decision.campaign
    for earlier in Protocol.objects.filter(release__batch=decision.batch, status__in=ENDINGS):
        set_aside(actor, earlier, ENDINGS[Protocol.Status(earlier.status)], reason)
    if decision.status == Batch.Status.ACCEPTED and campaign:
        for document in campaign.get_programme().release_documents:
            protocol = Protocol(document=document.key, submitted_by=actor, release=decision)
            draw_up(Progress(campaign), protocol, _site_of(campaign.protocols.latest("pk")), reason)


def _site_of(protocol: Protocol) -> str:
    return protocol.snapshot.verification_url.removesuffix(protocol.verification_path)
