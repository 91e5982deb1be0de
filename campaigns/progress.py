"""Where a campaign stands. Nothing here is stored, so nothing here can be out of date."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.programmes import DRAWING, RUNS, RigWork, Step
from calculations.core.results import Result, Verdict, worst
from calculations.core.runlog import exposure
from calculations.models import Calculation
from campaigns.models import Campaign, Measurement, Run
from lims.models import Job
from lims.trail.hashing import canonical
from specimens.models import Specimen


class State(models.TextChoices):
    BLOCKED = "blocked", _("After the earlier steps")
    TO_DO = "to_do", _("To do")
    PENDING = "pending", _("Calculating")
    FAILED = "failed", _("Calculation failed")
    STALE = "stale", _("Out of date")
    DONE = "done", _("Done")


@dataclass
class Slot:
    """One step for one specimen, or for the campaign as a whole."""

    campaign: Campaign
    step: Step
    specimen: Specimen | None
    measurements: list[Measurement]
    calculations: list[Calculation]
    runs: list[Run]
    # Inputs from the drawing, earlier steps and runs; None until the earlier steps are complete.
    sourced: dict[str, Any] | None = None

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
    def measurement(self) -> Measurement | None:
        return self.measurements[-1] if self.measurements else None

    @property
    def calculation(self) -> Calculation | None:
        return self.calculations[-1] if self.calculations else None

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

    @property
    def state(self) -> State:
        calculation = self.calculation
        if self.awaits_technician or (self.sourced is None and not calculation):
            return State.BLOCKED if self.sourced is None else State.TO_DO
        if not calculation or canonical(calculation.inputs) != canonical(self.inputs):
            return State.STALE
        if calculation.state != Job.State.DONE:
            return State(calculation.state)
        # What has been signed stands; open work takes up a corrected method.
        is_outdated = calculation.method_version != self.step.method.version
        return State.STALE if is_outdated and self.campaign.is_editable else State.DONE

    @property
    def result(self) -> Result | None:
        return self.calculation.result if self.calculation and self.state == State.DONE else None

    @property
    def verdict(self) -> Verdict:
        return self.result.verdict if self.result else Verdict.INCOMPLETE

    @property
    def facts(self) -> dict[str, Any] | None:
        """What later steps may take from this one, once it is complete."""
        if not self.result or self.verdict == Verdict.INCOMPLETE:
            return None
        return (self.inputs or {}) | self.result.numbers


class Progress:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.specimens = [member.specimen for member in campaign.members.select_related("specimen")]
        self.runs = list(
            campaign.runs.exclude(status=Run.Status.CANCELLED)
            .select_related("rig")
            .prefetch_related("entries", "mounts__specimen", "rig__certificates")
        )
        measurements, calculations = defaultdict(list), defaultdict(list)
        for measurement in campaign.measurements.select_related("recorded_by").prefetch_related(
            "uses__equipment__certificates"
        ):
            measurements[measurement.step, measurement.specimen_id].append(measurement)
        for evaluation in campaign.evaluations.select_related("calculation"):
            calculations[evaluation.step, evaluation.specimen_id].append(evaluation.calculation)

        self.slots: list[Slot] = []
        for step in campaign.plan.steps:
            for specimen in self.specimens if step.per_specimen else [None]:
                key = step.key, specimen.pk if specimen else None
                runs = [
                    run for run in self.runs if run.step == step.key and specimen in run.specimens
                ]
                slot = Slot(campaign, step, specimen, measurements[key], calculations[key], runs)
                slot.sourced = self._sourced(slot)
                self.slots.append(slot)

    def _sourced(self, slot: Slot) -> dict[str, Any] | None:
        facts = {DRAWING: self.campaign.revision.drawing, RUNS: {}}
        if slot.specimen and (logs := [run.log for run in slot.started_runs]):
            facts[RUNS] = exposure(logs, str(slot.specimen.pk))
        for origin in slot.step.origins - facts.keys():
            facts[origin] = self.slot(origin, slot.specimen).facts
        return None if None in facts.values() else slot.step.sourced(facts)

    def slot(self, step: str, specimen: Specimen | None = None) -> Slot:
        return next(s for s in self.of_step(step) if s.specimen in (specimen, None))

    def of_step(self, step: str) -> list[Slot]:
        return [slot for slot in self.slots if slot.step.key == step]

    def in_state(self, *states: State) -> list[Slot]:
        return [slot for slot in self.slots if slot.state in states]

    def leading_to(self, slot: Slot) -> list[Slot]:
        """The steps before this one, for the same specimen or for the whole campaign."""
        earlier = takewhile(lambda other: other.step is not slot.step, self.slots)
        return [other for other in earlier if other.specimen in (slot.specimen, None)]

    def regime_of(self, work: RigWork, specimen: Specimen) -> dict[str, Any] | None:
        return self.slot(work.regime_step, specimen).facts

    @property
    def verdict(self) -> Verdict:
        return worst(slot.verdict for slot in self.slots)

    @property
    def is_calculating(self) -> bool:
        return bool(self.in_state(State.PENDING))
