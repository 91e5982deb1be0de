"""A snapshot arranged for reading: by step and by specimen, with its declarations at hand."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.utils import timezone

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input
from calculations.core.programmes import Step
from calculations.core.results import Verdict
from calculations.core.rigs import RigWork
from calculations.sheets import Entry, Sheet
from calculations.wording import described, entry, figure_of, labelled
from campaigns.board import MOST_SIDE_BY_SIDE
from campaigns.findings import Finding
from campaigns.models import RunEntry
from equipment.models import Certificate
from lims.calendar import months_after
from lims.models import StoredFile
from protocols.snapshot import RunRecord, Snapshot, StepRecord


@dataclass(frozen=True)
class Section:
    step: Step
    records: list[StepRecord]

    @cached_property
    def figures(self) -> dict[str, list[str]]:
        """Each input and value by name, as text, one for each specimen."""
        method = self.step.method
        return {
            name: [figure_of(method, record.inputs, record.result, name) for record in self.records]
            for name in method.quantities
        }

    @property
    def unchecked(self) -> list[Declared]:
        """The typed inputs that the table of checks does not already show."""
        return [
            field
            for field in self.step.typed
            if any(
                field.name in (record.inputs or {})
                and field.label not in [check.label.template for check in record.checks]
                for record in self.records
            )
        ]

    @property
    def record(self) -> StepRecord:
        """Of a step that is done once for the whole campaign."""
        return self.records[0]

    @property
    def values(self) -> dict[str, str]:
        return {name: texts[0] for name, texts in self.figures.items()}

    @property
    def is_crowded(self) -> bool:
        return len(self.records) > MOST_SIDE_BY_SIDE

    @cached_property
    def sheet(self) -> Sheet | None:
        if not (done := [record.inputs for record in self.records if record.inputs]):
            return None
        sourced = {name: value for name, value in done[0].items() if name in self.step.sources}
        entries = [Entry(r.serial, r.inputs or {}, r.result) for r in self.records]
        return Sheet(self.step, sourced, entries)

    @property
    def completed_on(self) -> date | None:
        return max((one.measured_on for one in self.records if one.measured_on), default=None)

    @property
    def has_failed(self) -> bool:
        return any(record.verdict == Verdict.FAIL for record in self.records)


def arrange(snapshot: Snapshot, link: Callable[[StoredFile], str]) -> dict[str, Any]:
    """The context that a protocol's templates and its page share. `link` addresses a picture."""
    contents, plan = snapshot.contents, snapshot.plan
    drawing = contents.subject.drawing
    drawing_fields = fields_of(snapshot.rules.drawing)
    photos = [photo for run in contents.runs for photo in run.photos]
    photos += [photo for record in contents.steps for photo in record.photos]
    hashes = [picture.sha256 for picture in (*photos, snapshot.laboratory.logo) if picture]
    finished_at = max((run.entries[-1].at for run in contents.runs), default=None)
    days = [record.measured_on for record in contents.steps if record.measured_on]
    last_day = timezone.localdate(finished_at) if finished_at else max(days, default=None)
    months = plan.interval_months
    return {
        "snapshot": snapshot,
        "contents": contents,
        "subject": contents.subject,
        "drawing": {
            name: entry(field, drawing.get(name))
            for name, field in drawing_fields.items()
            if not field.columns
        },
        "sections": {
            step.key: Section(step, records)
            for step in plan.steps
            if (records := [r for r in contents.steps if r.step == step.key and not r.is_waived])
        },
        "failures": [
            Finding(
                step=plan.step(record.step).title,
                serial=record.serial,
                clause=check.clause,
                check=check,
            )
            for record in contents.steps
            for check in record.checks
            if check.verdict == Verdict.FAIL
        ],
        "runs": [(run, _log_lines(run, plan.rig_work(run.step))) for run in contents.runs],
        "recordings": [
            (record, described(plan.recorded_under or Input, record.conditions))
            for record in contents.recordings
        ],
        "finished_at": finished_at,
        "next_due_on": months_after(last_day, months) if last_day and months else None,
        "pictures": {
            file.sha256: link(file) for file in StoredFile.objects.filter(sha256__in=hashes)
        },
        "certificate_kinds": dict(Certificate.Kind.choices),
    }


def _log_lines(run: RunRecord, work: RigWork) -> list[dict[str, Any]]:
    lines = []
    for logged in run.entries:
        model = work.readings_of(logged.kind)
        fields = fields_of(model).values() if model else ()
        lines.append(
            {
                "entry": logged,
                "kind": RunEntry.Kind(logged.kind).label,
                "fracture_kind": work.fracture_kinds.get(logged.fracture_kind, ""),
                "readings": {
                    serial: labelled(fields, own) for serial, own in logged.readings.items()
                },
            }
        )
    return lines
