"""The one evaluation of a programme. Open work, `verify` and reassessment all go through it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from calculations.core.ledger import Ledger
from calculations.core.programmes import Programme
from calculations.core.recordings import RecordingSummary, service_facts
from calculations.core.results import Verdict
from calculations.core.sources import CAMPAIGN, DRAWING, RECORDINGS, REFERENCE_TEST, Facts, Known
from calculations.core.steps import Step

# A step's key and a specimen's serial. The serial "" stands for the whole campaign.
TaskKey = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """Everything that was recorded about a campaign, without any result."""

    drawing: Known
    batch_size: int
    made_on: date | None
    sample_size: int
    retest_size: int | None
    reference_test: Known
    recordings: Sequence[RecordingSummary]
    # Each specimen's `sample`, `place`, `batch` and `heat`, by serial, in the campaign's order.
    specimens: Facts
    # What the technician typed.
    readings: Mapping[TaskKey, Known]
    # What `runlog.exposure` gives for each task that has been on a rig.
    runs: Mapping[TaskKey, Known]

    def open_ledger(self) -> Ledger:
        campaign = {
            "batch_size": self.batch_size,
            "made_on": self.made_on and str(self.made_on),
            "sample_size": self.sample_size,
            "retest_size": self.retest_size,
        }
        shared = {DRAWING: self.drawing, CAMPAIGN: campaign, REFERENCE_TEST: self.reference_test}
        return Ledger({**shared, RECORDINGS: service_facts(self.recordings)}, self.specimens)


class Outcome(NamedTuple):
    verdict: Verdict
    numbers: Known


# A task's result is out of date or being calculated, so no summary may be made without it.
UNSETTLED = Outcome(Verdict.INCOMPLETE, {})


@dataclass(frozen=True)
class Assessed:
    """One step for one specimen, as the evaluation finds it."""

    step: Step
    serial: str
    is_waived: bool
    # The inputs from the drawing, earlier steps and runs. None until those steps are complete.
    sourced: dict[str, Any] | None = None
    # The sourced and the typed inputs together. None while either is missing.
    inputs: dict[str, Any] | None = None
    outcome: Outcome | None = None

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict if self.outcome else Verdict.INCOMPLETE


class Assessment(NamedTuple):
    tasks: dict[TaskKey, Assessed]
    verdict: Verdict
    ledger: Ledger


def evaluate(
    programme: Programme, evidence: Evidence, judge: Callable[[Assessed], Outcome | None]
) -> Assessment:
    """Walk the programme's steps in order, and give each task its inputs.

    `judge` returns a task's outcome, or None if it has none. It may run the method, or look up a
    result that is already stored.
    """
    ledger, tasks = evidence.open_ledger(), {}
    for step in programme.steps:
        for serial in evidence.specimens if step.per_specimen else [""]:
            task = _prepare(step, serial, evidence, ledger)
            outcome = judge(task)
            if outcome is UNSETTLED:
                ledger.note_unsettled(step)
            elif outcome:
                ledger.note(
                    step, serial, {**(task.inputs or {}), **outcome.numbers}, outcome.verdict
                )
            tasks[step.key, serial] = replace(task, outcome=outcome)
    verdicts = ((task.step.key, task.verdict) for task in tasks.values() if not task.is_waived)
    return Assessment(tasks, programme.verdict(verdicts), ledger)


def _prepare(step: Step, serial: str, evidence: Evidence, ledger: Ledger) -> Assessed:
    readings, runs = (
        evidence.readings.get((step.key, serial)),
        evidence.runs.get((step.key, serial)),
    )
    is_waived = ledger.waive(step, serial, is_entered=readings is not None)
    # An optional step needs its sourced inputs, so that somebody can enter it.
    if is_waived and not step.is_optional:
        return Assessed(step, serial, is_waived)
    sourced = ledger.sourced(step, serial, runs or {})
    is_awaited = runs is None if step.rig else bool(step.typed) and readings is None
    if sourced is None or is_awaited:
        return Assessed(step, serial, is_waived, sourced)
    # An earlier version of the programme may have asked for what a source now gives.
    typed = {name: value for name, value in (readings or {}).items() if name not in sourced}
    return Assessed(step, serial, is_waived, sourced, sourced | typed)
