"""What a reviewer must see: deviations, corrected failures, and what stops a submission."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.core.results import Check, Result, Verdict
from calculations.core.text import Frozen, Text, say
from calculations.wording import words
from campaigns.models import Campaign, Measurement, Run, RunEntry
from campaigns.progress import Progress, Slot, State
from equipment.models import Equipment
from lims.models import TrailEntry
from lims.trail import reading


class Finding(Frozen):
    """A check that did not hold, or a sentence, and where it was found."""

    step: str = ""
    serial: str = ""
    clause: str = ""
    check: Check | None = None
    text: Text | None = None


@dataclass(frozen=True)
class Obstacle:
    message: str
    url: str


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
    for slot in progress.slots:
        if measurement := slot.measurement:
            for instrument in measurement.instruments.values():
                days[instrument].add(measurement.measured_on)
    return days


def uncertified(progress: Progress) -> dict[Equipment, Text]:
    message = gettext_noop("{equipment} had no valid certificate on {day}.")
    return {
        equipment: say(message, equipment=str(equipment), day=gaps[0])
        for equipment, days in days_of_use(progress).items()
        if (gaps := equipment.uncertified(days))
    }


def deviations(progress: Progress) -> list[Finding]:
    found = [finding for slot in progress.slots for finding in _deviations_at(slot)]
    found += [finding for run in progress.runs for finding in _rig_shortfalls(progress, run)]
    # Where nothing is being approved as conforming, a lapsed certificate is reported instead.
    if progress.verdict == Verdict.FAIL:
        found += [Finding(text=text) for text in uncertified(progress).values()]
    return found


def _deviations_at(slot: Slot) -> Iterator[Finding]:
    yield from (_about(slot, check) for check in (slot.result.deviations if slot.result else ()))
    if slot.measurement and slot.inputs:
        for need in slot.step.needs:
            instrument = slot.measurement.instruments.get(need.key)
            if instrument and (shortfall := need.shortfall(instrument.spans, slot.inputs)):
                text = _of(instrument, shortfall)
                yield Finding(
                    step=slot.step.title, serial=slot.serial, clause=need.clause, text=text
                )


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
    for slot in progress.slots:
        known = [check.label for check in _breaches(slot.result)]
        for calculation in reversed(slot.calculations):
            for check in _breaches(calculation.result):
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


def obstacles(progress: Progress) -> Iterator[Obstacle]:
    """What must be put right before a protocol can be made, with where to do it."""
    campaign, has_failed = progress.campaign, progress.verdict == Verdict.FAIL
    for slot in progress.slots:
        # After a failure, the other specimens' remaining steps could change nothing.
        is_optional = has_failed and slot.specimen is not None
        if slot.state == State.DONE:
            is_open = slot.verdict == Verdict.INCOMPLETE and not is_optional
        else:
            is_open = not (is_optional and slot.state in (State.TO_DO, State.BLOCKED, State.FAILED))
        if is_open and slot.state != State.BLOCKED and not slot.unfinished_run:
            state = _("Incomplete") if slot.state == State.DONE else slot.state.label
            place = ", ".join(filter(None, (words(slot.step.title), slot.serial)))
            yield Obstacle(f"{place}: {state.lower()}.", slot.url)
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            yield Obstacle(_("%(run)s has not ended.") % {"run": run}, run.get_absolute_url())
    if not campaign.batch.is_accepted_by_maker:
        message = _("The batch lacks the maker's QC acceptance, with its date.")
        yield Obstacle(message, reverse("specimens:edit_batch", args=[campaign.batch_id]))
    if not has_failed:
        for equipment, text in uncertified(progress).items():
            yield Obstacle(words(text), equipment.get_absolute_url())
