from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.progress import Progress
from campaigns.services.decisions import hold_if_released
from lims.models import Role, StoredFile, User
from lims.services import service
from lims.services.files import store_bytes
from lims.trail import writing as trail
from protocols import capturing, rendering
from protocols.models import Authority, Protocol, Signature, SigningKey
from protocols.pdf.signing import append_signature
from protocols.services.keys import UnlockedKey, unlock_key

SIGNERS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)


def objection_to_signer(user: User, protocol: Protocol) -> str:
    """Why it is not this person's turn to sign; empty if it is."""
    if (role := protocol.next_role) is None:
        return _("This protocol is no longer being signed.")
    if role == Role.TECHNICIAN and user != protocol.submitted_by:
        return _("It waits for the signature of %(name)s.") % {"name": protocol.submitted_by}
    if not user.holds(role):
        return _("It waits for this signature: %(role)s.") % {"role": role.label}
    if role != Role.TECHNICIAN and user in (protocol.submitted_by, *protocol.campaign.testers()):
        return _("You took part in this test, so somebody else must approve it.")
    return ""


def has_gone_stale(protocol: Protocol) -> bool:
    """The campaign is frozen, but its batch, equipment or certificates may have been corrected."""
    return capturing.contents(Progress(protocol.campaign)) != protocol.snapshot.contents


def needs_acceptance(protocol: Protocol) -> bool:
    return protocol.next_role != Role.TECHNICIAN and bool(protocol.snapshot.contents.deviations)


def sign(
    actor: User, protocol: Protocol, *, password: str, accepts_deviations: bool = False
) -> Protocol:
    actor.refresh_from_db()
    actor.require(*SIGNERS)
    return sign_with(
        actor, protocol, unlock_key(actor, password), accepts_deviations=accepts_deviations
    )


def sign_with(
    actor: User, protocol: Protocol, unlocked: UnlockedKey, *, accepts_deviations: bool = False
) -> Protocol:
    """Append the next signature. Its slow parts run outside the writer's lock."""
    role, unsigned = _due(actor, protocol)
    if needs_acceptance(protocol) and not accepts_deviations:
        message = _("Accept the deviations for the reason given, or return the protocol.")
        raise ValidationError({"accepts_deviations": message})
    key, identity = unlocked
    snapshot, now = protocol.snapshot, timezone.now()
    stamp = rendering.render_stamp(
        snapshot, name=key.owner_name, role=role, at=now, key_id=identity.serial
    )
    with rendering.in_its_language(snapshot):
        reason = str(role.label)
    authority = Authority.objects.get().certificate
    signed = append_signature(
        unsigned.read(), role, identity, authority, stamp=stamp, reason=reason
    )
    return _keep_signature(actor, protocol, unsigned, key, signed, now)


@service(*SIGNERS)
def _due(actor: User, protocol: Protocol) -> tuple[Role, StoredFile]:
    if objection := objection_to_signer(actor, protocol):
        raise ValidationError(objection)
    if protocol.file is None or protocol.next_role is None:
        raise ValidationError(_("The document has not been made yet."))
    if has_gone_stale(protocol):
        raise ValidationError(
            _("Records that this protocol cites have changed. Return it and submit it again.")
        )
    return protocol.next_role, protocol.file


@service(*SIGNERS)
def _keep_signature(
    actor: User,
    protocol: Protocol,
    unsigned: StoredFile,
    key: SigningKey,
    signed: bytes,
    at: datetime,
) -> Protocol:
    role, current = _due(actor, protocol)
    if key.owner != actor or key.retired_at:
        raise ValidationError({"password": _("The password is wrong.")})
    if current != unsigned:
        raise ValidationError(_("Somebody else has just signed. Look at the protocol again."))
    trail.create(actor, Signature(protocol=protocol, role=role.value, key=key, signed_at=at))
    trail.update(actor, protocol, file=store_bytes(actor, unsigned.name, signed))
    if protocol.next_role is None:
        _issue(actor, protocol, at)
    return protocol


def _issue(actor: User, protocol: Protocol, at: datetime) -> None:
    campaign = protocol.campaign
    trail.update(actor, protocol, status=Protocol.Status.ISSUED, issued_at=at)
    trail.update(actor, campaign, status=Campaign.Status.ISSUED, amendment_reason="")
    if (old := protocol.amends) and old.status == Protocol.Status.ISSUED:
        amendment = protocol.snapshot.amends
        reason = amendment.reason if amendment else ""
        trail.update(actor, old, reason=reason, status=Protocol.Status.SUPERSEDED)
    if protocol.verdict != Verdict.PASS:
        reason = _("Protocol %(number)s finds it not conforming.") % {"number": protocol.number}
        hold_if_released(actor, campaign, reason)
