"""A batch's standing, from all the evidence that there is now.

Acceptance, signing, automatic holds, the pages and the worklists all ask `standing_of`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from django.dispatch import Signal
from django.utils.translation import gettext as _

from calculations.core.programmes import RejectBatch, ReleaseBatch
from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.release import suspension
from campaigns.release.flaws import Concern, Gravity, flaws_of
from campaigns.state.progress import Progress
from specimens.models import Batch

Status = Campaign.Status

# Sent with the `campaign` that a batch stands on. Each receiver returns a list of concerns.
examining_basis = Signal()


@dataclass(frozen=True)
class Standing:
    # The passed test that the batch is, or would be, accepted on.
    basis: Campaign | None
    # The gravest first. The batch can be accepted only if there are none.
    concerns: list[Concern]

    def at_least(self, gravity: Gravity) -> list[Concern]:
        return [concern for concern in self.concerns if concern.gravity >= gravity]

    @property
    def doubts(self) -> list[Concern]:
        return self.at_least(Gravity.DOUBTFUL)


def standing_of(batch: Batch) -> Standing:
    basis = basis_of(batch)
    concerns = [
        *_suspensions(batch),
        *(concern for campaign in _deciding(batch) for concern in _from_test(campaign)),
        *_from_basis(batch, basis),
    ]
    return Standing(basis, sorted(concerns, key=lambda concern: -concern.gravity))


def basis_of(batch: Batch) -> Campaign | None:
    """Return the test that an accepted batch was accepted on, or else the latest that passed."""
    passed = Campaign.objects.that(ReleaseBatch).filter(
        batch=batch, revision=batch.revision, approved_values__isnull=False
    )
    if batch.status == Batch.Status.ACCEPTED:
        return passed.filter(pk__in=batch.decisions.values("campaign")[:1]).first()
    return passed.order_by("pk").last()


def _deciding(batch: Batch) -> list[Campaign]:
    campaigns = Campaign.objects.that(RejectBatch).filter(batch=batch)
    return list(campaigns.select_related("batch", "revision__product").order_by("pk"))


def _suspensions(batch: Batch) -> Iterator[Concern]:
    message = _("Acceptance of this product is suspended, because %(campaign)s failed.")
    for campaign in suspension.causes(batch.product):
        yield Concern(
            Gravity.PENDING, message % {"campaign": campaign}, campaign.get_absolute_url()
        )


def _from_test(campaign: Campaign) -> Iterator[Concern]:
    """Yield what a test that can reject the batch says against it."""
    if campaign.status == Status.CANCELLED:
        if Verdict.RETEST not in Progress(campaign).last_verdicts:
            return
        gravity, message = (
            Gravity.ADVERSE,
            _(
                "%(campaign)s called for a second sample, and was cancelled without it. "
                "A new test cannot replace it: a QC manager can resume that campaign."
            ),
        )
    elif campaign.status in Campaign.UNFINISHED:
        gravity, message = _of_unfinished(Progress(campaign))
    elif campaign.status == Status.ISSUED and campaign.verdict != Verdict.PASS:
        gravity, message = Gravity.ADVERSE, _("%(campaign)s was not passed.")
    else:
        return
    yield Concern(gravity, message % {"campaign": campaign}, campaign.get_absolute_url())


def _of_unfinished(progress: Progress) -> tuple[Gravity, str]:
    if progress.verdict == Verdict.FAIL:
        return Gravity.ADVERSE, _("%(campaign)s is not finished, but has already failed.")
    decisive = (task for task in progress.tasks if task.step.is_decisive and not task.is_waived)
    if any(task.calculation and task.calculation.verdict == Verdict.FAIL for task in decisive):
        return Gravity.DOUBTFUL, _("%(campaign)s is not finished, but has already failed.")
    if Verdict.RETEST in progress.last_verdicts:
        return Gravity.DOUBTFUL, _("%(campaign)s is not finished, and calls for a second sample.")
    return Gravity.PENDING, _("%(campaign)s is not finished.")


def _from_basis(batch: Batch, basis: Campaign | None) -> Iterator[Concern]:
    lacking = _("No issued protocol finds this batch conforming to its drawing revision.")
    if basis is None:
        # Without its standard installed, nothing can be said against an earlier acceptance.
        is_accepted = batch.status == Batch.Status.ACCEPTED and batch.product.has_standard
        yield Concern(Gravity.ADVERSE if is_accepted else Gravity.PENDING, lacking)
        return
    if basis.amendment_reason:
        message = _("Protocol %(number)s is being amended.") % {"number": basis.protocol_number}
        yield Concern(Gravity.DOUBTFUL, message, basis.get_absolute_url())
    yield from flaws_of(Progress(basis))
    for _receiver, concerns in examining_basis.send(sender=Campaign, campaign=basis):
        yield from cast(list[Concern], concerns)
