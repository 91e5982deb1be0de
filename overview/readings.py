"""A campaign's readings, logs and results as a table with one figure a row."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from calculations.core import units
from calculations.core.declarations import Declared, fields_of
from calculations.core.results import VERDICT_LABELS, Check, Result, Verdict
from calculations.core.steps import Step
from calculations.presentation.wording import entry as entry_text
from calculations.presentation.wording import words
from campaigns.models import Campaign, Run, RunEntry
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task
from lims.exports.sheets import Sheet


class Line(NamedTuple):
    """One row of the table, with its fields in the order of `headings`."""

    step: str
    specimen: str = ""
    kind: str = ""
    # The table, or the run and its entry, that the row belongs to.
    part: str = ""
    row: int | None = None
    quantity: str = ""
    value: object = None
    unit: str = ""
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    verdict: str = ""
    clause: str = ""
    version: int | None = None
    status: str = ""
    measured: date | datetime | None = None
    author: str = ""
    entered: datetime | None = None
    note: str = ""

    def of(self, quantity: str, value: object, unit: str = "") -> "Line":
        return self._replace(quantity=quantity, value=value, unit=words(unit))


def headings() -> list[str]:
    return [
        *(_("Step"), _("Specimen"), _("Kind"), _("Details"), _("No.")),
        *(_("Quantity"), _("Value"), _("Unit"), _("At least"), _("At most")),
        *(_("Verdict"), _("Clause"), _("version").capitalize(), _("Status")),
        *(_("Date of measurement"), _("Entered by"), _("When"), _("Note")),
    ]


def sheets(campaign: Campaign) -> Iterator[Sheet]:
    progress = Progress(campaign)
    prefetch_related_objects(progress.runs, "entries__recorded_by", "entries__specimen")
    for number, step in enumerate(progress.programme.steps, start=1):
        yield Sheet(f"{number} {words(step.title)}", _lines(progress, step))


def _lines(progress: Progress, step: Step) -> Iterator[Line]:
    blank = Line(words(step.title))
    yield from _readings(progress, step, blank._replace(kind=_("Readings")))
    for run in progress.runs:
        if run.step == step.key:
            for number, entry in enumerate(run.entries.all(), start=1):
                yield from _logged(run, entry, blank._replace(kind=_("Log"), row=number))
    for task in progress.due(step.key):
        line = blank._replace(specimen=task.serial, kind=_("Result"))
        if result := task.result:
            yield from _results(task, result, line)
        else:
            yield line._replace(status=str(task.state.label))


def _readings(progress: Progress, step: Step, blank: Line) -> Iterator[Line]:
    """Yield every version of the readings, including those of removed specimens."""
    current = {task.measurement for task in progress.due(step.key)}
    versions = progress.campaign.measurements.filter(step=step.key).order_by("specimen", "pk")
    for one in versions.select_related("specimen", "recorded_by").iterator():
        line = blank._replace(
            specimen=str(one.specimen or ""),
            version=one.version,
            status="" if one in current else str(State.STALE.label),
            measured=one.measured_on,
            author=str(one.recorded_by),
            entered=one.recorded_at,
            note=one.reason,
        )
        yield from _inputs(step.typed, one.readings, line)


def _logged(run: Run, entry: RunEntry, blank: Line) -> Iterator[Line]:
    line = blank._replace(
        specimen=str(entry.specimen or ""),
        part=f"{run}: {entry}",
        status=_("Struck out") if entry.is_struck else "",
        measured=entry.at,
        author=str(entry.recorded_by),
        entered=entry.recorded_at,
        note=entry.note,
    )
    yield line.of(_("Counter"), entry.counter, units.CYCLES)
    if frequency := entry.as_logged().frequency_hz:
        yield line.of(_("Frequency"), frequency, units.HZ)
    if entry.fracture_kind:
        yield line.of(_("Kind of fracture"), words(entry.fracture_label))
    for specimen in run.specimens:
        readings = entry.readings.get(str(specimen.pk), {})
        fields = run.fields_of_entry(entry.kind)
        yield from _inputs(fields, readings, line._replace(specimen=run.campaign.name_of(specimen)))


def _results(task: Task, result: Result, line: Line) -> Iterator[Line]:
    # A computed column says nothing without the table beside it, even one that nobody typed.
    extended = {column.table for column in result.columns}
    gathered = (field for field in task.step.sourced_fields if field.name in extended)
    yield from _inputs(gathered, task.figures, line)
    for column in result.columns:
        table = line._replace(part=words(fields_of(task.step.method.input)[column.table].label))
        for number, figure in enumerate(column.cells, start=1):
            yield table._replace(row=number).of(words(column.label), figure, column.unit)
    for value in result.values:
        yield line._replace(clause=value.clause).of(words(value.label), value.shown, value.unit)
    for check in result.checks:
        yield _checked(check, line)
    for ruling in result.rulings:
        about = line._replace(part=ruling.subject, clause=ruling.clause)
        yield from (_checked(check, about) for check in ruling.checks)
        yield _judged(ruling.verdict, about).of(_("Outcome"), words(ruling.label))
    for warning in result.remarks:
        yield line._replace(clause=warning.clause, note=words(warning.text))
    yield _judged(result.verdict, line._replace(quantity=_("Verdict")))


def _checked(check: Check, line: Line) -> Line:
    measured, low, high = (
        figure.shown if figure else None
        for figure in (check.measured, check.minimum, check.maximum)
    )
    line = line._replace(kind=_("Check"), minimum=low, maximum=high, clause=check.clause)
    line = line.of(words(check.label), measured, check.unit)
    if check.is_deviation:
        return line._replace(verdict=_("Deviation"))
    return _judged(check.verdict, line)


def _judged(verdict: Verdict, line: Line) -> Line:
    return line._replace(verdict=words(VERDICT_LABELS[verdict]))


def _inputs(fields: Iterable[Declared], data: Mapping[str, Any], line: Line) -> Iterator[Line]:
    for field in fields:
        stored, label = data.get(field.name), words(field.label)
        if field.columns:
            for number, row in enumerate(stored or [], start=1):
                yield from _inputs(field.columns, row, line._replace(part=label, row=number))
        elif stored not in (None, ""):
            yield line.of(label, _typed(field, stored), field.unit)


def _typed(field: Declared, stored: Any) -> object:
    """Convert a decimal or a date back from the text that JSON holds."""
    if not field.choices and field.type in (Decimal, int):
        return Decimal(str(stored))
    return date.fromisoformat(stored) if field.type is date else entry_text(field, stored)
