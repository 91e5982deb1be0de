"""The QC manager's decision on a batch."""

from collections.abc import Iterable, Iterator

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.dispatch import Signal
from django.utils import translation
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign, Cure, Decision, RunEntry
from campaigns.release import suspension
from campaigns.release.flaws import Gravity
from campaigns.release.standing import basis_of, standing_of
from lims.models import Laboratory, Role, User
from lims.services import require_reason, service, validated
from lims.trail import writing as trail
from specimens.models import Batch

# Sent with `decision`, inside the transaction that records it.
batch_decided = Signal()


def objections_to_release(actor: User, batch: Batch) -> Iterator[str]:
    standing = standing_of(batch)
    yield from (concern.message for concern in standing.concerns)
    if standing.basis and actor in standing.basis.testers():
        yield _("You took part in the measurements, so somebody else must accept the batch.")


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
    return _record(actor, batch, status, reason, basis_of(batch) if is_release else None)


@service(Role.MANAGER)
def record_cure(actor: User, campaign: Campaign, *, cause: str, remedy: str) -> Cure:
    """Lift the suspension that this campaign's failure brought on its product."""
    require_curable(campaign)
    cure = Cure(campaign=campaign, recorded_by=actor)
    validated(cure, cause=cause.strip(), remedy=remedy.strip())
    return trail.create(actor, cure)


def require_curable(campaign: Campaign) -> None:
    if campaign not in suspension.causes(campaign.revision.product):
        raise ValidationError(_("This test does not suspend the product."))
    if campaign.status in Campaign.UNFINISHED:
        raise ValidationError(_("Issue the protocol of the failed test first."))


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
        _record(actor, campaign.batch, Batch.Status.HELD, reason, campaign, is_automatic=True)


def hold_if_unsound(actor: User, batch: Batch) -> None:
    """Put an accepted batch on hold if its evidence has turned against it."""
    if batch.status != Batch.Status.ACCEPTED:
        return
    # A worker has no language of its own, and the reason is stored for everybody to read.
    with translation.override(Laboratory.objects.get().language):
        adverse = standing_of(batch).at_least(Gravity.ADVERSE)
    if adverse:
        reason = " ".join(concern.message for concern in adverse)
        _record(actor, batch, Batch.Status.HELD, reason, None, is_automatic=True)


def _record(
    actor: User,
    batch: Batch,
    status: str,
    reason: str,
    campaign: Campaign | None,
    *,
    is_automatic: bool = False,
) -> Decision:
    decision = Decision(
        batch=batch,
        status=status,
        campaign=campaign,
        reason=reason,
        decided_by=actor,
        is_automatic=is_automatic,
    )
    trail.create(actor, decision, reason=reason)
    trail.update(actor, batch, reason=reason, status=status)
    batch_decided.send(sender=Decision, decision=decision)
    return decision
