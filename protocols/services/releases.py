"""Documents that go with an accepted batch. They are in force only while it is accepted."""

from typing import Any

from campaigns.models import Decision
from campaigns.state.progress import Progress
from protocols.models import Protocol
from protocols.services.register import draw_up, set_aside
from specimens.models import Batch

ENDINGS = {
    Protocol.Status.SIGNING: Protocol.Status.RETURNED,
    Protocol.Status.ISSUED: Protocol.Status.WITHDRAWN,
}


def follow_decision(decision: Decision, **kwargs: Any) -> None:
    actor, campaign = decision.decided_by, decision.campaign
    for earlier in Protocol.objects.filter(release__batch=decision.batch, status__in=ENDINGS):
        set_aside(actor, earlier, ENDINGS[Protocol.Status(earlier.status)], decision.reason)
    if decision.status == Batch.Status.ACCEPTED and campaign:
        for document in campaign.get_programme().release_documents:
            protocol = Protocol(document=document.key, submitted_by=actor, release=decision)
            draw_up(Progress(campaign), protocol, _site_of(campaign.protocols.latest("pk")))


def _site_of(protocol: Protocol) -> str:
    return protocol.snapshot.verification_url.removesuffix(protocol.verification_path)
