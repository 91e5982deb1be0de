"""Documents that go with an accepted batch. They are in force only while it is accepted."""

from typing import Any, cast

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.programmes import INSPECTION_CERTIFICATE
from campaigns.models import Campaign, Decision
from campaigns.release.standing import standing_of
from campaigns.sampling.pieces import account_of
from campaigns.state.progress import Progress
from lims.models import Role, User
from lims.services import require_reason, service
from protocols.models import Protocol
from protocols.models.register import Protocols
from protocols.particulars import Order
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


@service(Role.MANAGER)
def certify(actor: User, batch: Batch, *, purchaser: str, order: str, reason: str = "") -> Protocol:
    """Draw up the batch's EN 10204 inspection certificate. It replaces any earlier one."""
    decision = acceptance_to_certify(batch)
    given = {"purchaser": purchaser.strip(), "order": order.strip()}
    if blank := [name for name, text in given.items() if not text]:
        raise ValidationError(dict.fromkeys(blank, _("This field is required.")))
    if certificates_of(batch).exists():
        require_reason(reason)
    for earlier in certificates_of(batch).filter(status__in=ENDINGS):
        set_aside(actor, earlier, ENDINGS[Protocol.Status(earlier.status)], reason)
    wanted = Order(purchaser=given["purchaser"], number=given["order"])
    return _draw_up(actor, decision, INSPECTION_CERTIFICATE.key, reason, wanted)


def acceptance_to_certify(batch: Batch) -> Decision:
    """Return the decision that accepts the batch, or say why it can have no certificate now."""
    decision = batch.decisions.first()
    if not (decision and decision.campaign and decision.status == Batch.Status.ACCEPTED):
        raise ValidationError(_("Only an accepted batch can have an inspection certificate."))
    if doubts := standing_of(batch).doubts:
        raise ValidationError([concern.message for concern in doubts])
    if not account_of(batch).fit:
        raise ValidationError(_("No piece of this batch may be shipped."))
    return decision


def certificates_of(batch: Batch) -> Protocols:
    """Return the batch's inspection certificates, the newest first."""
    return Protocol.objects.filter(release__batch=batch, document=INSPECTION_CERTIFICATE.key)


def renew(actor: User, decision: Decision, reason: str) -> None:
    """End the batch's release documents and, if the decision accepts it, draw up new ones."""
    certificate = certificates_of(decision.batch).filter(status__in=ENDINGS).first()
    for earlier in Protocol.objects.filter(release__batch=decision.batch, status__in=ENDINGS):
        set_aside(actor, earlier, ENDINGS[Protocol.Status(earlier.status)], reason)
    if decision.status == Batch.Status.ACCEPTED and decision.campaign:
        for document in decision.campaign.get_programme().release_documents:
            _draw_up(actor, decision, document.key, reason)
        if certificate:
            _draw_up(actor, decision, certificate.document, reason, certificate.snapshot.order)


def _draw_up(
    actor: User, decision: Decision, document: str, reason: str, order: Order | None = None
) -> Protocol:
    campaign = cast(Campaign, decision.campaign)
    latest = campaign.protocols.latest("pk")
    site_url = latest.snapshot.verification_url.removesuffix(latest.verification_path)
    protocol = Protocol(document=document, submitted_by=actor, release=decision)
    return draw_up(Progress(campaign), protocol, site_url, reason, order)
