"""One step for one specimen: what it has, and the state that this puts it in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.programmes import Step
from calculations.core.results import Result, Verdict
from calculations.models import Calculation
from campaigns.models import Campaign, Measurement, Run
from lims.models import Job
from lims.trail.hashing import canonical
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
class Slot:
    """One step for one specimen, or for the campaign as a whole."""

    campaign: Campaign
    step: Step
    specimen: Specimen | None
    measurements: list[Measurement]
    calculation: Calculation | None
    runs: list[Run]
    # Loads the whole results of all the campaign's steps, for those who need more than figures.
    load_results: Callable[[], dict[int, Result]]
    # Inputs from the drawing, earlier steps and runs; None until the earlier steps are complete.
    sourced: dict[str, Any] | None = None
    is_waived: bool = False

    @property
    def key(self) -> str:
        return f"{self.step.key}-{self.specimen.pk}" if self.specimen else self.step.key

    @property
    def serial(self) -> str:
        return self.specimen.serial if self.specimen else ""

    @property
    def url(self) -> str:
        return reverse("campaigns:step", args=[self.campaign.pk, self.key])

    @property
    def entry_key(self) -> str:
        """A sheet is one form for all its specimens."""
        if self.step.is_typed_by_rows:
            return self.row_key(len(self.rows) + 1)
        return self.step.key if self.step.is_sheet else self.key

    def row_key(self, number: int) -> str:
        return f"{self.key}{ROW_MARK}{number}"

    def row_url(self, number: int) -> str:
        return reverse("campaigns:measure", args=[self.campaign.pk, self.row_key(number)])

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Of a step whose one table is typed a row at a time."""
        return self.measurement.readings[self.step.typed[0].name] if self.measurement else []

    @property
    def entry_url(self) -> str:
        return reverse("campaigns:measure", args=[self.campaign.pk, self.entry_key])

    @property
    def measurement(self) -> Measurement | None:
        return next((one for one in self.measurements[-1:] if not one.is_of_another_heat), None)

    @property
    def started_runs(self) -> list[Run]:
        return [run for run in self.runs if run.log.entries]

    @property
    def unfinished_run(self) -> Run | None:
        return next((run for run in self.runs if run.status in Run.UNFINISHED), None)

    @property
    def is_broken(self) -> bool:
        return any(
            run.log.fracture_of(str(self.specimen and self.specimen.pk)) for run in self.runs
        )

    @property
    def can_be_booked(self) -> bool:
        is_ready = bool(self.step.rig) and self.sourced is not None
        return is_ready and not self.unfinished_run and not self.is_broken

    @property
    def awaits_technician(self) -> bool:
        if self.step.rig:
            return not self.started_runs
        return bool(self.step.typed) and not self.measurement

    @property
    def inputs(self) -> dict[str, Any] | None:
        """What the method should have been given, as of now."""
        if self.sourced is None or self.awaits_technician:
            return None
        return self.sourced | (self.measurement.readings if self.measurement else {})

    @cached_property
    def state(self) -> State:
        calculation = self.calculation
        if self.is_waived:
            return State.WAIVED
        if self.awaits_technician or (self.sourced is None and not calculation):
            return State.BLOCKED if self.sourced is None else State.TO_DO
        if not calculation or not _are_alike(calculation.inputs, self.inputs):
            return State.STALE
        if calculation.state != Job.State.DONE:
            return State(calculation.state)
        # What has been signed stands; open work takes up a corrected method.
        is_outdated = calculation.method_version != self.step.method.version
        return State.STALE if is_outdated and self.campaign.is_editable else State.DONE

    @property
    def may_be_added_to(self) -> bool:
        """Whether further readings complete it, rather than correct it."""
        is_gradual = self.step.is_sheet or self.step.is_typed_by_rows
        return is_gradual or (self.is_done and self.verdict == Verdict.INCOMPLETE)

    @property
    def is_done(self) -> bool:
        return self.state == State.DONE

    @property
    def result(self) -> Result | None:
        return (
            self.load_results()[self.calculation.pk] if self.calculation and self.is_done else None
        )

    @property
    def verdict(self) -> Verdict:
        return Verdict(
            self.calculation.verdict if self.calculation and self.is_done else "incomplete"
        )

    @property
    def figures(self) -> dict[str, Any]:
        """Its inputs and values, by name."""
        if not (self.calculation and self.is_done):
            return {}
        return {**(self.inputs or {}), **self.calculation.numbers}

    @property
    def facts(self) -> dict[str, Any] | None:
        """What later steps may take from this one, once it is complete."""
        return None if self.verdict == Verdict.INCOMPLETE else self.figures


def _are_alike(stored: Any, present: Any) -> bool:
    return bool(stored == present or canonical(stored) == canonical(present))
