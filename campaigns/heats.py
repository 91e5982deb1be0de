"""Tests that are done once a heat, and shared by the maker's batches of that heat."""

from collections.abc import Iterator

from django.db.models import QuerySet

from calculations.core.results import Verdict
from campaigns.models import Campaign, Evaluation, Measurement
from campaigns.progress import Progress, Slot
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
    """The steps that have no readings of their own, each with the heat's newer ones."""
    slots = [
        slot
        for slot in progress.slots
        if slot.step.is_per_heat
        and not slot.is_waived
        and (slot.measurement is None or slot.measurement.shared_from_id)
    ]
    originals = Measurement.objects.filter(
        campaign__in=_of_the_same_heat(progress.campaign),
        step__in=[slot.step.key for slot in slots],
        shared_from=None,
    )
    current = {(one.campaign_id, one.step): one for one in originals} if slots else {}
    # A failure speaks for the heat until it is corrected, whatever was measured after it.
    ranked = sorted(current.values(), key=lambda one: (_has_failed(one), one.pk))
    chosen = {original.step: original for original in ranked}
    for slot in slots:
        original = chosen.get(slot.step.key)
        if original and original.pk != (slot.measurement and slot.measurement.shared_from_id):
            yield slot, original


def _has_failed(measurement: Measurement) -> bool:
    judged = Evaluation.objects.filter(campaign=measurement.campaign_id, step=measurement.step)
    return judged.values_list("calculation__verdict", flat=True).last() == Verdict.FAIL
