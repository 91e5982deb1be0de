"""The tests that used one instrument or rig since a given day."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from campaigns.models import Campaign, Measurement, RoomReading, Run
from equipment.models import Equipment
from protocols.models import Protocol
from specimens.models import Batch


@dataclass
class Reliance:
    measurements: list[Measurement] = field(default_factory=list)
    room_readings: list[RoomReading] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    protocols: list[Protocol] = field(default_factory=list)
    # The affected protocol that this test was judged against, if it used nothing itself.
    through: str = ""


def last_good_day(equipment: Equipment) -> date | None:
    """Return the last day on which a certificate or a check found the equipment accurate."""
    if failure := equipment.open_failure:
        return failure.last_good_day
    return max(equipment.good_days, default=None)


def trace(equipment: Equipment, since: date) -> dict[Campaign, Reliance]:
    found: dict[Campaign, Reliance] = defaultdict(Reliance)
    related = ("campaign__batch", "campaign__revision__product")
    used = Measurement.objects.filter(uses__equipment=equipment, uses__used_on__gte=since)
    for measurement in used.distinct().select_related(*related, "specimen"):
        found[measurement.campaign].measurements.append(measurement)
    of_room = equipment.room_readings.filter(day__gte=since, is_struck=False)
    for reading in of_room.select_related(*related):
        found[reading.campaign].room_readings.append(reading)
    runs = equipment.runs.filter(status__in=(*Run.UNDER_WAY, Run.Status.ENDED))
    over_before = runs.filter(status=Run.Status.ENDED, ends_at__date__lt=since)
    for run in runs.exclude(pk__in=over_before).select_related(*related):
        found[run.campaign].runs.append(run)

    issued = Protocol.objects.filter(status__in=Protocol.EVER_ISSUED).defer("data").order_by("pk")
    numbers = set(issued.filter(campaign__in=list(found)).values_list("number", flat=True))
    later = Campaign.objects.filter(
        revision__product__in={one.revision.product_id for one in found}
    )
    for campaign in later.exclude(basis={}).select_related("batch", "revision__product"):
        if campaign.basis.get("protocol") in numbers and campaign not in found:
            found[campaign].through = campaign.basis["protocol"]
    by_key = {campaign.pk: reliance for campaign, reliance in found.items()}
    for protocol in issued.filter(campaign__in=by_key):
        by_key[protocol.campaign_id].protocols.append(protocol)
    return dict(sorted(found.items(), key=lambda item: -item[0].pk))


def released_batches(reliances: dict[Campaign, Reliance]) -> list[Batch]:
    batches = dict.fromkeys(campaign.batch for campaign in reliances)
    return [batch for batch in batches if batch.status == Batch.Status.ACCEPTED]
