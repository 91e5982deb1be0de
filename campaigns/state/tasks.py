"""A task is one step for one specimen: its readings, runs, calculation and state."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.evaluation import Assessed
from calculations.core.results import Result, Verdict
from calculations.core.steps import Counts, EvenAfterFailure, Step
from calculations.models import Calculation
from campaigns.models import Campaign, Measurement, OutsideReport, Run
from campaigns.state.results import StoredResults
from lims.hashing import canonical
from lims.models import Job
from specimens.models import Specimen

ROW_MARK = "--"


class State(models.TextChoices):
    BLOCKED = "blocked", _("After the earlier steps")
    TO_DO = "to_do", _("To do")
    PENDING = "pending", _("Calculating")
    FAILED = "failed", _("Calculation failed")
    STALE = "stale", _("Out of date")
    DONE = "done", _("Done")
    WAIVED = "waived", _("Not needed")


@dataclass
class Task:
    campaign: Campaign
    step: Step
    # None if the step is for the campaign as a whole.
    specimen: Specimen | None
    measurements: list[Measurement]
    calculation: Calculation | None
    runs: list[Run]
    # Those of all the campaign's tasks, loaded at once when one is first needed.
    results: StoredResults
    state: State = State.BLOCKED
    # As in `Assessed`.
    sourced: dict[str, Any] | None = None
    inputs: dict[str, Any] | None = None

    def assess(self, found: Assessed) -> None:
        """Take the inputs that open work has now, and compare the stored calculation with them."""
        self.sourced, self.inputs, calculation = found.sourced, found.inputs, self.calculation
        if found.is_waived:
            self.state = State.WAIVED
        elif self.awaits_technician or (self.sourced is None and not calculation):
            self.state = State.BLOCKED if self.sourced is None else State.TO_DO
        elif not calculation or not are_alike(calculation.inputs, self.inputs):
            self.state = State.STALE
        elif calculation.method_version != self.step.method.version:
            self.state = State.PENDING if calculation.state == Job.State.PENDING else State.STALE
        else:
            self.state = State(calculation.state)

    def restore(self, submitted: State) -> None:
        """Take the state and the inputs that the task was submitted with."""
        self.state = submitted
        if self.calculation and self.is_done:
            self.inputs, typed = self.calculation.inputs, self.readings
            self.sourced = {name: own for name, own in self.inputs.items() if name not in typed}

    @property
    def is_conditional_pass(self) -> bool:
        checks = self.notable_result.all_checks if self.notable_result else ()
        stated = DecisionRule(self.campaign.decision_rule).state(Verdict.PASS, checks)
        return self.verdict == Verdict.PASS and stated is Conformity.CONDITIONAL_PASS

    @property
    def is_waived(self) -> bool:
        return self.state == State.WAIVED

    @property
    def readings(self) -> dict[str, Any]:
        return self.measurement.readings if self.measurement else {}

    @property
    def key(self) -> str:
        return f"{self.step.key}-{self.specimen.pk}" if self.specimen else self.step.key

    @cached_property
    def serial(self) -> str:
        return self.campaign.name_of(self.specimen) if self.specimen else ""

    @property
    def outside_reports(self) -> list[OutsideReport]:
        """Return the reports of outside laboratories that give this step's results."""
        return [one for one in self.campaign.outside_reports.all() if self.step.key in one.steps]

    @property
    def url(self) -> str:
        return reverse("campaigns:step", args=[self.campaign.pk, self.key])

    @property
    def entry_key(self) -> str:
        """Return the key of the task's form. All specimens of a sheet share one form."""
        if self.step.is_typed_by_rows:
            return self.row_key(len(self.rows) + 1)
        return self.step.key if self.step.is_sheet else self.key

    def row_key(self, number: int) -> str:
        return f"{self.key}{ROW_MARK}{number}"

    def row_url(self, number: int) -> str:
        return reverse("campaigns:measure", args=[self.campaign.pk, self.row_key(number)])

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows so far, if the step is typed a row at a time."""
        return list(self.readings.get(self.step.typed[0].name, ()))

    @property
    def entry_url(self) -> str:
        return reverse("campaigns:measure", args=[self.campaign.pk, self.entry_key])

    @cached_property
    def measurement(self) -> Measurement | None:
        return next((one for one in self.measurements[-1:] if not one.is_of_another_heat), None)

    @property
    def started_runs(self) -> list[Run]:
        return [run for run in self.runs if run.log.entries]

    @property
    def cycles_run(self) -> int:
        key = str(self.specimen and self.specimen.pk)
        return sum(run.log.as_seen_by(key).cycles for run in self.started_runs)

    @property
    def unfinished_run(self) -> Run | None:
        return next((run for run in self.runs if run.status in Run.UNFINISHED), None)

    @property
    def is_broken(self) -> bool:
        return any(
            run.log.fracture_of(str(self.specimen and self.specimen.pk)) for run in self.runs
        )

    @property
    def ran_too_mildly(self) -> bool:
        """Whether the rig was set below the regime, which no further cycles can make up for."""
        result = self.result if self.step.rig else None
        return bool(result and any(check.is_too_mild for check in result.checks))

    @property
    def can_be_booked(self) -> bool:
        is_ready = bool(self.step.rig) and self.sourced is not None
        return is_ready and not self.unfinished_run and not self.is_broken

    @property
    def awaits_technician(self) -> bool:
        if self.step.rig:
            return not self.started_runs
        return bool(self.step.typed) and not self.measurement

    def is_open(self, *, has_failed: bool) -> bool:
        """Return whether the task needs work. A blocked task only waits for another that does."""
        step = self.step
        is_moot = has_failed and not isinstance(step.when, EvenAfterFailure)
        if self.is_done:
            is_undecided = self.verdict in (Verdict.INCOMPLETE, Verdict.RETEST)
            return is_undecided and not self._is_left_to_summary and not is_moot
        if self.state in (State.TO_DO, State.FAILED):
            return not is_moot
        return self.state in (State.STALE, State.PENDING) and not (is_moot and step.collects)

    @property
    def _is_left_to_summary(self) -> bool:
        """Whether a later step judges even an incomplete result, like a fracture in a mild run."""
        if self.step.counts is Counts.IN_SUMMARY:
            return self.is_broken and self.ran_too_mildly
        return self.step.counts is Counts.IN_SUMMARY_AS_IS

    @property
    def lacks_files(self) -> bool:
        wanted, measurement = self.step.form.files, None if self.is_waived else self.measurement
        return bool(wanted and wanted.is_required and measurement and not measurement.files)

    @property
    def may_be_added_to(self) -> bool:
        """Whether further readings complete the task. Otherwise they are a correction."""
        is_gradual = self.step.is_sheet or self.step.is_typed_by_rows
        return is_gradual or (self.is_done and self.verdict == Verdict.INCOMPLETE)

    @property
    def is_done(self) -> bool:
        return self.state == State.DONE

    @property
    def result(self) -> Result | None:
        return self.results[self.calculation.pk] if self.calculation and self.is_done else None

    @property
    def notable_result(self) -> Result | None:
        """Return the result unless it is a plain pass, which a search for trouble need not read."""
        if not self.calculation or not self.is_done or self.calculation.pk in self.results.plain:
            return None
        return self.result

    @property
    def verdict(self) -> Verdict:
        return Verdict(
            self.calculation.verdict if self.calculation and self.is_done else "incomplete"
        )

    @property
    def figures(self) -> dict[str, Any]:
        """The inputs and the values, by name."""
        if not (self.calculation and self.is_done):
            return {}
        return {**(self.inputs or {}), **self.calculation.numbers}

    @property
    def facts(self) -> dict[str, Any] | None:
        """What later steps may take from this one, once it is complete."""
        return None if self.verdict == Verdict.INCOMPLETE else self.figures


def are_alike(stored: Any, present: Any) -> bool:
    return bool(stored == present or canonical(stored) == canonical(present))
