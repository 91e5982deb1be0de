"""Loading a campaign's records. Nearly every page and service does, so the queries are prepared."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from django.db.models import F, Max, QuerySet, prefetch_related_objects

from calculations.models import Calculation
from campaigns.models import (
    Campaign,
    Evaluation,
    InstrumentUse,
    Measurement,
    Member,
    Mount,
    Run,
    RunEntry,
)
from equipment.models import Certificate, Equipment, StatedUncertainty
from lims.models import User
from lims.prepared import give_children, give_parents, prepared

NO_CUT_OFF = datetime(9000, 1, 1, tzinfo=UTC)


def _used_in(campaign: int) -> QuerySet[InstrumentUse]:
    return InstrumentUse.objects.filter(measurement__campaign=campaign)


def _measured_in(campaign: int, until: datetime = NO_CUT_OFF) -> QuerySet[Measurement]:
    return Measurement.objects.filter(campaign=campaign, recorded_at__lte=until)


@prepared
def _members(campaign: int) -> QuerySet[Member]:
    own = Member.objects.filter(campaign=campaign, is_dropped=False)
    return own.select_related("specimen__batch")


@prepared
def _runs(campaign: int) -> QuerySet[Run]:
    own = Run.objects.filter(campaign=campaign).exclude(status=Run.Status.CANCELLED)
    return own.select_related("rig")


@prepared
def _calculations(campaign: int, until: datetime) -> QuerySet[Calculation]:
    own = Evaluation.objects.filter(campaign=campaign, calculation__requested_at__lte=until)
    newest = own.values("step", "specimen").annotate(last=Max("pk")).order_by().values("last")
    return (
        Calculation.objects.filter(evaluation__in=newest)
        .only("method_version", "inputs", "state", "error", "verdict", "numbers")
        .annotate(step=F("evaluation__step"), specimen_id=F("evaluation__specimen"))
    )


_entries = prepared(lambda pk: RunEntry.objects.filter(run__campaign=pk))
_mounts = prepared(lambda pk: Mount.objects.filter(run__campaign=pk).select_related("specimen"))
_measurements = prepared(_measured_in)
_uses = prepared(_used_in)
_people = prepared(lambda pk: User.objects.filter(pk__in=_measured_in(pk).values("recorded_by")))
_equipment = prepared(lambda pk: Equipment.objects.filter(pk__in=_used_in(pk).values("equipment")))
_certificates = prepared(
    lambda pk: Certificate.objects.filter(equipment__in=_used_in(pk).values("equipment"))
)
_uncertainties = prepared(
    lambda pk: StatedUncertainty.objects.filter(equipment__in=_used_in(pk).values("equipment"))
)


def members_of(campaign: Campaign) -> list[Member]:
    return give_parents(_members(campaign.pk), "campaign", [campaign])


def runs_of(campaign: Campaign) -> list[Run]:
    """Return the runs that were not cancelled, with their logs and specimens."""
    if runs := give_parents(_runs(campaign.pk), "campaign", [campaign]):
        give_children(runs, "entries", _entries(campaign.pk))
        give_children(runs, "mounts", _mounts(campaign.pk))
    return runs


def measurements_of(campaign: Campaign, until: datetime | None) -> list[Measurement]:
    found = give_parents(_measurements(campaign.pk, until or NO_CUT_OFF), "campaign", [campaign])
    copies = [measurement for measurement in found if measurement.shared_from_id]
    prefetch_related_objects(copies, "shared_from__campaign__batch")
    return found


def calculations_of(campaign: Campaign, until: datetime | None) -> list[Any]:
    """Return each task's newest calculation, with its `step` and `specimen_id`."""
    return _calculations(campaign.pk, until or NO_CUT_OFF)


def add_instruments(campaign: Campaign, measurements: Sequence[Measurement]) -> None:
    if measurements:
        give_parents(measurements, "recorded_by", _people(campaign.pk))
        uses = _uses(campaign.pk)
        give_parents(uses, "equipment", _equipment(campaign.pk) if uses else [])
        give_children(measurements, "uses", uses)


def add_accuracy(campaign: Campaign, instruments: Iterable[Equipment]) -> None:
    if own := list(instruments):
        give_children(own, "certificates", _certificates(campaign.pk))
        give_children(own, "uncertainties", _uncertainties(campaign.pk))
