"""Tests that are done once a heat, and shared by the maker's batches of that heat."""

from collections.abc import Iterator

from django.db.models import QuerySet

from calculations.core.inputs import RefusedError
from calculations.core.results import Verdict
from campaigns.models import Campaign, Measurement
from campaigns.progress import Progress
from campaigns.slots import Slot
from lims.search import fold, folded


def _of_the_same_heat(campaign: Campaign) -> QuerySet[Campaign]:
    batch = campaign.batch
    campaigns = Campaign.objects.alias(heat=folded("batch__heat")).filter(
        heat=fold(batch.heat),
        batch__maker=batch.maker,
        revision__product__standard=campaign.revision.product.standard,
    )
    return campaigns.exclude(pk=campaign.pk).exclude(status=Campaign.Status.WITHDRAWN)


def followers(campaign: Campaign, step: str) -> list[Campaign]:
    """The other open campaigns that take this step's readings from the heat."""
    if campaign.plan.step(step).per_specimen:
        return []
    return [
        other
        for other in _of_the_same_heat(campaign).filter(status__in=Campaign.EDITABLE)
        if any(own.key == step and own.is_per_heat for own in other.plan.steps)
    ]


def to_share(progress: Progress) -> Iterator[tuple[Slot, Measurement]]:
    """The steps that are to take the heat's readings, each with those readings."""
    slots = [slot for slot in progress.slots if slot.step.is_per_heat and not slot.is_waived]
    for slot, originals in _originals(progress.campaign, slots):
        own = slot.measurement
        # A failure speaks for the heat until it is corrected, whatever else was measured.
        failure = next((one for one in reversed(originals) if _fails(slot, one)), None)
        if own and not own.shared_from_id:
            chosen = None if _fails(slot, own) else failure
        else:
            chosen = failure or next(reversed(originals), None)
        if chosen and chosen.pk != (own and own.shared_from_id):
            yield slot, chosen


def standing_failure(slot: Slot) -> Measurement | None:
    """The heat's failed result, which only its own campaign can correct."""
    copy = slot.measurement
    return copy.shared_from if copy and copy.shared_from and _fails(slot, copy) else None


def _originals(campaign: Campaign, slots: list[Slot]) -> Iterator[tuple[Slot, list[Measurement]]]:
    """Each other campaign's latest readings of its own, the oldest first."""
    found = Measurement.objects.filter(
        campaign__in=_of_the_same_heat(campaign),
        step__in=[slot.step.key for slot in slots],
        shared_from=None,
    )
    latest = {(one.campaign_id, one.step): one for one in found} if slots else {}
    for slot in slots:
        own = (one for one in latest.values() if one.step == slot.step.key)
        yield slot, sorted(own, key=lambda one: one.pk)


def _fails(slot: Slot, measurement: Measurement) -> bool:
    """By this campaign's drawing."""
    try:
        result = slot.step.method.run(measurement.readings | (slot.sourced or {}))
    except RefusedError:
        return False
    return result.verdict == Verdict.FAIL
