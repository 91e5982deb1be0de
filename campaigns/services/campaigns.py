"""Opening a campaign, and its way through review."""

from collections.abc import Sequence

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.programmes import SuspendProduct
from calculations.core.results import Verdict
from campaigns.models import Campaign, Run, Submission
from campaigns.review.deviations import deviations_of
from campaigns.review.submission_blockers import blockers_of
from campaigns.sampling.stock import other_stock
from campaigns.services import samples
from campaigns.services.calculating import request_stale
from campaigns.services.following import follow
from campaigns.services.requests import require_received
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from inspections.offering import lacking_figures, programmes_for
from lims.models import Role, User
from lims.services import require_reason, service, who_can
from lims.trail import writing as trail
from specimens.customers.models import CustomerRequest
from specimens.models import Batch, Specimen

ADVERSE = (Verdict.FAIL, Verdict.RETEST)
REVIEWERS = (Role.MANAGER, Role.HEAD)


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
    decision_rule: str = DecisionRule.SIMPLE.value,
    request: CustomerRequest | None = None,
) -> Campaign:
    """Open a campaign. A random sample is drawn here, and a request gives its decision rule."""
    if request:
        require_received(request, batch)
        decision_rule = request.decision_rule
    if (chosen := programmes_for(batch.product).get(programme)) is None:
        raise ValidationError({"programme": _("The product's standard has no such test.")})
    if decision_rule not in list(DecisionRule):
        raise ValidationError({"decision_rule": _("There is no such decision rule.")})
    if language not in dict(settings.LANGUAGES):
        raise ValidationError({"language": _("Protocols cannot be issued in this language.")})
    if chosen.edition and (lacking := lacking_figures(chosen.edition.definition, batch.revision)):
        raise ValidationError({"programme": lacking})
    if lacking := batch.revision.lack_for(chosen):
        raise ValidationError({"programme": lacking})
    sample, size = chosen.sample, samples.required_size(chosen, batch)
    if specimens and sample.is_random:
        message = _("This sample is drawn at random, so nobody may choose it.")
        raise ValidationError({"specimens": message})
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
        programme_version=chosen.version,
        language=language,
        decision_rule=decision_rule,
        request=request,
        sample_size=size,
        agreement=agreement,
        stock=[other.pk for other in stock],
        opened_by=actor,
    )
    trail.create(actor, campaign)
    samples.take_first(actor, campaign, specimens)
    if not specimens:
        _refuse_twin(campaign)
    request_stale(actor, campaign)
    return campaign


def _refuse_twin(campaign: Campaign) -> None:
    """Refuse a second draw for a test that nobody has begun, as when a request is sent twice."""
    alike = campaign.batch.campaigns.filter(programme=campaign.programme, status=campaign.status)
    if twin := next((one for one in alike.exclude(pk=campaign.pk) if one.is_empty), None):
        message = _("%(campaign)s is already under way on this batch.") % {"campaign": twin}
        raise ValidationError({"programme": message})


@service(Role.TECHNICIAN, *REVIEWERS)
def cancel_campaign(actor: User, campaign: Campaign, *, reason: str) -> Campaign:
    """Cancel a campaign that has not failed. A technician may cancel only their own empty one."""
    campaign.require_editable()
    if not (actor.holds(*REVIEWERS) or (actor == campaign.opened_by and campaign.is_empty)):
        message = _("A technician can cancel only a campaign that they opened and that is empty.")
        raise PermissionDenied(f"{message} {who_can(*REVIEWERS)}")
    if campaign.amendment_reason:
        message = _("This campaign has an issued protocol: finish its amendment, or abandon it.")
        raise ValidationError(message)
    progress = Progress(campaign)
    if _hides_failure(progress):
        refusal = _("A failed test cannot be cancelled: it must end in a protocol.")
        advice = _("If a reading or a figure of the drawing was mistyped, correct that instead.")
        raise ValidationError(f"{refusal} {advice}")
    if progress.is_calculating or any(run.status in Run.UNDER_WAY for run in progress.runs):
        raise ValidationError(_("A run or a calculation is still under way."))
    require_reason(reason)
    for run in progress.runs:
        if run.status == Run.Status.BOOKED:
            trail.update(actor, run, reason=reason, status=Run.Status.CANCELLED)
    return trail.update(
        actor, campaign, reason=reason, status=Campaign.Status.CANCELLED, remark=reason
    )


def _hides_failure(progress: Progress) -> bool:
    campaign, known = progress.campaign, progress.last_verdicts
    # A retest may be forgone, at the price of the batch. A specimen that calls for it has failed.
    forgoes_retest = (
        campaign.batch.status == Batch.Status.REJECTED
        and Verdict.RETEST in known
        and progress.verdict != Verdict.FAIL
        and not campaign.get_programme().find(SuspendProduct)
    )
    is_unjudged = any(task.is_broken and not task.is_done for task in progress.tasks)
    return is_unjudged or (bool(known.intersection(ADVERSE)) and not forgoes_retest)


@service(*REVIEWERS)
def resume_campaign(actor: User, campaign: Campaign, *, reason: str) -> Campaign:
    """Open a cancelled campaign again, with its sample and its readings."""
    if campaign.status != Campaign.Status.CANCELLED:
        raise ValidationError(_("Only a cancelled campaign can be resumed."))
    require_reason(reason)
    trail.update(actor, campaign, reason=reason, status=Campaign.Status.OPEN, remark="")
    follow(actor, [campaign])
    return campaign


@service(Role.MANAGER)
def move_campaign(actor: User, campaign: Campaign, *, reason: str) -> Campaign:
    """Judge the campaign by its batch's drawing revision, and no longer by its own."""
    campaign.require_editable()
    if campaign.revision == campaign.batch.revision:
        raise ValidationError(_("The campaign is already on its batch's revision."))
    if lacking := campaign.batch.revision.lack_for(campaign.get_programme()):
        raise ValidationError(lacking)
    require_reason(reason)
    trail.update(actor, campaign, reason=reason, revision=campaign.batch.revision)
    follow(actor, [campaign])
    return campaign


@service(Role.TECHNICIAN)
def freeze(actor: User, campaign: Campaign, *, deviation_reason: str = "") -> Progress:
    """Close a finished campaign to changes, for its protocol to be made."""
    campaign.require_editable()
    progress = Progress(campaign)
    if found := [blocker.message for blocker in blockers_of(progress)]:
        raise ValidationError(found)
    if progress.verdict not in (Verdict.PASS, Verdict.FAIL):
        raise ValidationError(_("The test is not finished, so there is no conclusion yet."))
    if deviations := deviations_of(progress):
        require_reason(deviation_reason, "deviation_reason")
    else:
        deviation_reason = ""
    trail.update(
        actor,
        campaign,
        status=Campaign.Status.SUBMITTED,
        programme_version=progress.programme.version,
        verdict=progress.verdict.value,
        is_conditional_pass=progress.conformity is Conformity.CONDITIONAL_PASS,
        deviation_reason=deviation_reason,
        batch_digest=campaign.batch.digest,
        remark="",
    )
    states: dict[str, list[State]] = {}
    for task in progress.tasks:
        # After a failure, a step may be left in any state. It then counts as not carried out.
        state = task.state if task.is_done or task.is_waived else State.TO_DO
        states.setdefault(task.step.key, []).append(state)
    extract = {
        "states": states,
        "standings": progress.standings,
        "subject": campaign.subject,
        "cut_off_at": None,
        "is_flagged": False,
        "deviations": [finding.model_dump(mode="json") for finding in deviations],
    }
    Submission.objects.update_or_create(extract, campaign=campaign)
    return progress


def reopen(
    actor: User, campaign: Campaign, status: Campaign.Status, reason: str, **values: str
) -> None:
    """Open a frozen campaign again, as part of returning or amending its protocol."""
    campaign.revision.product.require_standard()
    trail.update(actor, campaign, reason=reason, status=status, verdict="", **values)
    request_stale(actor, campaign)
