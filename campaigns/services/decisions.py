"""The QC manager's decision on a batch."""

from collections.abc import Iterable, Iterator

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.dispatch import Signal
from django.utils.translation import gettext as _

from calculations.core.programmes import RejectBatch, ReleaseBatch
from calculations.core.results import Verdict
from calculations.presentation.wording import words
from campaigns.models import Campaign, Cure, Decision, RunEntry
from campaigns.release import suspension
from campaigns.review.equipment_used import uncertified
from campaigns.sampling import heats
from campaigns.state.progress import Progress
from lims.models import Role, User
from lims.services import require_reason, service, validated
from lims.trail import writing as trail
from specimens.models import Batch

# Sent with `decision`, inside the transaction that records it.
batch_decided = Signal()


def _releasing_campaign(batch: Batch) -> Campaign | None:
    issued = Campaign.objects.that(ReleaseBatch).filter(batch=batch, status=Campaign.Status.ISSUED)
    return issued.filter(verdict=Verdict.PASS, revision=batch.revision).order_by("pk").last()


def objections_to_release(actor: User, batch: Batch) -> Iterator[str]:
    for campaign in suspension.causes(batch.product):
        message = _("Acceptance of this product is suspended, because %(campaign)s failed.")
        yield message % {"campaign": campaign}
    for campaign in Campaign.objects.that(RejectBatch).filter(batch=batch).order_by("pk"):
        if campaign.status in Campaign.UNFINISHED:
            yield _("%(campaign)s is not finished.") % {"campaign": campaign}
        elif campaign.status == Campaign.Status.ISSUED and campaign.verdict != Verdict.PASS:
            yield _("%(campaign)s was not passed.") % {"campaign": campaign}
    if (releasing := _releasing_campaign(batch)) is None:
        yield _("No issued protocol finds this batch conforming to its drawing revision.")
        return
    progress = Progress(releasing)
    if releasing.batch_digest != batch.digest or progress.specimens_have_changed:
        yield _("The batch's details have changed since its protocol. Amend the protocol first.")
    if actor in releasing.testers():
        yield _("You took part in the measurements, so somebody else must accept the batch.")
    for task, _newer in heats.to_share(progress):
        message = _("%(step)s: the heat has a newer result than the protocol. Amend the protocol.")
        yield message % {"step": words(task.step.title)}
    yield from map(words, uncertified(progress).values())


def set_aside_failures(batch: Batch) -> QuerySet[Campaign]:
    """Return campaigns that failed and no longer count. With any, release needs a reason."""
    dropped = batch.campaigns.filter(
        status__in=(Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    )
    failed = Q(evaluations__calculation__verdict=Verdict.FAIL.value)
    broke = Q(runs__entries__kind=RunEntry.Kind.FRACTURE, runs__entries__is_struck=False)
    return dropped.filter(failed | broke).distinct()


@service(Role.MANAGER)
def decide(actor: User, batch: Batch, *, status: str, reason: str = "") -> Decision:
    if status not in set(Batch.Status) - {Batch.Status.UNDECIDED, batch.status}:
        raise ValidationError({"status": _("Choose a decision other than the present one.")})
    is_release = status == Batch.Status.ACCEPTED
    if is_release and (found := list(objections_to_release(actor, batch))):
        raise ValidationError({"status": found})
    if not is_release or batch.status != Batch.Status.UNDECIDED or set_aside_failures(batch):
        require_reason(reason)
    return _record(actor, batch, status, reason, _releasing_campaign(batch) if is_release else None)


@service(Role.MANAGER)
def record_cure(actor: User, campaign: Campaign, *, cause: str, remedy: str) -> Cure:
    """Lift the suspension that this campaign's failure brought on its product."""
    if campaign not in suspension.causes(campaign.revision.product):
        raise ValidationError(_("This test does not suspend the product."))
    if campaign.status in Campaign.UNFINISHED:
        raise ValidationError(_("Issue the protocol of the failed test first."))
    cure = Cure(campaign=campaign, recorded_by=actor)
    validated(cure, cause=cause.strip(), remedy=remedy.strip())
    return trail.create(actor, cure)


@service(Role.MANAGER)
def hold_batches(actor: User, batches: Iterable[Batch], *, reason: str) -> None:
    """Put the accepted batches among these on hold, in one transaction."""
    require_reason(reason)
    for batch in Batch.objects.filter(
        pk__in=[one.pk for one in batches], status=Batch.Status.ACCEPTED
    ):
        _record(actor, batch, Batch.Status.HELD, reason, None)


def hold_if_released(actor: User, campaign: Campaign, reason: str) -> None:
    """Put an accepted batch on hold, because its protocol no longer supports the acceptance."""
    if campaign.get_programme().on_fail and campaign.batch.status == Batch.Status.ACCEPTED:
        _record(actor, campaign.batch, Batch.Status.HELD, reason, campaign)


def _record(
    actor: User, batch: Batch, status: str, reason: str, releasing: Campaign | None
) -> Decision:
    decision = Decision(
        batch=batch, status=status, campaign=releasing, reason=reason, decided_by=actor
    )
    trail.create(actor, decision, reason=reason)
    trail.update(actor, batch, reason=reason, status=status)
    batch_decided.send(sender=Decision, decision=decision)
    return decision
