"""What a reviewer must see: deviations, lapsed certificates and corrected failures."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.ranges import Quantity
from calculations.core.results import Check, Result, Verdict
from calculations.core.text import Frozen, Text, say
from campaigns.models import Campaign, Measurement, Run, RunEntry
from campaigns.progress import Progress
from campaigns.slots import Slot, State
from equipment.models import Certificate, Equipment
from lims.models import TrailEntry
from lims.trail import reading


class Finding(Frozen):
    """A check that did not hold, or a sentence, and where it was found."""

    step: str = ""
    serial: str = ""
    clause: str = ""
    check: Check | None = None
    text: Text | None = None


def days_between(first: datetime, last: datetime) -> set[date]:
    start, end = timezone.localdate(first), timezone.localdate(last)
    return {start + timedelta(days=offset) for offset in range((end - start).days + 1)}


def days_of_use(progress: Progress) -> dict[Equipment, set[date]]:
    days: dict[Equipment, set[date]] = defaultdict(set)
    for run in progress.runs:
        for stretch in run.log.stretches():
            if stretch.cycles:
                days[run.rig] |= days_between(stretch.first.at, stretch.last.at)
        if run.log.entries:
            days[run.rig].add(timezone.localdate(run.starts_at))
    for _slot, measurement in progress.with_instruments:
        for use in measurement.uses.all():
            days[use.equipment].add(use.used_on)
    prefetch_related_objects(list(days), "certificates")
    return days


def certificates_used(progress: Progress) -> list[Certificate]:
    """Those that were in force on the days of use."""
    uses = days_of_use(progress).items()
    found = (equipment.certificate_on(day) for equipment, days in uses for day in sorted(days))
    return list(dict.fromkeys(filter(None, found)))


def uncertified(progress: Progress) -> dict[Equipment, Text]:
    message = gettext_noop("{equipment} had no valid certificate on {day}.")
    return {
        equipment: say(message, equipment=str(equipment), day=gaps[0])
        for equipment, days in days_of_use(progress).items()
        if (gaps := equipment.uncertified(days))
    }


def unmeasurable(progress: Progress) -> list[Quantity]:
    """What the steps that are still to do ask for, and no instrument in service measures."""
    slots = progress.in_state(State.TO_DO) if progress.campaign.is_editable else ()
    wanted = {need.quantity for slot in slots for need in slot.step.needs_for(slot.sourced or {})}
    owned = Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT, in_service=True).only("ranges")
    return sorted(one for one in wanted if not any(tool.measures(one) for tool in owned))


def deviations(progress: Progress) -> list[Finding]:
    found = [
        _about(slot, check)
        for slot in progress.slots
        for check in (slot.result.deviations if slot.result else ())
    ]
    found += [finding for pair in progress.with_instruments for finding in unfit(*pair)]
    found += [finding for run in progress.runs for finding in _rig_shortfalls(progress, run)]
    found += [
        Finding(step=progress.plan.step(run.step).title, clause=run.work.clause, text=text)
        for run in progress.runs
        for text in map(Text.model_validate, run.strays)
    ]
    # Where nothing is being approved as conforming, a lapsed certificate is reported instead.
    if progress.verdict == Verdict.FAIL:
        found += [Finding(text=text) for text in uncertified(progress).values()]
    return found


def unfit(slot: Slot, measurement: Measurement) -> Iterator[Finding]:
    used = dict.fromkeys((use.need, use.equipment) for use in measurement.uses.all())
    needs = {need.key: need for need in slot.step.needs}
    for key, instrument in used if slot.inputs else ():
        if shortfall := needs[key].shortfall(instrument.spans, slot.inputs or {}):
            text, clause = _of(instrument, shortfall), needs[key].clause
            yield Finding(step=slot.step.title, serial=slot.serial, clause=clause, text=text)


def _rig_shortfalls(progress: Progress, run: Run) -> Iterator[Finding]:
    """The rig was fit when booked, but the regime or its ranges may have been corrected since."""
    regimes = [progress.regime_of(run.work, specimen) for specimen in run.specimens]
    if run.log.entries and all(regimes):
        known = [regime for regime in regimes if regime]
        drive = run.work.drive(run.drive)
        frequencies = sorted(
            {entry.frequency_hz for entry in run.log.entries if entry.frequency_hz}
        )
        for shortfall in run.work.shortfalls(run.rig.spans, drive, known, frequencies):
            yield Finding(clause=run.work.clause, text=_of(run.rig, shortfall))


def _of(equipment: Equipment, shortfall: Text) -> Text:
    return say("{equipment}. {shortfall}", equipment=str(equipment), shortfall=shortfall)


def _about(slot: Slot, check: Check) -> Finding:
    return Finding(step=slot.step.title, serial=slot.serial, clause=check.clause, check=check)


def corrected_failures(progress: Progress) -> Iterator[Finding]:
    """Failures and deviations that an earlier version had and the present one has not."""
    results = defaultdict(list)
    for evaluation in progress.campaign.evaluations.select_related("calculation").reverse():
        results[evaluation.step, evaluation.specimen_id].append(evaluation.calculation.result)
    for slot in progress.slots:
        known = [check.label for check in _breaches(slot.result)]
        # A step that sums others up changes as results arrive, which corrects nothing.
        key = slot.step.key, slot.specimen.pk if slot.specimen else None
        for result in () if slot.step.collects else results[key]:
            for check in _breaches(result):
                if check.label not in known:
                    known.append(check.label)
                    yield _about(slot, check)


def corrections(campaign: Campaign) -> list[reading.Line]:
    """The trail's entries for readings that were corrected or struck out."""
    subjects = [record.reference for record in (campaign, *campaign.runs.all())]
    entries = TrailEntry.objects.filter(subject__in=subjects).exclude(reason="").order_by("number")
    lines = reading.lines(entries.select_related("actor"))
    return [line for line in lines if isinstance(line.record, Measurement | RunEntry)]


def _breaches(result: Result | None) -> list[Check]:
    checks = result.checks if result else []
    return [check for check in checks if check.is_deviation or check.verdict == Verdict.FAIL]
