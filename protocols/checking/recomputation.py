"""Computing a snapshot's results again: to reproduce them, or to judge them by today's methods."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from calculations.core.evaluation import Assessed, Assessment, Evidence, Outcome, TaskKey, evaluate
from calculations.core.inputs import RefusedError
from calculations.core.results import Finding, Result, Verdict
from calculations.core.runlog import exposure
from calculations.core.stand_ins import MissingProgramme
from calculations.core.text import _, say
from calculations.core.uncertainty.budgets import UncertainResult
from calculations.core.uncertainty.carrying import carried
from calculations.core.uncertainty.influences import Influence
from calculations.presentation.wording import words
from lims.hashing import canonical
from protocols.checking import differences
from protocols.snapshot import Snapshot


class Version(NamedTuple):
    """The version of a programme or a method that made a protocol, and today's."""

    name: str
    then: int
    now: int


class Today(NamedTuple):
    verdict: Verdict
    differences: list[Finding]


def evidence_of(snapshot: Snapshot) -> Evidence:
    """Return what was recorded, for today's programme to evaluate again."""
    contents, steps = snapshot.contents, {step.key: step for step in snapshot.get_programme().steps}
    logs = defaultdict(list)
    for run in contents.runs:
        for serial in run.serials:
            logs[run.step, serial].append(run.log)
    return Evidence(
        drawing=contents.subject.drawing,
        batch_size=contents.subject.batch_size,
        made_on=contents.subject.made_on,
        sample_size=contents.sampling.size,
        retest_size=contents.sampling.retest_size,
        reference_test=contents.basis,
        recordings=contents.recordings,
        specimens=contents.specimens,
        readings={
            (task.step, task.serial): task.readings_for(steps[task.step])
            for task in contents.steps
            if task.step in steps and (task.inputs is not None or task.measured_on)
        },
        runs={key: exposure(own, key[1]) for key, own in logs.items()},
    )


def changed_versions(snapshot: Snapshot) -> list[Version]:
    programme, known = snapshot.get_programme(), snapshot.get_methods()
    found = [Version(f"programme {programme.key}", snapshot.programme_version, programme.version)]
    found += [
        Version(f"method {task.method}", task.method_version, known[task.method].version)
        for task in snapshot.contents.steps
        if task.result and task.method in known
    ]
    return [version for version in dict.fromkeys(found) if version.then != version.now]


def result_faults(snapshot: Snapshot) -> Iterator[str]:
    """Yield what does not hold, as far as today's versions are the ones that made the protocol."""
    if isinstance(snapshot.get_programme(), MissingProgramme):
        needed = f"the package {snapshot.package}" if snapshot.package else "a later release"
        lack = f"{needed}, which has the standard {snapshot.standard}"
        yield f"Its signatures hold, but its results cannot be checked without {lack}."
        return
    if snapshot.edition and snapshot.edition.key != snapshot.programme:
        yield "The embedded definition is not the one that the test followed."
    known = snapshot.get_methods()
    for name, then, now in changed_versions(snapshot):
        if not 1 <= then < now:
            yield f"It names version {then} of {name}, which this release of Ressora does not know."
    if snapshot.programme_version == snapshot.get_programme().version:
        yield from _programme_faults(snapshot)
    spreads: dict[TaskKey, list[Influence]] = {}
    for task in snapshot.contents.steps:
        place = " of specimen ".join(filter(None, (task.method, task.serial)))
        if (method := known.get(task.method)) is None:
            yield f"This release of Ressora does not know the method {task.method}."
        elif task.result and task.method_version == method.version:
            try:
                found = method.run(task.inputs, task.influences)
            except RefusedError:
                yield f"The result of {place} does not hold: its inputs are impossible."
                continue
            for text in differences.in_any_detail(task.result, found):
                yield f"The result of {place} does not hold: {words(text)}."
            if isinstance(found, UncertainResult):
                spreads[task.step, task.serial] = found.spread
    if not changed_versions(snapshot):
        yield from _carrying_faults(snapshot, spreads)


def _carrying_faults(snapshot: Snapshot, spreads: dict[TaskKey, list[Influence]]) -> Iterator[str]:
    """Check that each step took the errors that the earlier steps pass on."""

    def spread_of(step: str, serial: str) -> list[Influence]:
        return spreads.get((step, serial)) or spreads.get((step, ""), [])

    found = _as_stated(snapshot)
    for own in snapshot.contents.steps:
        if own.result and (task := found.tasks.get((own.step, own.serial))):
            taken = [one for one in own.influences if not one.key.startswith(f"{own.step}/")]
            expected = carried(task.step, task.serial, found.ledger, spread_of)
            if not differences.are_same_errors(taken, expected):
                yield f"{own.method}: the errors of its inputs are not what the earlier steps give."


def _as_stated(snapshot: Snapshot) -> Assessment:
    """Evaluate the programme with the results that the snapshot states."""
    results = {(task.step, task.serial): task.result for task in snapshot.contents.steps}

    def stated_outcome(task: Assessed) -> Outcome | None:
        result = results.get((task.step.key, task.serial))
        return Outcome(result.verdict, result.numbers) if result else None

    return evaluate(snapshot.get_programme(), evidence_of(snapshot), stated_outcome)


def _programme_faults(snapshot: Snapshot) -> Iterator[str]:
    """Check that every step is there, with the inputs that the drawing, steps and logs give."""
    stated = {(task.step, task.serial): task for task in snapshot.contents.steps}
    found = _as_stated(snapshot)
    for (step, serial), task in found.tasks.items():
        if (own := stated.get((step, serial))) is None:
            yield f"The step {step} {serial and f'of specimen {serial} '}is missing."
        elif own.is_waived != task.is_waived:
            yield f"{own.method}: the earlier records disagree on whether this step is needed."
        elif own.result:
            given, expected = own.inputs or {}, task.inputs or {}
            for name in sorted({*given, *expected}):
                if canonical(given.get(name)) != canonical(expected.get(name)):
                    yield f"{own.method}: {name} is not what the earlier records say."
    if found.verdict != snapshot.contents.verdict:
        yield f"The verdict is {snapshot.contents.verdict}, but its steps give {found.verdict}."


def judge_today(snapshot: Snapshot) -> Today:
    """Evaluate the protocol's readings with today's programme and methods."""
    stated = {(task.step, task.serial): task for task in snapshot.contents.steps}
    found: list[Finding] = []

    def run_method(task: Assessed) -> Outcome | None:
        own, result, texts = stated.get((task.step.key, task.serial)), None, []
        if task.inputs is not None and not task.is_waived:
            result = _run(task)
            if own and own.result:
                refusal = say(_("the readings are refused as impossible"))
                texts = list(differences.in_judgement(own.result, result)) if result else [refusal]
        elif not task.is_waived and (own is None or own.is_waived):
            texts = [say(_("this step is required now, and was not carried out"))]
        found.extend(Finding(step=task.step.title, serial=task.serial, text=one) for one in texts)
        return Outcome(result.verdict, result.numbers) if result else None

    verdict = evaluate(snapshot.get_programme(), evidence_of(snapshot), run_method).verdict
    if verdict != snapshot.contents.verdict:
        found.insert(0, Finding(text=differences.of_verdicts(snapshot.contents.verdict, verdict)))
    return Today(verdict, found)


def _run(task: Assessed) -> Result | None:
    try:
        return task.step.method.run(task.inputs)
    except RefusedError:
        return None
