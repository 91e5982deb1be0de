"""A snapshot arranged for reading: by step and by specimen, with its declarations at hand."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.utils import timezone

from calculations.core.conformity import DecisionRule
from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input
from calculations.core.programmes import Programme
from calculations.core.results import Caution, Finding, Verdict
from calculations.core.rigs import RigRun
from calculations.core.runlog import Kind, in_hours
from calculations.core.sources import DRAWING
from calculations.core.steps import Step
from calculations.presentation.sheets import Entry, SheetTable
from calculations.presentation.wording import described, entry, figure_of, labelled, words
from campaigns.models import RunEntry
from campaigns.state.board import MOST_SIDE_BY_SIDE
from equipment.models import Certificate
from lims.localisation import local_value
from lims.localisation.calendar import months_after
from lims.models import StoredFile
from protocols.comparison import Column, Comparison, compare
from protocols.particulars import OutsideSnapshot
from protocols.snapshot import Contents, RunSnapshot, Snapshot, TaskSnapshot


@dataclass(frozen=True)
class Section:
    step: Step
    tasks: list[TaskSnapshot]
    rule: DecisionRule = DecisionRule.SIMPLE

    @cached_property
    def figures(self) -> dict[str, list[str]]:
        """Each input and value by name, as text, one for each specimen."""
        method = self.step.method
        return {
            name: [figure_of(method, task.inputs, task.result, name) for task in self.tasks]
            for name in method.quantities
        }

    @property
    def settings(self) -> list[tuple[Declared, list[str]]]:
        """Each quantity that was set on the rig, with a text for each specimen's runs."""
        fields = fields_of(self.step.rig.settings).values() if self.step.rig else ()
        runs = [(task.inputs or {}).get("settings", []) for task in self.tasks]
        found = [
            (f, ["; ".join(entry(f, row[f.name]) for row in own if f.name in row) for own in runs])
            for f in fields
        ]
        return [(field, [text or "—" for text in texts]) for field, texts in found if any(texts)]

    @property
    def unchecked(self) -> list[Declared]:
        """The typed inputs that the table of checks does not already show."""
        return [
            field
            for field in self.step.typed
            if any(
                field.name in (task.inputs or {})
                # A check says whether a choice is acceptable, but not what was chosen.
                and (field.choices or field.label not in [c.label.template for c in task.checks])
                for task in self.tasks
            )
        ]

    @property
    def task(self) -> TaskSnapshot:
        """Return the task of a step that is done once for the whole campaign."""
        return self.tasks[0]

    @property
    def values(self) -> dict[str, str]:
        return {name: texts[0] for name, texts in self.figures.items()}

    @property
    def is_crowded(self) -> bool:
        return len(self.tasks) > MOST_SIDE_BY_SIDE

    @cached_property
    def sheet(self) -> SheetTable | None:
        if not (done := [task.inputs for task in self.tasks if task.inputs]):
            return None
        sourced = {name: value for name, value in done[0].items() if name in self.step.sources}
        entries = [Entry(r.serial, r.inputs or {}, r.result) for r in self.tasks]
        return SheetTable(self.step, sourced, entries)

    def compare(self, also: Iterable[str] = ()) -> Comparison:
        """Return all the results in one table. `also` names inputs to show beside those typed."""
        columns = [Column(task.serial, task.inputs or {}, task.result) for task in self.tasks]
        fields = [*(fields_of(self.step.method.input)[name] for name in also), *self.step.typed]
        order = []
        if self.step.is_sheet and self.sheet:
            order = [row.head.name for row in self.sheet.parts(1)[0].rows]
        return compare(columns, fields, self.rule, order)

    @property
    def is_single(self) -> bool:
        return len(self.tasks) == 1

    @property
    def is_done(self) -> bool:
        return any(task.result for task in self.tasks)

    @property
    def warnings(self) -> list[tuple[Caution, list[str]]]:
        """Each warning once, with the serials that it is about. None are named if it is all."""
        found: dict[str, tuple[Caution, list[str]]] = {}
        for task in self.tasks:
            for warning in task.result.warnings if task.result else ():
                found.setdefault(warning.model_dump_json(), (warning, []))[1].append(task.serial)
        return [(one, own if len(own) < len(self.tasks) else []) for one, own in found.values()]

    @property
    def days(self) -> list[date]:
        return first_and_last(task.measured_on for task in self.tasks)

    @property
    def completed_on(self) -> date | None:
        return max((one.measured_on for one in self.tasks if one.measured_on), default=None)

    @property
    def has_failed(self) -> bool:
        return any(task.verdict == Verdict.FAIL for task in self.tasks)


def listed(*parts: Any) -> str:
    """Join the parts that are not blank, each in the reader's language. A list gives its items."""
    flat = (one for part in parts for one in (part if isinstance(part, list) else [part]))
    return "; ".join(filter(None, map(local_value, flat)))


def first_and_last(items: Iterable[Any]) -> list[Any]:
    """Return the least and the greatest item, or only one if they are equal. None is left out."""
    found = [item for item in items if item is not None]
    return sorted({min(found), max(found)}) if found else []


def arrange(snapshot: Snapshot, link: Callable[[StoredFile], str]) -> dict[str, Any]:
    """The context that a protocol's templates and its page share. `link` addresses a picture."""
    contents, programme = snapshot.contents, snapshot.get_programme()
    drawing = contents.subject.drawing
    drawing_fields = fields_of(snapshot.get_standard().drawing)
    photos = [photo for run in contents.runs for photo in run.photos]
    photos += [photo for task in contents.steps for photo in task.photos]
    hashes = [picture.sha256 for picture in (*photos, snapshot.laboratory.logo) if picture]
    finished_at = max((run.entries[-1].at for run in contents.runs), default=None)
    days = [task.measured_on for task in contents.steps if task.measured_on]
    last_day = timezone.localdate(finished_at) if finished_at else max(days, default=None)
    months = programme.interval_months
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
            step.key: Section(step, tasks, contents.decision_rule)
            for step in programme.steps
            if (tasks := [r for r in contents.steps if r.step == step.key and not r.is_waived])
        },
        "failures": [
            Finding(
                step=programme.step(task.step).title,
                serial=task.serial,
                clause=check.clause,
                check=check,
            )
            for task in contents.steps
            for check in task.checks
            if check.verdict == Verdict.FAIL
        ],
        "runs": [(run, log_lines(run, programme.rig_work(run.step))) for run in contents.runs],
        "recordings": [
            (task, described(programme.recorded_under or Input, task.conditions))
            for task in contents.recordings
        ],
        "finished_at": finished_at,
        "test_days": _test_days(contents),
        "room_temperatures_c": first_and_last(day.temperature_c for day in contents.room),
        "room_humidities": first_and_last(day.humidity_percent for day in contents.room),
        "room_places": list(dict.fromkeys(day.place for day in contents.room if day.place)),
        "room_instruments": list(
            dict.fromkeys(d.instrument for d in contents.room if d.instrument)
        ),
        "outside_reports": _outside_reports(programme, contents),
        "decision_rule": contents.decision_rule,
        "next_due_on": months_after(last_day, months) if last_day and months else None,
        "pictures": {
            file.sha256: link(file)
            for file in StoredFile.objects.filter(sha256__in=hashes, is_withdrawn=False)
        },
        # The text that the test is judged against.
        "requirements": programme.requirements or words(snapshot.get_standard().designation),
        "drawing_used": _drawing_used(programme, contents),
        "certificate_kinds": dict(Certificate.Kind.choices),
    }


def _test_days(contents: Contents) -> list[date]:
    logged = (timezone.localdate(entry.at) for run in contents.runs for entry in run.entries)
    return first_and_last([*logged, *(task.measured_on for task in contents.steps)])


def _outside_reports(programme: Programme, contents: Contents) -> dict[OutsideSnapshot, list[str]]:
    """Return the titles of the steps that each report of an outside laboratory covers."""
    found: dict[OutsideSnapshot, dict[str, None]] = {}
    for task in contents.steps:
        if task.outside:
            found.setdefault(task.outside, {})[words(programme.step(task.step).title)] = None
    return {report: list(titles) for report, titles in found.items()}


def _drawing_used(programme: Programme, contents: Contents) -> dict[str, str]:
    """Return the drawing's figures that the steps took, by label."""
    used: dict[str, str] = {}
    for task in (task for task in contents.steps if task.inputs):
        step = programme.step(task.step)
        fields = (
            f for f in step.sourced_fields if getattr(step.sources[f.name], "origin", "") == DRAWING
        )
        used |= labelled(fields, task.inputs or {})
    return used


def log_lines(run: RunSnapshot, work: RigRun) -> list[dict[str, Any]]:
    lines = []
    stood = {(one.last.kind, one.last.at): one.unexplained for one in run.log.stretches()}
    for logged in run.entries:
        unexplained = stood.get((Kind(logged.kind), logged.at))
        model = work.readings_of(logged.kind)
        fields = fields_of(model).values() if model else ()
        lines.append(
            {
                "entry": logged,
                "unexplained_hours": unexplained and in_hours(unexplained),
                "kind": RunEntry.Kind(logged.kind).label,
                "fracture_kind": work.fracture_kinds.get(logged.fracture_kind, ""),
                "readings": {
                    serial: labelled(fields, own) for serial, own in logged.readings.items()
                },
            }
        )
    return lines
