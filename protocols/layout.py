"""A snapshot arranged for reading: by step and by specimen, with its declarations at hand."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from calculations.core.declarations import fields_of
from calculations.core.programmes import Step
from calculations.core.results import Verdict
from calculations.wording import entry, figure_of
from campaigns.findings import Finding
from campaigns.models import RunEntry
from equipment.models import Certificate
from lims.models import StoredFile
from protocols.snapshot import Snapshot, StepRecord


@dataclass(frozen=True)
class Section:
    step: Step
    records: list[StepRecord]

    @property
    def figures(self) -> dict[str, list[str]]:
        """Each input and value by name, as text, one for each specimen."""
        method = self.step.method
        return {
            name: [figure_of(method, record.inputs, record.result, name) for record in self.records]
            for name in method.quantities
        }

    @property
    def unchecked_names(self) -> list[str]:
        """The typed inputs that the table of checks does not already show."""
        return [
            field.name
            for field in self.step.typed
            if any(
                field.name in (record.inputs or {})
                and field.label not in [check.label.template for check in record.checks]
                for record in self.records
            )
        ]

    @property
    def has_failed(self) -> bool:
        return any(record.verdict == Verdict.FAIL for record in self.records)


def arrange(snapshot: Snapshot, link: Callable[[StoredFile], str]) -> dict[str, Any]:
    """The context that a protocol's templates and its page share. `link` addresses a picture."""
    contents, plan = snapshot.contents, snapshot.plan
    drawing = contents.subject.drawing
    drawing_fields = fields_of(snapshot.rules.drawing)
    photos = [photo for run in contents.runs for photo in run.photos]
    hashes = [picture.sha256 for picture in (*photos, snapshot.laboratory.logo) if picture]
    return {
        "snapshot": snapshot,
        "contents": contents,
        "subject": contents.subject,
        "drawing": {
            name: entry(field, drawing.get(name)) for name, field in drawing_fields.items()
        },
        "sections": {
            step.key: Section(
                step, [record for record in contents.steps if record.step == step.key]
            )
            for step in plan.steps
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
        "runs": [(run, plan.rig_work(run.step)) for run in contents.runs],
        "finished_at": max((run.entries[-1].at for run in contents.runs), default=None),
        "pictures": {
            file.sha256: link(file) for file in StoredFile.objects.filter(sha256__in=hashes)
        },
        "entry_kinds": dict(RunEntry.Kind.choices),
        "certificate_kinds": dict(Certificate.Kind.choices),
    }
