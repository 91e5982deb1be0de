import logging
from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from pyhanko.sign.timestamps import TimestampRequestError

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.release import suspension
from campaigns.sampling import reference_test
from campaigns.services.decisions import hold_if_released
from campaigns.services.following import follow, resting_on
from campaigns.state.progress import Progress
from lims.models import Laboratory, Role, StoredFile, User
from lims.services import service
from lims.services.files import read_intact
from lims.services.uploads import write_bytes
from lims.trail import writing as trail
from protocols import capturing, rendering
from protocols.checking.verification import open_protocol
from protocols.models import Authority, Protocol, Signature, SigningKey, trusted_certificates
from protocols.pdf.reading import UnsoundError, load_certificates
from protocols.pdf.signing import append_signature
from protocols.pdf.typesetting import MissingGlyphsError
from protocols.services import releases
from protocols.services.flags import flags_of
from protocols.services.keys import SIGNERS, UnlockedKey, unlock_key
from specimens.models import Batch

# The parts of a snapshot that can change while its campaign is frozen.
CITED = ("subject", "sampling", "equipment", "runs", "testers")

# The role that signs next, and each document with its present file.
Due = tuple[Role, dict[Protocol, StoredFile]]

logger = logging.getLogger(__name__)


def objection_to_signer(user: User, protocol: Protocol) -> str:
    """Return why this person cannot sign now, or an empty string if they can."""
    if (role := protocol.next_role) is None:
        return _("This protocol is no longer being signed.")
    if not (_is_turn_of(user, protocol) or stands_in_for(user, protocol)):
        if role == Role.TECHNICIAN:
            return _("%(name)s must sign next.") % {"name": protocol.submitted_by}
        return _("The next to sign is: %(role)s.") % {"role": role.label}
    if role == Role.TECHNICIAN:
        return ""
    signed_as = {one.role for one in protocol.signatures.all() if one.key.owner_id == user.pk}
    # Whoever accepted a batch may sign its release; they did not submit its test.
    has_submitted = user == protocol.submitted_by and not protocol.release
    if has_submitted or Role.TECHNICIAN in signed_as or user in protocol.campaign.testers():
        return _("You took part in this test, so somebody else must approve it.")
    if signed_as and not Laboratory.objects.get().allows_double_approval:
        return _("You have already approved this document, so somebody else must sign next.")
    return ""


def _is_turn_of(user: User, protocol: Protocol) -> bool:
    role = protocol.next_role
    is_named = role != Role.TECHNICIAN or user == protocol.submitted_by
    return bool(role and user.holds(role) and is_named)


def stands_in_for(user: User, protocol: Protocol) -> User | None:
    """Return the person whose deputy the user would sign as, if not in their own right."""
    away = user.deputy_for if user.holds(*SIGNERS) and not _is_turn_of(user, protocol) else None
    return away if away and _is_turn_of(away, protocol) else None


def possible_signers(protocol: Protocol) -> list[User]:
    people = User.objects.filter(is_active=True).select_related("deputy_for").order_by("full_name")
    return [person for person in people if not objection_to_signer(person, protocol)]


def objections_to_signing(protocol: Protocol) -> list[str]:
    """Return why nobody may sign this document as it is."""
    progress = Progress(protocol.campaign)
    found = [concern.message for concern in flags_of(protocol, progress)]
    if protocol.release:
        message = _("Acceptance of this product is suspended, because %(campaign)s failed.")
        causes = suspension.causes(protocol.campaign.revision.product)
        found += [message % {"campaign": campaign} for campaign in causes]
        if not found and has_gone_stale(protocol, progress):
            found.append(_("Records that this document cites have changed. Reissue it."))
    elif found or has_gone_stale(protocol, progress):
        found.append(
            _("Records that this protocol cites have changed. Return it and submit it again.")
        )
    return found


def has_gone_stale(protocol: Protocol, progress: Progress | None = None) -> bool:
    """Return whether a batch, instrument or certificate that it cites was corrected since."""
    campaign = protocol.campaign
    if reference_test.current(campaign) != campaign.basis:
        return True
    now, then = capturing.citations(progress or Progress(campaign)), protocol.snapshot.contents
    return any(now[part] != getattr(then, part) for part in CITED)


def needs_acceptance(protocol: Protocol) -> bool:
    return protocol.snapshot.is_approval(protocol.next_role) and bool(
        protocol.snapshot.contents.deviations
    )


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
    """Sign the documents submitted together, all or none. Slow work runs outside the lock."""
    seen = trail.head()
    due = role, unsigned = _due(actor, protocol)
    if needs_acceptance(protocol) and not accepts_deviations:
        message = _("Accept the deviations for the reason given, or return the protocol.")
        raise ValidationError({"accepts_deviations": message})
    now = timezone.now()
    if not unlocked.identity.is_valid_at(now):
        message = _("Your certificate has expired. Replace it under “Signing certificate”.")
        raise ValidationError(message)
    away = str(stands_in_for(actor, protocol) or "")
    signed = [
        write_bytes(file.name, _signed(document, file, role, unlocked, now, away))
        for document, file in unsigned.items()
    ]
    return _keep_signatures(actor, protocol, due, seen, unlocked.record, signed, now)


def _signed(
    protocol: Protocol,
    file: StoredFile,
    role: Role,
    unlocked: UnlockedKey,
    now: datetime,
    deputy_for: str,
) -> bytes:
    key, identity = unlocked
    snapshot = protocol.snapshot
    try:
        stamp = rendering.render_stamp(
            snapshot,
            name=key.owner_name,
            role=role,
            at=now,
            key_id=identity.serial[-16:],
            deputy_for=deputy_for,
            job_title=key.owner.job_title,
        )
    except MissingGlyphsError as error:
        raise ValidationError(rendering.explain(error)) from error
    with rendering.in_its_language(snapshot):
        reason = str(role.label)
        if deputy_for:
            reason += ", " + _("as deputy for %(name)s") % {"name": deputy_for}
    chain = key.certificate if key.issuer else Authority.objects.get().certificate
    url = settings.TIME_STAMP_URL
    try:
        signed = append_signature(
            read_intact(file), role, identity, chain, stamp=stamp, reason=reason, time_stamp_url=url
        )
        if url or key.issuer:
            # What comes from outside must not make a protocol that cannot be verified.
            open_protocol(signed, load_certificates(trusted_certificates().encode()))
    except (TimestampRequestError, UnsoundError, ValueError) as error:
        logger.warning("Protocol %s was not signed: %s", protocol, error)
        message = _(
            "Nothing was signed: the time-stamp service or your outside certificate gave no "
            "valid signature. Try again, or tell the administrator."
        )
        raise ValidationError(message) from error
    return signed


@service(*SIGNERS, writes=False)
def _due(actor: User, protocol: Protocol) -> Due:
    if objection := objection_to_signer(actor, protocol):
        raise ValidationError(objection)
    package = protocol.package
    files = {document: document.file for document in package if document.file}
    if len(files) < len(package) or protocol.next_role is None:
        raise ValidationError(_("The document has not been made yet."))
    if protocol.revoked_signatures:
        raise ValidationError(_("It has a revoked signature. Return it and submit it again."))
    if objections := objections_to_signing(protocol):
        raise ValidationError(objections)
    return protocol.next_role, files


@service(*SIGNERS)
def _keep_signatures(
    actor: User,
    protocol: Protocol,
    due: Due,
    seen: trail.Head,
    key: SigningKey,
    signed: list[StoredFile],
    at: datetime,
) -> Protocol:
    # If the trail still ends where it did before the check, no record has changed since.
    role, current = due if trail.head() == seen else _due(actor, protocol)
    if key.owner != actor or key.retired_at:
        raise ValidationError({"password": _("The password is wrong.")})
    if current != due[1]:
        raise ValidationError(_("Somebody else has just signed. Look at the protocol again."))
    signature = {
        "role": role.value,
        "key": key,
        "deputy_for": str(stands_in_for(actor, protocol) or ""),
    }
    for document, file in zip(current, signed, strict=True):
        trail.create(actor, Signature(protocol=document, signed_at=at, **signature))
        trail.update(actor, document, file=trail.create(actor, file))
        if document.next_role is None:
            _issue(actor, document, at)
    return protocol


def _issue(actor: User, protocol: Protocol, at: datetime) -> None:
    trail.update(actor, protocol, status=Protocol.Status.ISSUED, issued_at=at)
    if (old := protocol.amends) and old.status == Protocol.Status.ISSUED:
        amendment = protocol.snapshot.amends
        reason = amendment.reason if amendment else ""
        trail.update(actor, old, reason=reason, status=Protocol.Status.SUPERSEDED)
    if not (protocol.lead or protocol.release):
        _close_campaign(actor, protocol)


def _close_campaign(actor: User, protocol: Protocol) -> None:
    campaign, names = protocol.campaign, {"number": protocol.number}
    tasks = protocol.snapshot.contents.steps
    values = {one.step: one.result.numbers for one in tasks if one.result and not one.serial}
    trail.update(
        actor,
        campaign,
        status=Campaign.Status.ISSUED,
        amendment_reason="",
        protocol_number=protocol.number,
        approved_values=values if protocol.verdict == Verdict.PASS else None,
    )
    results = (one.result for one in tasks if one.result and not one.serial)
    outcomes = {ruling.subject: ruling.outcome for result in results for ruling in result.rulings}
    for member in campaign.members.select_related("specimen") if outcomes else ():
        trail.update(actor, member, outcome=outcomes.get(campaign.name_of(member.specimen), ""))
    if protocol.verdict != Verdict.PASS:
        reason = _("The batch does not conform, by protocol %(number)s.") % names
        hold_if_released(actor, campaign, reason)
        earned = [
            document.key for document in campaign.get_programme().documents if document.needs_pass
        ]
        for old in campaign.protocols.filter(document__in=earned, status=Protocol.Status.ISSUED):
            trail.update(actor, old, reason=reason, status=Protocol.Status.WITHDRAWN, remark=reason)
    follow(actor, [campaign, *resting_on(campaign)])
    decision = campaign.batch.decisions.first()
    if decision and decision.status == Batch.Status.ACCEPTED and decision.campaign == campaign:
        reason = _("Protocol %(number)s replaces the one that released the batch.") % names
        releases.renew(actor, decision, reason)
