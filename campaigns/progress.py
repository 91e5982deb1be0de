"""Where a campaign stands. Nothing here is stored, so nothing here can be out of date."""

from collections import defaultdict
from functools import cache, cached_property, partial
from itertools import takewhile
from typing import Any

from django.db import models
from django.db.models import F, Max

from calculations.core.ledger import Ledger
from calculations.core.recordings import service_facts
from calculations.core.results import Result, Verdict
from calculations.core.rigs import RigWork
from calculations.core.runlog import exposure
from calculations.core.sources import BASIS, CAMPAIGN, DRAWING, RECORDINGS
from calculations.models import Calculation
from campaigns.models import Campaign, Measurement, Run
from campaigns.slots import Slot, State
from lims.models import Job
from specimens.models import Specimen


def _results_of(calculations: list[Calculation]) -> dict[int, Result]:
    done = Calculation.objects.filter(pk__in=[one.pk for one in calculations], state=Job.State.DONE)
    return {pk: Result.model_validate(output) for pk, output in done.values_list("pk", "output")}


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
