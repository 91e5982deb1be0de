"""A protocol's way through the register: submitted, returned, amended, withdrawn."""

import re
from collections.abc import Sequence

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.services.campaigns import REVIEWERS as REVIEWERS
from campaigns.services.campaigns import freeze, reopen
from campaigns.services.decisions import hold_if_released
from campaigns.services.following import follow, resting_on
from campaigns.state.progress import Progress
from lims import jobs
from lims.models import Attachment, Role, User
from lims.services import require_reason, service, who_can
from lims.services.uploads import written
from lims.trail import writing as trail
from protocols.capturing import capture
from protocols.models import Protocol
from protocols.particulars import Order
from protocols.services.keys import SIGNERS
from protocols.services.numbers import give_number


@service(Role.TECHNICIAN)
def submit(
    actor: User, campaign: Campaign, *, deviation_reason: str = "", site_url: str = ""
) -> Protocol:
    """Freeze the campaign, and have its documents rendered for signing. Return the first."""
    progress = freeze(actor, campaign, deviation_reason=deviation_reason)
    has_passed = campaign.verdict == Verdict.PASS
    first, *others = (
        d for d in campaign.get_programme().test_documents if has_passed or not d.needs_pass
    )
    lead = draw_up(progress, Protocol(document=first.key, submitted_by=actor), site_url)
    for document in others:
        draw_up(progress, Protocol(document=document.key, submitted_by=actor, lead=lead), site_url)
    return lead


def draw_up(
    progress: Progress,
    protocol: Protocol,
    site_url: str,
    reason: str = "",
    order: Order | None = None,
) -> Protocol:
    """Number a new document, take its snapshot and ask for its rendering."""
    campaign = protocol.campaign = progress.campaign
    protocol.standard = campaign.revision.product.standard
    protocol.kind = f"{campaign.programme}_{protocol.document}"
    protocol.language, protocol.verdict = campaign.language, campaign.verdict
    protocol.is_conditional_pass = campaign.is_conditional_pass
    protocol.amends = last_issued(campaign, protocol.document)
    # A certificate for a buyer's order is that buyer's business, not the customer's.
    protocol.customer = campaign.request.customer if campaign.request and not order else None
    give_number(protocol)
    url = (settings.SITE_URL or site_url) + protocol.verification_path
    protocol.data = capture(progress, protocol, url, reason, order).model_dump(mode="json")
    return jobs.request(protocol.submitted_by, protocol)


def last_issued(campaign: Campaign, document: str) -> Protocol | None:
    return campaign.protocols.filter(document=document, status__in=Protocol.EVER_ISSUED).first()


def may_send_back(user: User, protocol: Protocol) -> bool:
    return not protocol.release and (user.holds(*REVIEWERS) or user == protocol.submitted_by)


@service(Role.TECHNICIAN, *REVIEWERS)
def send_back(actor: User, protocol: Protocol, *, reason: str) -> Protocol:
    """Return a protocol unsigned. A reviewer or its submitter may do this."""
    if not may_send_back(actor, protocol):
        message = _("Only a reviewer or the person who submitted it can return it.")
        raise PermissionDenied(f"{message} {who_can(*REVIEWERS)}")
    if protocol.status != Protocol.Status.SIGNING:
        raise ValidationError(_("This protocol is no longer being signed."))
    require_reason(reason)
    reopen(actor, protocol.campaign, Campaign.Status.RETURNED, reason, remark=reason)
    return set_aside(actor, protocol, Protocol.Status.RETURNED, reason)


def set_aside(actor: User, protocol: Protocol, status: Protocol.Status, reason: str) -> Protocol:
    for document in protocol.package:
        trail.update(actor, document, reason=reason, status=status, remark=reason)
    return protocol


def can_be_amended(protocol: Protocol) -> bool:
    is_idle = protocol.campaign.status not in Campaign.UNFINISHED
    return protocol.status == Protocol.Status.ISSUED and not protocol.release and is_idle


@service(*REVIEWERS)
def start_amendment(actor: User, protocol: Protocol, *, reason: str) -> Campaign:
    """Open the campaign for corrections. The protocol stands until its amendment is issued."""
    if protocol.status == Protocol.Status.WITHDRAWN:
        raise ValidationError(_("A withdrawal is final. Start a new campaign instead."))
    if not can_be_amended(protocol):
        raise ValidationError(_("Only a finished campaign's latest protocol can be amended."))
    require_reason(reason)
    reopen(actor, protocol.campaign, Campaign.Status.OPEN, reason, amendment_reason=reason)
    return protocol.campaign


def require_withdrawable(protocol: Protocol) -> None:
    if protocol.status != Protocol.Status.ISSUED:
        raise ValidationError(_("Only a protocol in force can be withdrawn."))
    if protocol.release:
        raise ValidationError(_("To withdraw this document, put its batch on hold."))
    # The amendment would go on, and could turn the withdrawn failure into a pass.
    if protocol.campaign.amendment_reason and protocol.verdict == Verdict.FAIL:
        message = _("This campaign has an issued protocol: finish its amendment, or abandon it.")
        raise ValidationError(message)


@service(*REVIEWERS)
def withdraw(actor: User, protocol: Protocol, *, reason: str) -> Protocol:
    require_withdrawable(protocol)
    require_reason(reason)
    campaign = protocol.campaign
    if campaign.status == Campaign.Status.ISSUED:
        trail.update(actor, campaign, reason=reason, status=Campaign.Status.WITHDRAWN)
    trail.update(actor, campaign, reason=reason, approved_values=None)
    hold_if_released(actor, campaign, f"{protocol.number}: {reason}")
    follow(actor, resting_on(campaign))
    return set_aside(actor, protocol, Protocol.Status.WITHDRAWN, reason)


@service(*SIGNERS)
def attach_detached_signatures(
    actor: User, protocol: Protocol, *, signatures: Sequence[UploadedFile[bytes]]
) -> None:
    """Keep signatures that another tool made of the issued file. They are not checked."""
    if protocol.status not in Protocol.EVER_ISSUED:
        raise ValidationError(_("Only an issued document can be signed with another tool."))
    for upload in signatures:
        suffix = re.search(r"\.[a-z0-9]{1,4}$", (upload.name or "").lower())
        count = len(protocol.detached_signatures) + 1
        name = f"{protocol.file_name}.{count}{suffix[0] if suffix else '.sig'}"
        file = written(upload)
        file.name = name
        trail.create(actor, file)
        trail.create(actor, Attachment(owner=protocol.reference, file=file, added_by=actor))
