"""Tests that are done once a heat, and shared by the maker's batches of that heat."""

from collections.abc import Iterator

from django.db.models import QuerySet

from calculations.core.inputs import RefusedError
from calculations.core.programmes import Standard
from calculations.core.results import Verdict
from calculations.core.steps import Scope
from campaigns.models import Campaign, Measurement
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from specimens.models import Batch


def siblings(campaign: Campaign) -> QuerySet[Campaign]:
    """Return the other campaigns to the same standard on the maker's batches of this heat."""
    campaigns = Campaign.objects.filter(
        batch__in=Batch.objects.of_heat(campaign.batch),
        revision__product__standard=campaign.revision.product.standard,
    )
    return campaigns.exclude(pk=campaign.pk).exclude(status=Campaign.Status.WITHDRAWN)


def is_shared_in(standard: Standard) -> bool:
    return any(step.scope is Scope.HEAT for one in standard.programmes for step in one.steps)


def followers(campaign: Campaign, step: str) -> list[Campaign]:
    """Return the other campaigns, open or issued, that take this step's readings from the heat."""
    if campaign.get_programme().step(step).per_specimen:
        return []
    return [
        other
        for other in siblings(campaign).exclude(status=Campaign.Status.CANCELLED)
        if any(own.key == step and own.scope is Scope.HEAT for own in other.get_programme().steps)
    ]


def to_share(progress: Progress) -> Iterator[tuple[Task, Measurement]]:
    """The steps that are to take the heat's readings, each with those readings."""
    tasks = [
        task for task in progress.tasks if task.step.scope is Scope.HEAT and not task.is_waived
    ]
    for task, originals in _originals(progress.campaign, tasks) if tasks else ():
        own = task.measurement
        # A failure speaks for the heat until it is corrected, whatever else was measured.
        failure = next((one for one in reversed(originals) if fails(task, one)), None)
        if own and not own.shared_from_id:
            chosen = None if fails(task, own) else failure
        else:
            chosen = failure or next(reversed(originals), None)
        if chosen and chosen.pk != (own and own.shared_from_id):
            yield task, chosen


def standing_failure(task: Task) -> Measurement | None:
    """The heat's failed result, which only its own campaign can correct."""
    copy = task.measurement
    is_binding = copy and copy.shared_from and not is_from_withdrawn(copy) and fails(task, copy)
    return copy.shared_from if copy and is_binding else None


def is_from_withdrawn(measurement: Measurement) -> bool:
    original = measurement.shared_from
    return bool(original and original.campaign.status == Campaign.Status.WITHDRAWN)


def _originals(campaign: Campaign, tasks: list[Task]) -> Iterator[tuple[Task, list[Measurement]]]:
    """Return the latest readings that each other campaign entered itself, the oldest first."""
    found = Measurement.objects.filter(
        campaign__in=siblings(campaign),
        step__in=[task.step.key for task in tasks],
        shared_from=None,
    )
    latest = {(one.campaign_id, one.step): one for one in found}
    for task in tasks:
        own = (one for one in latest.values() if one.step == task.step.key)
        yield task, sorted(own, key=lambda one: one.pk)


def fails(task: Task, measurement: Measurement) -> bool:
    """Return whether these readings fail this campaign's drawing."""
    try:
        result = task.step.method.run(measurement.readings | (task.sourced or {}))
    except RefusedError:
        return False
    return result.verdict == Verdict.FAIL
