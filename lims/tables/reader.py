"""The one reader of typed tables: grids of readings, and lists of specimens and equipment."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple

from django.utils.translation import gettext as _

from lims.numbers import numeral
from lims.tables import dates, headings, lives, outcomes, remarks, rivals
from lims.tables.cells import BadCellError, Column
from lims.tables.files import read_worksheets
from lims.tables.findings import Fault, FileColumn, Findings
from lims.tables.layout import NOT_IN_THE_FILE, Choices, Layout, find
from lims.tables.marks import Marks
from lims.tables.plausibility import doubt_commas
from lims.tables.units import Unit
from lims.tables.wanted import Fit, Kind, Match, Wanted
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
    # The lines under the header, as the file has them.
    body: list[Line] = field(default_factory=list)
    # The cells above the header.
    titles: list[str] = field(default_factory=list)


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
    lines, left_out = (
        remarks.sift(layout, body, placed, choices.rows, findings) if placed else ([], [])
    )
    spare = {at: column for at, column in in_file.items() if at not in placed}
    count_at = _count_column(lines, placed, spare, choices, findings)
    findings.leave_out(
        lines=layout.lines[: layout.start] + left_out + layout.body[len(body) :],
        columns=(column for at, column in spare.items() if at != count_at),
    )
    if layout.worksheet.separator == "," and not layout.across:
        used = {at: _is_count(column) for at, column in placed.items() if column.is_numeric}
        doubt_commas(lines, Line(0, layout.headings), used, choices.decimal_mark, findings)

    titles = [cell for line in layout.lines[: layout.start] for cell in line.filled]
    around = titles + [cell for line in left_out for cell in line.filled]
    columns = {
        at: Column(column, in_file[at].heading, [line.at(at) for line in lines], around)
        for at, column in placed.items()
    }
    settled = _settle(list(columns.values()), layout, choices, findings)
    units = _unconverted(columns.values(), findings)
    rows: list[Row] = []
    for line in lines:
        row = _row(len(rows), line, columns, layout, findings)._replace(units=units)
        count = lives.count_in(line.at(count_at)) if count_at else 1
        if count_at and not count:
            reason = _("Enter how many specimens the row stands for.")
            findings.fault(_fault(layout, line, count_at, str(in_file[count_at]), reason))
        rows += [row] * (count or 1)
    if len(rows) > MAX_TABLE_ROWS:
        raise TooLargeError(MAX_TABLE_ROWS)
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
        "count_column": count_at,
    }
    names = [worksheet.name for worksheet in worksheets]
    choices = choices.model_copy(update=in_effect)
    return Table(choices, names, [*in_file.values()], rows, findings, body, titles)


def _is_count(column: Wanted) -> bool:
    return column.kind == Kind.WHOLE or bool(column.ended_by)


def _count_column(
    lines: list[Line],
    placed: dict[int, Wanted],
    spare: dict[int, FileColumn],
    choices: Choices,
    findings: Findings,
) -> int | None:
    if not any(column.ended_by for column in placed.values()):
        return 0
    if choices.count_column is not None:
        return choices.count_column if choices.count_column in spare else 0
    has_names = any(column.kind == Kind.TEXT for column in placed.values())
    return lives.count_column(lines, spare, findings, has_names=has_names)


def _file_columns(layout: Layout, body: list[Line]) -> dict[int, FileColumn]:
    header = Line(0, layout.headings)
    used = {at for line in (header, *body) for at, cell in enumerate(line.cells, start=1) if cell}
    return {at: FileColumn.of(at, header.at(at), body) for at in sorted(used)}


def _positions(
    layout: Layout, in_file: dict[int, FileColumn], choices: Choices, findings: Findings
) -> dict[str, int | None]:
    """Which of the file's columns feeds each wanted one. One that is asked about is missing."""
    positions: dict[str, int | None] = {}
    matches = _matches(layout, in_file, findings)
    for column in layout.wanted:
        found = matches.get(column.name)
        life = next((one for one in layout.wanted if one.ended_by == column.name), None)
        may_lack = not column.required
        if column.name in choices.columns:
            at, is_sure, may_lack = choices.columns[column.name], True, may_lack or bool(life)
        elif found and found.positions[0] not in choices.columns.values():
            at, is_sure = found.positions[0], not found.is_contested
            if is_sure and found.fit <= Fit.MENTION_WITH_UNIT:
                message = _("“%(heading)s” is taken for “%(label)s”.")
                findings.note(message % {"heading": in_file[at], "label": column.label})
        else:
            at, is_sure = None, True
            if life and _marks_run_outs(layout, in_file, positions, life):
                findings.note(
                    _("Lives written with “>” are run-outs, and the others are failures.")
                )
                may_lack = True
        is_free = at in in_file and at not in positions.values()
        if is_sure and (is_free or (at is None and may_lack)):
            positions[column.name] = at
            continue
        options = {str(number): str(option) for number, option in in_file.items()}
        if life or not column.required:
            options[NOT_IN_THE_FILE] = _("None: every specimen failed") if life else "—"
        message = _("Which column holds “%(label)s”?") % {"label": column.label}
        findings.ask(f"columns.{column.name}", message, options)
    return positions


def _matches(
    layout: Layout, in_file: dict[int, FileColumn], findings: Findings
) -> dict[str, Match]:
    """What the headings say, corrected by what the cells show."""
    matches = dict(layout.matches)
    if layout.is_shifted:
        findings.note(_("The rows have more cells than the header, so the header may be shifted."))
        return {name: replace(found, is_contested=True) for name, found in matches.items()}
    taken = {at for found in matches.values() for at in found.positions}
    header, spare = Line(0, layout.headings), [at for at in in_file if at not in taken]
    for column in layout.wanted:
        found = matches.get(column.name)
        if found and rivals.is_in_doubt(column, found.positions[0], header, spare, layout.body):
            matches[column.name] = replace(found, is_contested=True)
        if column.kind == Kind.YES_NO and column.choices and (not found or found.is_contested):
            spelled = lives.outcome_columns(column, layout.body, list(in_file))
            if len(spelled) == 1:
                matches[column.name] = Match(Fit.MENTION, spelled)
    return matches


def _marks_run_outs(
    layout: Layout, in_file: dict[int, FileColumn], positions: dict[str, int | None], life: Wanted
) -> bool:
    """Some lives are written as `>2000000`, and no other column may tell of the outcome."""
    at = positions.get(life.name)
    spare = set(in_file) - set(positions.values())
    is_told = any(
        all(outcomes.plain(cell) or not numeral(cell) for cell in in_file[other].samples)
        for other in spare
    )
    return bool(at and not is_told and any(lives.is_lower_bound(n.at(at)) for n in layout.body))


def _settle(
    columns: list[Column], layout: Layout, choices: Choices, findings: Findings
) -> dict[str, object]:
    """Decide what holds for whole columns, and return it as choices."""
    numeric = [column for column in columns if column.wanted.is_numeric]
    cells = (cell for column in numeric for cell in column.cells)
    marks = Marks(layout.worksheet, cells, choices.decimal_mark, findings)
    for column in numeric:
        column.settle_numbers(choices.units.get(column.wanted.name), marks, findings)
    for column in (one for one in columns if one.wanted.kind == Kind.YES_NO):
        column.settle_meaning(choices.inverted.get(column.wanted.name), findings)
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


def _fault(
    layout: Layout, line: Line, at: int, heading: str, reason: str, field: str = ""
) -> Fault:
    row, column = (at, line.number) if layout.across else (line.number, at)
    return Fault(row, column, heading or "—", str(line.at(at)), reason, field)


def _row(
    index: int, line: Line, columns: dict[int, Column], layout: Layout, findings: Findings
) -> Row:
    def fault(at: int, heading: str, reason: str, field: str) -> None:
        findings.fault(_fault(layout, line, at, heading, reason, field))

    width = len(layout.headings)
    if layout.worksheet.may_split_numbers and width and any(line.cells[width:]):
        at = next(at for at in range(width + 1, len(line.cells) + 1) if line.at(at))
        fault(at, "", _("The row has more cells than the header."), str(index))
    values = {}
    # What the way a life is written says of its outcome.
    implied = {
        column.wanted.ended_by: "false" if lives.is_lower_bound(line.at(at)) else "true"
        for at, column in columns.items()
        if column.wanted.ended_by
    }
    for at, column in columns.items():
        is_run_out = implied.pop(column.wanted.name, None) == "false"
        try:
            if value := "false" if is_run_out and not line.at(at) else column.read(line.at(at)):
                values[column.wanted.name] = value
            if is_run_out and value == "true":
                raise BadCellError(_("A life written with “>” cannot have ended in a failure."))
        except BadCellError as reason:
            heading = column.heading or column.wanted.label
            fault(at, heading, str(reason), f"{index}.{column.wanted.name}")
    is_asked = {question.choice.removeprefix("columns.") for question in findings.questions}
    return Row(line.number, values | {name: implied[name] for name in implied.keys() - is_asked})
