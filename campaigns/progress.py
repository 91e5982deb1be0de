"""Where a campaign stands. Nothing here is stored, so nothing here can be out of date."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import takewhile
from typing import Any

from django.db import models
from django.db.models import F, Max
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.ledger import Ledger
from calculations.core.programmes import Step
from calculations.core.recordings import service_facts
from calculations.core.results import Result, Verdict
from calculations.core.rigs import RigWork
from calculations.core.runlog import exposure
from calculations.core.sources import BASIS, CAMPAIGN, DRAWING, RECORDINGS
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


def _results_of(calculations: list[Calculation]) -> dict[int, Result]:
    done = Calculation.objects.filter(pk__in=[one.pk for one in calculations], state=Job.State.DONE)
    return {pk: Result.model_validate(output) for pk, output in done.values_list("pk", "output")}


def _are_alike(stored: Any, present: Any) -> bool:
    return bool(stored == present or canonical(stored) == canonical(present))


class Progress:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.plan = campaign, campaign.plan
        self.members = list(
            campaign.members.filter(is_dropped=False).select_related("specimen__batch")
        )
        self.specimens = [member.specimen for member in self.members]
        self.runs = list(
            campaign.runs.exclude(status=Run.Status.CANCELLED)
            .select_related("rig")
            .prefetch_related("entries", "mounts__specimen")
        )
        self.recordings = campaign.recordings.current() if self.plan.recorded_under else []
        records = {
            DRAWING: campaign.revision.drawing,
            CAMPAIGN: {
                "batch_size": campaign.batch.size,
                "made_on": campaign.batch.made_on and str(campaign.batch.made_on),
                "sample_size": campaign.sample_size,
                "retest_size": campaign.retest_size,
            },
            BASIS: campaign.basis,
            RECORDINGS: service_facts(one.summary for one in self.recordings if one.counted),
        }
        self.ledger = Ledger(records, {m.specimen.serial: m.standing for m in self.members})
        self.slots = self._slots()
        for slot in self.slots:
            self._enter(slot)

    def _slots(self) -> list[Slot]:
        campaign, measurements = self.campaign, defaultdict(list)
        runs: dict[tuple[str, int | None], list[Run]] = defaultdict(list)
        for measurement in campaign.measurements.prefetch_related("shared_from__campaign__batch"):
            measurements[measurement.step, measurement.specimen_id].append(measurement)
        for run in self.runs:
            for specimen in run.specimens:
                runs[run.step, specimen.pk].append(run)
        newest = campaign.evaluations.values("step", "specimen").annotate(last=Max("pk"))
        current = (
            Calculation.objects.filter(evaluation__in=newest.order_by().values("last"))
            .only("method_version", "inputs", "state", "error", "verdict", "numbers")
            .annotate(step=F("evaluation__step"), specimen_id=F("evaluation__specimen"))
        )
        calculations = {(one.step, one.specimen_id): one for one in current}
        results = cache(partial(_results_of, list(calculations.values())))
        return [
            Slot(campaign, step, one, measurements[key], calculations.get(key), runs[key], results)
            for step in self.plan.steps
            for one in (self.specimens if step.per_specimen else [None])
            for key in [(step.key, one.pk if one else None)]
        ]

    def _enter(self, slot: Slot) -> None:
        slot.is_waived = self.ledger.waive(
            slot.step, slot.serial, is_entered=bool(slot.measurement)
        )
        if slot.is_waived and not slot.step.is_optional:
            return
        logs = [run.log for run in slot.started_runs]
        runs = exposure(logs, str(slot.specimen.pk)) if logs and slot.specimen else {}
        slot.sourced = self.ledger.sourced(slot.step, slot.serial, runs)
        if slot.is_done:
            self.ledger.note(slot.step, slot.serial, slot.figures, slot.verdict)
        elif slot.state in (State.STALE, State.PENDING, State.FAILED):
            self.ledger.note_unsettled(slot.step)

    @cached_property
    def with_instruments(self) -> list[tuple[Slot, Measurement]]:
        """The current measurements. Their instruments are loaded only for those who ask."""
        found = [
            (slot, slot.measurement)
            for slot in self.slots
            if slot.measurement and not slot.is_waived
        ]
        models.prefetch_related_objects(
            [measurement for slot, measurement in found], "recorded_by", "uses__equipment"
        )
        return found

    def slot(self, step: str, specimen: Specimen | None = None) -> Slot:
        return next(s for s in self.of_step(step) if s.specimen in (specimen, None))

    def of_step(self, step: str) -> list[Slot]:
        return [slot for slot in self.slots if slot.step.key == step]

    def due(self, step: str) -> list[Slot]:
        """That step's slots, without those that it does not apply to."""
        return [slot for slot in self.of_step(step) if not slot.is_waived]

    def in_state(self, *states: State) -> list[Slot]:
        return [slot for slot in self.slots if slot.state in states]

    def leading_to(self, slot: Slot) -> list[Slot]:
        """The steps before this one, for the same specimen or for the whole campaign."""
        earlier = takewhile(lambda other: other.step is not slot.step, self.slots)
        return [other for other in earlier if other.specimen in (slot.specimen, None)]

    def regime_of(self, work: RigWork, specimen: Specimen) -> dict[str, Any] | None:
        return self.slot(work.regime_step, specimen).facts

    def base_cycles(self, work: RigWork) -> int:
        """How far a run is meant to go; 0 while the step that says so is not complete."""
        return int(self.ledger.read({"cycles": work.cycles}).get("cycles", 0))

    def suggestions(self, slot: Slot) -> dict[str, Any]:
        step = slot.step
        if step.repeats:
            product = self.campaign.revision.product
            earlier = Measurement.objects.filter(campaign__revision__product=product, step=step.key)
            return earlier.values_list("readings", flat=True).last() or {}
        if step.suggest is None or slot.sourced is None:
            return {}
        return step.suggest(slot.sourced | self.ledger.read(step.hints, slot.serial))

    @property
    def verdict(self) -> Verdict:
        counted = (slot for slot in self.slots if not slot.is_waived)
        return self.plan.verdict((slot.step.key, slot.verdict) for slot in counted)

    @property
    def is_calculating(self) -> bool:
        return bool(self.in_state(State.PENDING))
