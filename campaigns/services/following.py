"""Following a change of evidence: open work is recalculated, and finished work flagged or held."""

import re
from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any

from django.db.models import Q

from calculations.models import Calculation
from calculations.registry import standards
from campaigns.models import Campaign, Measurement, Mount, Recording, Submission
from campaigns.release.flaws import flaws_of, serious
from campaigns.sampling import heats
from campaigns.services.calculating import request_stale, settled_by
from campaigns.services.decisions import hold_if_unsound
from campaigns.services.samples import top_up
from campaigns.state.progress import Progress
from equipment.models import Certificate, Equipment, StatedUncertainty
from lims.localisation.calendar import days_between
from lims.models import Attachment, Record, User
from lims.models.record import find_record
from specimens.models import Batch, Maker, Product, Revision, Specimen


def follow(actor: User, campaigns: Iterable[Campaign]) -> None:
    """Bring the campaigns, and the batches that they speak for, in line with the evidence."""
    keys = {campaign.pk for campaign in campaigns}
    live = Campaign.objects.filter(
        pk__in=keys, revision__product__standard__in=standards()
    ).exclude(status=Campaign.Status.CANCELLED)
    for campaign in live.select_related("batch", "revision__product").order_by("pk"):
        if campaign.is_editable:
            top_up(actor, campaign)
            request_stale(actor, campaign)
        else:
            is_flagged = bool(serious(flaws_of(Progress(campaign))))
            Submission.objects.filter(campaign=campaign).update(is_flagged=is_flagged)
    accepted = Batch.objects.filter(campaigns__in=keys, status=Batch.Status.ACCEPTED)
    for batch in accepted.distinct().order_by("pk"):
        hold_if_unsound(actor, batch)


def follow_record(actor: User, record: Record, **kwargs: Any) -> None:
    follow(actor, resting_on(record))


def follow_result(jobs: Sequence[Calculation], **kwargs: Any) -> None:
    """Hold an accepted batch as soon as a test of it fails, before any protocol is made."""
    for campaign in settled_by(jobs):
        if campaign.batch.status == Batch.Status.ACCEPTED:
            last = campaign.measurements.last()
            hold_if_unsound(last.recorded_by if last else campaign.opened_by, campaign.batch)


def sharing_pieces(campaign: Campaign, specimens: Iterable[Specimen]) -> Iterable[Campaign]:
    """Return the other campaigns that have one of these specimens."""
    return Campaign.objects.filter(members__specimen__in=list(specimens)).exclude(pk=campaign.pk)


@singledispatch
def resting_on(record: Record) -> Iterable[Campaign]:
    """Return the campaigns that a change to the record may affect."""
    return ()


@resting_on.register
def _product(product: Product) -> Iterable[Campaign]:
    return Campaign.objects.filter(revision__product=product)


@resting_on.register
def _revision(revision: Revision) -> Iterable[Campaign]:
    return Campaign.objects.filter(revision=revision)


@resting_on.register
def _specimen(specimen: Specimen) -> Iterable[Campaign]:
    return Campaign.objects.filter(members__specimen=specimen)


@resting_on.register
def _batch(batch: Batch) -> Iterable[Campaign]:
    own = Campaign.objects.filter(Q(batch=batch) | Q(members__specimen__batch=batch)).distinct()
    return [one for campaign in own for one in (campaign, *_campaign(campaign))]


@resting_on.register
def _maker(maker: Maker) -> Iterable[Campaign]:
    return [one for batch in Batch.objects.of_maker(maker.name) for one in _batch(batch)]


@resting_on.register
def _campaign(campaign: Campaign) -> Iterable[Campaign]:
    """Those that took a result from it, may have to, or were judged against it."""
    found = [*Campaign.objects.filter(measurements__shared_from__campaign=campaign)]
    if heats.is_shared_in(campaign.revision.product.get_standard()):
        found += heats.siblings(campaign)
    if campaign.protocol_number:
        cited = re.sub(r"-A[0-9]+$", "", campaign.protocol_number)
        found += Campaign.objects.filter(
            revision__product=campaign.revision.product, basis__protocol__startswith=cited
        )
    return found


@resting_on.register
def _certificate(certificate: Certificate) -> Iterable[Campaign]:
    """Those that used the equipment on a day that has lost its cover, or that were flagged."""
    equipment = Equipment.objects.prefetch_related("certificates").get(pk=certificate.equipment_id)
    uses = equipment.uses.values_list("measurement__campaign", "used_on").distinct()
    of_room = equipment.room_readings.values_list("campaign", "day")
    days = [(campaign, {day}) for campaign, day in (*uses, *of_room)]
    days += [
        (run.campaign_id, days_between(run.starts_at, run.ends_at)) for run in equipment.runs.all()
    ]
    uncovered = set(equipment.uncertified({day for _, own in days for day in own}))
    flagged = set(Submission.objects.filter(is_flagged=True).values_list("campaign", flat=True))
    touched = {key for key, own in days if own & uncovered or key in flagged}
    return [*Campaign.objects.filter(pk__in=touched), *_equipment(equipment)]


@resting_on.register
def _equipment(equipment: Equipment) -> Iterable[Campaign]:
    """The open ones that used it, because their uncertainties come from its accuracy."""
    users = equipment.uses.values("measurement__campaign")
    return Campaign.objects.filter(pk__in=users, status__in=Campaign.EDITABLE)


@resting_on.register
def _uncertainty(uncertainty: StatedUncertainty) -> Iterable[Campaign]:
    return _equipment(uncertainty.equipment)


@resting_on.register
def _recording(recording: Recording) -> Iterable[Campaign]:
    return [recording.campaign]


@resting_on.register
def _attachment(attachment: Attachment) -> Iterable[Campaign]:
    owner = find_record(attachment.owner)
    if isinstance(owner, Measurement):
        return [owner.campaign, *_campaign(owner.campaign)]
    return [owner.run.campaign] if isinstance(owner, Mount) else []
