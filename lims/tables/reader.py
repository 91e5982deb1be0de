"""The one reader of typed tables: grids of readings, and lists of specimens and equipment."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from django.utils.translation import gettext as _

from lims.tables import dates, headings, remarks
from lims.tables.cells import BadCellError, Column
from lims.tables.files import read_worksheets
from lims.tables.findings import Fault, FileColumn, Findings
from lims.tables.layout import Choices, Layout, find
from lims.tables.marks import Marks
from lims.tables.units import Unit
from lims.tables.wanted import Fit, Kind, Wanted
from lims.tables.worksheets import Line, TooLargeError

MAX_TABLE_ROWS = 10_000


class Row(NamedTuple):
    number: int
    # By wanted column, without the empty cells: `45.5`, `2026-03-25`, `true`, a choice's value.
    values: dict[str, str]
    # For a column that has no unit of its own, the one that its heading names. It is not converted.
    units: Mapping[str, Unit] = MappingProxyType({})


@dataclass(frozen=True)
class Table:
    # In effect. Given back, they read the file in the same way.
    choices: Choices
    worksheets: list[str]
    columns: list[FileColumn]
    rows: list[Row]
    findings: Findings


def read_table(content: bytes, wanted: Sequence[Wanted], choices: Choices | None = None) -> Table:
    """Say what was understood, or raise `UnreadableError` if there is nothing to show."""
    choices, findings = choices or Choices(), Findings()
    worksheets = read_worksheets(content, choices)
    layout = find(worksheets, wanted, choices, findings)
    body = [line for line in layout.body if line.number <= (choices.last_row or line.number)]
    if len(body) > MAX_TABLE_ROWS:
        raise TooLargeError(MAX_TABLE_ROWS)
    in_file = _file_columns(layout, body)
    positions = _positions(layout, in_file, choices, findings)
    placed = {at: column for column in wanted if (at := positions.get(column.name))}
    lines, left_out = remarks.sift(layout, body, placed) if placed else ([], [])
    findings.leave_out(
        lines=layout.lines[: layout.start] + left_out + layout.body[len(body) :],
        columns=(column for at, column in in_file.items() if at not in placed),
    )

    titles = [cell for line in layout.lines[: layout.start] for cell in line.filled]
    columns = {
        at: Column(column, in_file[at].heading, [line.at(at) for line in lines], titles)
        for at, column in placed.items()
    }
    settled = _settle(list(columns.values()), layout, choices, findings)
    units = _unconverted(columns.values(), findings)
    rows = [
        _row(n, line, columns, layout, findings)._replace(units=units)
        for n, line in enumerate(lines)
    ]
    if not rows and findings.is_clear:
        findings.ask("header_row", _("There are no rows under the header. Where is it?"), {})
    is_asked = any(question.choice == "sheet" for question in findings.questions)
    in_effect = settled | {
        "encoding": layout.worksheet.encoding,
        "separator": layout.worksheet.separator,
        "sheet": None if is_asked else layout.worksheet.name,
        "across": layout.across,
        "header_row": layout.header[0].number if layout.header else 0,
        "columns": positions,
    }
    names = [worksheet.name for worksheet in worksheets]
    return Table(choices.model_copy(update=in_effect), names, [*in_file.values()], rows, findings)


def _file_columns(layout: Layout, body: list[Line]) -> dict[int, FileColumn]:
    header = Line(0, layout.headings)
    used = {at for line in (header, *body) for at, cell in enumerate(line.cells, start=1) if cell}
    return {at: FileColumn.of(at, header.at(at), body) for at in sorted(used)}


def _positions(
    layout: Layout, in_file: dict[int, FileColumn], choices: Choices, findings: Findings
) -> dict[str, int | None]:
    """Which of the file's columns feeds each wanted one. One that is asked about is missing."""
    positions: dict[str, int | None] = {}
    for column in layout.wanted:
        found = layout.matches.get(column.name)
        if column.name in choices.columns:
            at, is_sure = choices.columns[column.name], True
        elif found and found.positions[0] not in choices.columns.values():
            at, is_sure = found.positions[0], not found.is_contested
            if is_sure and found.fit <= Fit.MENTION_WITH_UNIT:
                message = _("“%(heading)s” is taken for “%(label)s”.")
                findings.note(message % {"heading": in_file[at], "label": column.label})
        else:
            at, is_sure = None, True
        is_free = at in in_file and at not in positions.values()
        if is_sure and (is_free or (at is None and not column.required)):
            positions[column.name] = at
        else:
            message = _("Which column holds “%(label)s”?") % {"label": column.label}
            options = {number: str(option) for number, option in in_file.items()}
            findings.ask(f"columns.{column.name}", message, options)
    return positions


def _settle(
    columns: list[Column], layout: Layout, choices: Choices, findings: Findings
) -> dict[str, object]:
    """Decide what holds for whole columns, and return it as choices."""
    numeric = [column for column in columns if column.wanted.is_numeric]
    cells = (cell for column in numeric for cell in column.cells)
    marks = Marks(layout.worksheet, cells, choices.decimal_mark, findings)
    for column in numeric:
        column.settle_numbers(choices.units.get(column.wanted.name), marks, findings)
    dated = [column for column in columns if column.wanted.kind == Kind.DATE]
    order = choices.date_order or dates.settle((c for one in dated for c in one.cells), findings)
    for column in dated:
        column.date_order = order
    units = {column.wanted.name: column.unit.name for column in numeric if column.unit}
    return {"decimal_mark": marks.in_effect, "date_order": order, "units": units}


def _unconverted(columns: Iterable[Column], findings: Findings) -> dict[str, Unit]:
    units = {}
    for column in (one for one in columns if one.wanted.is_numeric and not one.wanted.unit):
        if unit := headings.split(column.heading).unit:
            units[column.wanted.name] = unit
            message = _("“%(heading)s” is shown as it stands, in the file's own unit.")
            findings.note(message % {"heading": column.heading})
    return units


def _row(
    index: int, line: Line, columns: dict[int, Column], layout: Layout, findings: Findings
) -> Row:
    def fault(at: int, heading: str, reason: str, field: str) -> None:
        row, column = (at, line.number) if layout.across else (line.number, at)
        findings.fault(Fault(row, column, heading or "—", str(line.at(at)), reason, field))

    width = len(layout.headings)
    if layout.worksheet.may_split_numbers and width and any(line.cells[width:]):
        at = next(at for at in range(width + 1, len(line.cells) + 1) if line.at(at))
        fault(at, "", _("The row has more cells than the header."), str(index))
    values = {}
    for at, column in columns.items():
        try:
            if value := column.read(line.at(at)):
                values[column.wanted.name] = value
        except BadCellError as reason:
            heading = column.heading or column.wanted.label
            fault(at, heading, str(reason), f"{index}.{column.wanted.name}")
    return Row(line.number, values)
