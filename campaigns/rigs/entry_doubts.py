"""What is doubtful about the readings of a log entry, before the entry is recorded."""

from collections.abc import Iterator, Sequence

from calculations.core.inputs import RefusedError
from calculations.core.results import Breach, Result
from calculations.core.runlog import Entry, Kind, Log, exposure
from calculations.core.text import Text, _, say
from calculations.presentation.wording import limit_of
from campaigns.models import Run, RunEntry
from campaigns.state.progress import Progress
from specimens.models import Specimen

OFF_REGIME = {
    Breach.INCOMPLETE: _("The regime needs {range}. A milder test cannot pass."),
    Breach.DEVIATION: _("The regime needs {range}. A harsher test is a deviation."),
}


def doubts_about(
    run: Run, entry: Entry, correcting: RunEntry | None = None
) -> Iterator[tuple[str, str, Text]]:
    """Yield a specimen's key, the name of its reading, and the reason to doubt that reading."""
    progress = Progress(run.campaign)
    kept = [one.as_logged() for one in run.standing_entries if one != correcting]
    log = Log([*kept, entry], run.log.specimens)
    if log.entries[0].kind != Kind.START:
        return
    for specimen in run.specimens:
        key = str(specimen.pk)
        if entry.readings.get(key) and specimen in progress.specimens:
            for name, reason in _of_specimen(progress, run, log, entry, specimen):
                yield key, name, reason


def _of_specimen(
    progress: Progress, run: Run, log: Log, entry: Entry, specimen: Specimen
) -> Iterator[tuple[str, Text]]:
    """Run the step's own method as if the entry were already in the log."""
    task, key = progress.task(run.step, specimen), str(specimen.pk)
    facts = exposure([log, *(other.log for other in task.started_runs if other != run)], key)
    inputs = progress.ledger.sourced(task.step, task.serial, facts)
    table = "settings" if entry.kind == Kind.START else "observations"
    rows: Sequence[dict[str, str]] = facts[table]
    own = [n for n, row in enumerate(rows) if entry.readings[key].items() <= row.items()]
    if inputs is None or not own:
        return
    try:
        remarks = list(_remarks(task.step.method.run(inputs)))
    except RefusedError as refusal:
        remarks = [(problem.field, problem.message) for problem in refusal.problems]
    for path, reason in remarks:
        row, _dot, name = path.rpartition(".")
        if row == f"{table}.{own[-1]}":
            yield name, reason


def _remarks(result: Result) -> Iterator[tuple[str, Text]]:
    yield from ((doubt.field, doubt.reason) for doubt in result.doubts)
    for check in result.checks:
        is_setting = check.field.startswith("settings.") and check.breach in OFF_REGIME
        if is_setting and check.passed is False:
            yield check.field, say(OFF_REGIME[check.breach], range=limit_of(check))
