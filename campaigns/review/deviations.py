"""Where a test departed from its method's conditions. Its approval then needs a reason."""

from collections.abc import Iterator

from calculations.core.results import Check, Doubt, Finding, Verdict
from calculations.core.text import Text, _, say
from campaigns.models import Measurement, Run
from campaigns.review.circumstances import room_out_of_limits, unauthorised_work
from campaigns.review.dates import stale_room_readings
from campaigns.review.equipment_used import uncertified, used_while_suspect
from campaigns.review.margins import unproven_passes
from campaigns.review.run_findings import run_findings
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment

DRAWING = _("Drawing")


def deviations_of(progress: Progress) -> list[Finding]:
    if progress.submission:
        return list(map(Finding.model_validate, progress.submission.deviations))
    found = [
        failed_check(task, check)
        for task in progress.tasks
        for check in (task.notable_result.deviations if task.notable_result else ())
    ]
    found += [finding for _address, finding in open_doubts(progress)]
    found += [finding for pair in progress.with_instruments for finding in unfit(*pair)]
    found += [finding for run in progress.runs for finding in _rig_shortfalls(progress, run)]
    found += [*run_findings(progress), *stale_room_readings(progress), *_replacements(progress)]
    found += [Finding(text=text) for _equipment, text in used_while_suspect(progress)]
    found += unproven_passes(progress)
    found += [*room_out_of_limits(progress), *unauthorised_work(progress)]
    # Where nothing is being approved as conforming, a lapsed certificate is reported instead.
    if progress.verdict == Verdict.FAIL:
        found += [Finding(text=text) for text in uncertified(progress).values()]
    return found


def open_doubts(progress: Progress) -> list[tuple[str, Finding]]:
    """Return the doubts about the drawing and the readings, each after the address of its page."""
    revision = progress.campaign.revision
    advice = revision.advice
    found = [
        (
            revision.product.get_absolute_url(),
            Finding(step=DRAWING, clause=one.clause, text=one.text),
        )
        for one in (advice.doubts if advice else ())
    ]
    return found + [
        (task.url, doubted(task, doubt))
        for task in progress.tasks
        for doubt in (task.notable_result.doubts if task.notable_result else ())
    ]


def doubted(task: Task, doubt: Doubt) -> Finding:
    return Finding(step=task.step.title, serial=task.serial, clause=doubt.clause, text=doubt.text)


def unfit(task: Task, measurement: Measurement) -> Iterator[Finding]:
    used = dict.fromkeys((use.need, use.equipment) for use in measurement.uses.all())
    needs = {need.key: need for need in task.step.form.instruments}
    for key, instrument in used if task.inputs else ():
        if key in needs and (
            shortfall := needs[key].shortfall(instrument.spans, task.inputs or {})
        ):
            text, clause = _of(instrument, shortfall), needs[key].clause
            yield Finding(step=task.step.title, serial=task.serial, clause=clause, text=text)


def _replacements(progress: Progress) -> Iterator[Finding]:
    message = _("Specimen {serial} was taken out of the test. {reason}")
    for member in progress.campaign.members.filter(is_dropped=True).exclude(drop_reason=""):
        yield Finding(text=say(message, serial=str(member), reason=member.drop_reason))


def _rig_shortfalls(progress: Progress, run: Run) -> Iterator[Finding]:
    """Check the rig against the regime again, as either may have been corrected since booking."""
    regimes = [
        progress.regime_of(run.work, specimen)
        for specimen in run.specimens
        if specimen in progress.specimens
    ]
    if run.log.entries and regimes and all(regimes):
        known = [regime for regime in regimes if regime]
        drive = run.work.drive(run.drive)
        frequencies = sorted(
            {entry.frequency_hz for entry in run.log.entries if entry.frequency_hz}
        )
        for shortfall in run.work.shortfalls(run.rig.spans, drive, known, frequencies):
            yield Finding(clause=run.work.clause, text=_of(run.rig, shortfall))


def _of(equipment: Equipment, shortfall: Text) -> Text:
    return say("{equipment}. {shortfall}", equipment=str(equipment), shortfall=shortfall)


def failed_check(task: Task, check: Check) -> Finding:
    return Finding(step=task.step.title, serial=task.serial, clause=check.clause, check=check)
