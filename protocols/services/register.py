"""A protocol's way through the register: submitted, returned, amended, withdrawn."""

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from campaigns.services.campaigns import freeze, reopen
from campaigns.services.decisions import hold_if_released
from lims import jobs
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from protocols.capturing import capture
from protocols.models import Protocol

REVIEWERS = (Role.MANAGER, Role.HEAD)


@service(Role.TECHNICIAN)
def submit(
    actor: User, campaign: Campaign, *, deviation_reason: str = "", site_url: str = ""
) -> Protocol:
    """Freeze the campaign, number its protocol and have it rendered for signing."""
    progress = freeze(actor, campaign, deviation_reason=deviation_reason)
    protocol = Protocol(
        campaign=campaign,
        standard=campaign.revision.product.standard,
        kind=campaign.plan.kind,
        language=campaign.language,
        verdict=campaign.verdict,
        amends=last_issued(campaign),
        submitted_by=actor,
    )
    _give_number(protocol)
    snapshot = capture(
        progress,
        number=protocol.number,
        verification_url=(settings.SITE_URL or site_url) + protocol.verification_path,
        amends=protocol.amends,
    )
    protocol.data = snapshot.model_dump(mode="json")
    return jobs.request(actor, protocol)


def last_issued(campaign: Campaign) -> Protocol | None:
    return campaign.protocols.filter(status__in=Protocol.EVER_ISSUED).first()


def _give_number(protocol: Protocol) -> None:
    """A campaign draws one number and keeps it; its amendments add to that number."""
    if earlier := protocol.campaign.protocols.filter(kind=protocol.kind).first():
        protocol.year, protocol.sequence = earlier.year, earlier.sequence
    else:
        protocol.year = timezone.localdate().year
        used = Protocol.objects.filter(year=protocol.year).aggregate(
            last=Max("sequence", default=0)
        )
        protocol.sequence = used["last"] + 1
    protocol.amendment = protocol.amends.amendment + 1 if protocol.amends else 0
    suffix = f"-A{protocol.amendment}" if protocol.amendment else ""
    protocol.number = f"{protocol.year}-{protocol.sequence:04}{suffix}"


def may_send_back(user: User, protocol: Protocol) -> bool:
    return user.holds(*REVIEWERS) or user == protocol.submitted_by


@service(Role.TECHNICIAN, *REVIEWERS)
def send_back(actor: User, protocol: Protocol, *, reason: str) -> Protocol:
    """A reviewer returns it, or its submitter takes it back."""
    if not may_send_back(actor, protocol):
        raise PermissionDenied(_("Only a reviewer or the person who submitted it can return it."))
    require_reason(reason)
    if protocol.status != Protocol.Status.SIGNING:
        raise ValidationError(_("This protocol is no longer being signed."))
    reopen(actor, protocol.campaign, Campaign.Status.RETURNED, reason, remark=reason)
    return trail.update(
        actor, protocol, reason=reason, status=Protocol.Status.RETURNED, remark=reason
    )


def can_be_amended(protocol: Protocol) -> bool:
    campaign = protocol.campaign
    return campaign.status not in Campaign.UNFINISHED and protocol == last_issued(campaign)


@service(*REVIEWERS)
def start_amendment(actor: User, protocol: Protocol, *, reason: str) -> Campaign:
    """Open the campaign for corrections. The protocol stands until its amendment is issued."""
    require_reason(reason)
    if not can_be_amended(protocol):
        raise ValidationError(_("Only a finished campaign's latest protocol can be amended."))
    reopen(actor, protocol.campaign, Campaign.Status.OPEN, reason, amendment_reason=reason)
    return protocol.campaign


@service(*REVIEWERS)
def withdraw(actor: User, protocol: Protocol, *, reason: str) -> Protocol:
    require_reason(reason)
    if protocol.status != Protocol.Status.ISSUED:
        raise ValidationError(_("Only a protocol that stands can be withdrawn."))
    campaign = protocol.campaign
    if campaign.status == Campaign.Status.ISSUED:
        trail.update(actor, campaign, reason=reason, status=Campaign.Status.WITHDRAWN)
    hold_if_released(actor, campaign, f"{protocol.number}: {reason}")
    return trail.update(
        actor, protocol, reason=reason, status=Protocol.Status.WITHDRAWN, remark=reason
    )
