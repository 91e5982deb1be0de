"""Opening a campaign, and its way through review."""

from collections.abc import Sequence

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns import findings
from campaigns.models import Campaign, Run
from campaigns.obstacles import obstacles
from campaigns.progress import Progress
from campaigns.services import samples
from campaigns.services.calculating import request_stale
from campaigns.slots import State
from campaigns.stock import other_stock
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Batch, Specimen

ADVERSE = (Verdict.FAIL, Verdict.RETEST)


@service(Role.TECHNICIAN, Role.MANAGER)
def open_campaign(
    actor: User,
    batch: Batch,
    *,
    programme: str,
    language: str,
    specimens: Sequence[Specimen] = (),
    agreement: str = "",
    agreed_size: int | None = None,
    stock: Sequence[Batch] = (),
) -> Campaign:
    """A programme with a random sample draws its own specimens."""
    plans = {plan.key: plan for plan in batch.product.rules.programmes}
    if programme not in plans:
        raise ValidationError({"programme": _("The product's standard has no such test.")})
    if language not in dict(settings.LANGUAGES):
        raise ValidationError({"language": _("Protocols cannot be issued in this language.")})
    sample, size = plans[programme].sample, samples.required_size(plans[programme], batch)
    if stock and not (sample.spans_batches and set(stock) <= set(other_stock(batch))):
        raise ValidationError({"stock": _("The sample cannot be drawn from these batches.")})
    if size is None:
        size = samples.check_agreed_size(sample, batch, agreed_size, agreement)
    elif sample.is_minimum and sample.least_agreed and agreement.strip() and len(specimens) < size:
        size = max(len(specimens), sample.least_agreed)
    else:
        agreement = ""
    campaign = Campaign(
        batch=batch,
        revision=batch.revision,
        programme=programme,
        language=language,
        sample_size=size,
        agreement=agreement,
        stock=[other.pk for other in stock],
        opened_by=actor,
    )
    trail.create(actor, campaign)
    samples.take_first(actor, campaign, specimens)
    request_stale(actor, campaign)
    return campaign


@service(Role.MANAGER, Role.HEAD)
def cancel_campaign(actor: User, campaign: Campaign, *, reason: str) -> Campaign:
    require_reason(reason)
    campaign.require_editable()
    progress = Progress(campaign)
    if campaign.amendment_reason:
        raise ValidationError(_("This campaign has an issued protocol: finish its amendment."))
    # The last known result counts even if it is out of date, or a correction could hide it.
    known = [slot.calculation.verdict for slot in progress.slots if slot.calculation]
    is_rejected = campaign.batch.status == Batch.Status.REJECTED
    unjudged = any(slot.is_broken and not slot.is_done for slot in progress.slots)
    # A retest may be forgone, at the price of the batch. A specimen that calls for it has failed.
    forgoes_retest = (
        is_rejected
        and Verdict.RETEST in known
        and progress.verdict != Verdict.FAIL
        and not campaign.plan.suspends_product
    )
    if unjudged or (any(verdict in ADVERSE for verdict in known) and not forgoes_retest):
        raise ValidationError(_("A failed test cannot be cancelled: it must end in a protocol."))
    if progress.in_state(State.PENDING) or any(
        run.status in Run.UNDER_WAY for run in progress.runs
    ):
        raise ValidationError(_("A run or a calculation is still under way."))
    for run in progress.runs:
        if run.status == Run.Status.BOOKED:
            trail.update(actor, run, reason=reason, status=Run.Status.CANCELLED)
    return trail.update(
        actor, campaign, reason=reason, status=Campaign.Status.CANCELLED, remark=reason
    )


@service(Role.TECHNICIAN)
def freeze(actor: User, campaign: Campaign, *, deviation_reason: str = "") -> Progress:
    """Close a finished campaign to changes, for its protocol to be made."""
    campaign.require_editable()
    progress = Progress(campaign)
    if found := [obstacle.message for obstacle in obstacles(progress)]:
        raise ValidationError(found)
    if progress.verdict not in (Verdict.PASS, Verdict.FAIL):
        raise ValidationError(_("The test is not finished, so there is no conclusion yet."))
    if findings.deviations(progress):
        require_reason(deviation_reason, "deviation_reason")
    else:
        deviation_reason = ""
    trail.update(
        actor,
        campaign,
        status=Campaign.Status.SUBMITTED,
        verdict=progress.verdict.value,
        deviation_reason=deviation_reason,
        batch_digest=campaign.batch.digest,
        remark="",
    )
    return progress


def reopen(
    actor: User, campaign: Campaign, status: Campaign.Status, reason: str, **values: str
) -> None:
    """Open a frozen campaign again, as part of returning or amending its protocol."""
    trail.update(actor, campaign, reason=reason, status=status, verdict="", **values)
    request_stale(actor, campaign)
