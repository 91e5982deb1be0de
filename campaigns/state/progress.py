"""Where a campaign stands: its programme's evaluation, joined to the stored records."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from typing import Any

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.entries import Repeat
from calculations.core.evaluation import UNSETTLED, Assessed, Evidence, Outcome, evaluate
from calculations.core.results import Verdict
from calculations.core.rigs import RigRun
from calculations.core.runlog import exposure
from calculations.core.stand_ins import MissingProgramme, Stored
from calculations.models import Calculation
from campaigns.models import Campaign, Measurement, Member, RoomReading, Run, Submission
from campaigns.state import loading
from campaigns.state.disputes import Dispute, dispute_of
from campaigns.state.results import StoredResults
from campaigns.state.tasks import State, Task
from lims.models import Job
from specimens.models import Specimen


def _stored_steps(campaign: Campaign) -> Iterator[Stored]:
    for one in campaign.evaluations.select_related("calculation").defer("calculation__output"):
        yield Stored(
            one.step, one.calculation.method, bool(one.specimen_id), one.calculation.inputs
        )


class Progress:
    """Open work is evaluated by today's programme. Submitted work is shown as it was submitted."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.programme = campaign, campaign.get_programme()
        if isinstance(self.programme, MissingProgramme):
            self.programme = self.programme.with_steps_of(_stored_steps(campaign))
        self.submission = Submission.objects.get(campaign=campaign) if campaign.is_frozen else None
        if self.submission:
            steps = (step for step in self.programme.steps if step.key in self.submission.states)
            self.programme = replace(self.programme, steps=tuple(steps))
        self.members = loading.members_of(campaign)
        self.specimens = [member.specimen for member in self.members]
        self.standings = {campaign.name_of(one.specimen): one.standing for one in self.members}
        self._places = {"": 0} | {serial: place for place, serial in enumerate(self.standings)}
        self.runs = loading.runs_of(campaign)
        self.recordings = campaign.recordings.current() if self.programme.recorded_under else []
        self.tasks = self._load_tasks()
        self._by_key = {(task.step.key, task.serial): task for task in self.tasks}
        assessment = evaluate(self.programme, self.evidence, self._stored_outcome)
        self.ledger = assessment.ledger
        self.verdict = Verdict(campaign.verdict) if self.submission else assessment.verdict
        if self.verdict == Verdict.PASS and not self.submission and self.open_disputes:
            self.verdict = Verdict.INCOMPLETE

    def _load_tasks(self) -> list[Task]:
        campaign, measurements = self.campaign, defaultdict(list)
        runs: dict[tuple[str, int | None], list[Run]] = defaultdict(list)
        cut_off_at = self.submission.cut_off_at if self.submission else None
        for measurement in loading.measurements_of(campaign, cut_off_at):
            measurements[measurement.step, measurement.specimen_id].append(measurement)
        for run in self.runs:
            for specimen in run.specimens:
                runs[run.step, specimen.pk].append(run)
        current = loading.calculations_of(campaign, cut_off_at)
        calculations = {(one.step, one.specimen_id): one for one in current}
        results = StoredResults(calculations.values())
        return [
            Task(campaign, step, one, measurements[key], calculations.get(key), runs[key], results)
            for step in self.programme.steps
            for one in (self.specimens if step.per_specimen else [None])
            for key in [(step.key, one.pk if one else None)]
        ]

    @cached_property
    def evidence(self) -> Evidence:
        campaign, tasks = self.campaign, self._by_key.items()
        return Evidence(
            drawing=campaign.revision.drawing,
            batch_size=campaign.batch.size,
            made_on=campaign.batch.made_on,
            sample_size=campaign.sample_size,
            retest_size=campaign.retest_size,
            reference_test=campaign.basis,
            recordings=[one.summary for one in self.recordings if one.counted],
            specimens=self.standings,
            readings={key: task.measurement.readings for key, task in tasks if task.measurement},
            runs={
                key: exposure([run.log for run in task.started_runs], str(task.specimen.pk))
                for key, task in tasks
                if task.specimen and task.started_runs
            },
        )

    def _stored_outcome(self, assessed: Assessed) -> Outcome | None:
        task = self._by_key[assessed.step.key, assessed.serial]
        if self.submission:
            task.restore(State(self.submission.states[task.step.key][self._places[task.serial]]))
        elif isinstance(self.programme, MissingProgramme):
            is_done = task.calculation and task.calculation.state == Job.State.DONE
            task.restore(State.DONE if is_done else State.BLOCKED)
        else:
            task.assess(assessed)
        if task.calculation and task.is_done:
            return Outcome(task.verdict, task.calculation.numbers)
        return UNSETTLED if task.state in (State.STALE, State.PENDING, State.FAILED) else None

    @cached_property
    def with_instruments(self) -> list[tuple[Task, Measurement]]:
        """The current measurements, with their instruments loaded."""
        found = [
            (task, task.measurement)
            for task in self.tasks
            if task.measurement and not task.is_waived
        ]
        loading.add_instruments(self.campaign, [measurement for _task, measurement in found])
        return found

    @property
    def conformity(self) -> Conformity:
        """Return the verdict as the campaign's decision rule states it."""
        results = filter(None, (task.notable_result for task in self.tasks))
        checks = (check for result in results for check in result.all_checks)
        return DecisionRule(self.campaign.decision_rule).state(self.verdict, checks)

    @cached_property
    def disputes(self) -> list[Dispute]:
        return list(filter(None, map(dispute_of, self.runs)))

    @property
    def open_disputes(self) -> list[Dispute]:
        return [dispute for dispute in self.disputes if not dispute.is_settled]

    @cached_property
    def room_readings(self) -> list[RoomReading]:
        readings = self.campaign.room_readings.filter(is_struck=False)
        if cut_off_at := self.submission and self.submission.cut_off_at:
            readings = readings.filter(recorded_at__lte=cut_off_at)
        return list(readings.select_related("instrument", "recorded_by"))

    @property
    def void_runs(self) -> list[tuple[Member, Task]]:
        """Return the specimens that keep the test from a verdict by having run too mildly."""
        members = {member.specimen: member for member in self.members}
        return [
            (members[task.specimen], task)
            for task in self.tasks
            if task.specimen
            and task.is_open(has_failed=self.verdict == Verdict.FAIL)
            and task.ran_too_mildly
        ]

    def task(self, step: str, specimen: Specimen | None = None) -> Task:
        return self._by_specimen.get((step, specimen)) or self._by_specimen[step, None]

    @cached_property
    def _by_specimen(self) -> dict[tuple[str, Specimen | None], Task]:
        return {(task.step.key, task.specimen): task for task in self.tasks}

    def find(self, key: str) -> Task | None:
        return next((task for task in self.tasks if task.key == key), None)

    def of_step(self, step: str) -> list[Task]:
        return [task for task in self.tasks if task.step.key == step]

    def due(self, step: str) -> list[Task]:
        """Return the step's tasks, without the waived ones."""
        return [task for task in self.of_step(step) if not task.is_waived]

    def in_state(self, *states: State) -> list[Task]:
        return [task for task in self.tasks if task.state in states]

    def leading_to(self, task: Task) -> list[Task]:
        """Return the tasks before this one, for the same specimen or for the whole campaign."""
        earlier = takewhile(lambda other: other.step is not task.step, self.tasks)
        return [other for other in earlier if other.specimen in (task.specimen, None)]

    def regime_of(self, work: RigRun, specimen: Specimen) -> dict[str, Any] | None:
        return self.task(work.regime_step, specimen).facts

    def base_cycles(self, work: RigRun) -> int:
        """Return how many cycles a run is meant to last, or 0 while that is not yet known."""
        return int(self.ledger.read({"target": work.cycles}).get("target", 0))

    def suggestions(self, task: Task) -> dict[str, Any]:
        """Return the values that the task's empty form starts from."""
        step, prefill = task.step, task.step.form.prefill
        if isinstance(prefill, Repeat):
            product = self.campaign.revision.product
            earlier = Measurement.objects.filter(campaign__revision__product=product, step=step.key)
            return earlier.values_list("readings", flat=True).last() or {}
        if prefill is None or task.sourced is None:
            return {}
        return prefill.function(task.sourced | self.ledger.read(prefill.hints, task.serial))

    @property
    def specimens_have_changed(self) -> bool:
        """Whether a specimen's serial, batch or heat was corrected after the submission."""
        return bool(self.submission and self.submission.standings != self.standings)

    @property
    def last_verdicts(self) -> set[str]:
        """Return each task's last known verdict, even if out of date: a correction hides none."""
        return {task.calculation.verdict for task in self.tasks if task.calculation}

    @property
    def awaited(self) -> Calculation | None:
        """Return the last of the calculations that are under way."""
        return next((task.calculation for task in reversed(self.in_state(State.PENDING))), None)

    @property
    def is_calculating(self) -> bool:
        return bool(self.in_state(State.PENDING))
