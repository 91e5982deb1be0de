"""Where the table is: on which worksheet, which way round, and under which header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from django.utils.translation import gettext as _
from pydantic import NonNegativeInt, PositiveInt, field_validator

from lims.numbers import is_number, numeral
from lims.tables import headings
from lims.tables.dates import Order
from lims.tables.findings import Dialect, Findings
from lims.tables.units import unit_spelled
from lims.tables.vocabulary import NOT_MEASURED_STEMS
from lims.tables.wanted import Kind, Match, Wanted, match
from lims.tables.worksheets import MAX_COLUMNS, Line, Worksheet, is_error

MAX_TITLE_LINES = 100
MAX_HEADER_LINES = 3
# Headings are sought in no more cells than this, however many worksheets there are.
MAX_SEARCHED_CELLS = 6_000
# The answer to "Which column?" that stands for None.
NOT_IN_THE_FILE = "none"
SMALL_COUNT = 10_000
DASHES = "-–—"

_READING = re.compile(r"(?!10[\^⁻²³⁴-⁹])[-+−.,>≥]?\d")
_SYMBOL = re.compile(r"[A-Za-zА-яΑ-ω](?:_\w)?")


class Choices(Dialect):
    """In a table laid across, its rows are the file's columns and its columns the file's rows."""

    # The worksheet's name. Programs already send it under this key.
    sheet: str | None = None
    across: bool | None = None
    # 0 if the table has none.
    header_row: NonNegativeInt | None = None
    last_row: PositiveInt | None = None
    # By wanted column: the number of the file's column, or None to leave it unfilled.
    columns: dict[str, PositiveInt | None] = {}
    units: dict[str, str] = {}
    date_order: Order | None = None
    # By number of the row: whether it is a reading, and not a summary.
    rows: dict[PositiveInt, bool] = {}
    # By wanted column: whether a yes in the file means no, as it does under `Not broken`.
    inverted: dict[str, bool] = {}
    # The column that says how many specimens each row stands for; 0 if there is none.
    count_column: NonNegativeInt | None = None

    @field_validator("columns", mode="before")
    @classmethod
    def _without_missing(cls, columns: object) -> object:
        if not isinstance(columns, dict):
            return columns
        return {name: None if at == NOT_IN_THE_FILE else at for name, at in columns.items()}


@dataclass(frozen=True)
class Layout:
    worksheet: Worksheet
    across: bool
    lines: list[Line]
    # The header is `lines[start:end]`: names, then perhaps symbols and units.
    start: int
    end: int
    wanted: Sequence[Wanted]

    @property
    def header(self) -> list[Line]:
        return self.lines[self.start : self.end]

    @property
    def body(self) -> list[Line]:
        return self.lines[self.end :]

    @cached_property
    def headings(self) -> list[str]:
        width = max((len(line.cells) for line in self.header), default=0)
        # A merged heading stands over the columns that the next line tells apart.
        merged = [_spread(line, below) for line, below in pairwise(self.header)] + self.header[-1:]
        stacks = ([line.at(at) for line in merged] for at in range(1, width + 1))
        return [", ".join(cell for cell in stack if cell.strip(DASHES)) for stack in stacks]

    @cached_property
    def matches(self) -> dict[str, Match]:
        found = match(self.wanted, self.headings)
        return {name: self._under_its_group(one) for name, one in found.items()}

    def _under_its_group(self, found: Match) -> Match:
        """Under `By the drawing` in the line above, a plain `Height` is in doubt."""
        above = self.lines[self.start - 1] if self.start else Line(0, [])
        if not any(above.cells[1:]) or above.number + 1 < self.header[0].number:
            return found
        group = _spread(above, self.header[0]).at(found.positions[0])
        is_other = headings.has_stem(group, NOT_MEASURED_STEMS) and not re.search(r"\d", group)
        return replace(found, is_contested=True) if is_other else found

    @cached_property
    def is_shifted(self) -> bool:
        """Most rows have numbers past the header's end, so no heading is surely over its own."""
        width = max((at for at, text in enumerate(self.headings, start=1) if text), default=0)
        rows = self.body[:MAX_TITLE_LINES]
        wider = sum(any(map(is_number, line.cells[width:])) for line in rows)
        return bool(width) and 2 * wider > len(rows)

    @cached_property
    def rank(self) -> tuple[int, bool, int, bool, int]:
        """On a tie the shorter header wins, so that a title does not become part of it."""
        found = [column for column in self.wanted if column.name in self.matches]
        below = self.lines[self.end : self.end + MAX_HEADER_LINES]
        cells = [line.at(at) for m in self.matches.values() for at in m.positions for line in below]
        # A row such as `81000; Failure` is no header, though one of its cells could head a column.
        needs_numbers = any(c.is_numeric and (c.required or c in found) for c in self.wanted)
        has_data = any(map(numeral if needs_numbers else bool, cells))
        closeness = sum(one.fit for one in self.matches.values())
        required = sum(column.required for column in found)
        return required, has_data, closeness, not self.across, -len(self.header)


def _spread(line: Line, below: Line) -> Line:
    cells = [line.at(at) for at in range(1, max(len(line.cells), len(below.cells)) + 1)]
    for at in range(1, len(cells)):
        if not cells[at] and below.at(at) and below.at(at + 1):
            cells[at] = cells[at - 1]
    return Line(line.number, cells)


def find(
    worksheets: Sequence[Worksheet], wanted: Sequence[Wanted], choices: Choices, findings: Findings
) -> Layout:
    chosen = [one for one in worksheets if one.name == choices.sheet] or worksheets
    budget = MAX_SEARCHED_CELLS // len(chosen)
    layouts = [_best_on(worksheet, wanted, choices, budget) for worksheet in chosen]
    best = max(layouts, key=lambda layout: layout.rank)
    rivals = [layout.worksheet.name for layout in layouts if layout.rank[:3] == best.rank[:3]]
    if len(rivals) > 1 and best.matches:
        findings.ask("sheet", _("Which sheet holds the table?"), {name: name for name in rivals})
    findings.leave_out(worksheets=(one.name for one in worksheets if one is not best.worksheet))
    findings.leave_out_hidden(best.worksheet)
    return best


def _best_on(
    worksheet: Worksheet, wanted: Sequence[Wanted], choices: Choices, budget: int
) -> Layout:
    can_turn = worksheet.lines[-1].number <= MAX_COLUMNS
    ways = [way for way in (False, True) if choices.across in (None, way)] if can_turn else [False]
    lines = {across: worksheet.turned() if across else worksheet.lines for across in ways}
    layouts = [
        Layout(worksheet, across, own, start, _header_end(own, start, wanted), wanted)
        for across, own in lines.items()
        for start in _starts(own, choices.header_row, budget)
    ]
    best = max(layouts, key=lambda layout: layout.rank, default=None)
    if best and (best.matches or choices.header_row):
        return best
    # With no heading known, the table is shown from its first full line, for the user to explain.
    shown = lines[ways[0]]
    start = max(range(len(shown[:MAX_TITLE_LINES])), key=lambda index: len(shown[index].filled))
    if choices.header_row == 0 or any(map(is_number, shown[start].cells)):
        return Layout(worksheet, ways[0], shown, 0, 0, wanted)
    return Layout(worksheet, ways[0], shown, start, _header_end(shown, start, wanted), wanted)


def _starts(lines: list[Line], header_row: int | None, budget: int) -> Iterator[int]:
    if header_row is not None:
        yield from (index for index, line in enumerate(lines) if line.number == header_row)
        return
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        yield index
        if (budget := budget - len(line.filled)) < 0:
            return


def _header_end(lines: list[Line], start: int, wanted: Sequence[Wanted]) -> int:
    end = start + 1
    for line, below in pairwise([*lines[end : start + MAX_HEADER_LINES + 1], Line(0, [])]):
        goes_on = _is_units(line, below) or _is_subheadings(line, lines[start], below, wanted)
        if not goes_on or _names_something(line, lines[start], wanted):
            break
        end += 1
    return min(end, start + MAX_HEADER_LINES)


def _is_subheadings(line: Line, header: Line, below: Line, wanted: Sequence[Wanted]) -> bool:
    """Words under a merged heading. A list of texts has none, as its first row would pass."""
    has_readings = any(numeral(cell) or is_error(cell) for cell in line.cells)
    is_merged = any(cell and not header.at(at) for at, cell in enumerate(line.cells, start=1))
    is_numeric = any(column.is_numeric and column.required for column in wanted)
    return (
        is_numeric
        and is_merged
        and not has_readings
        and len(header.filled) > 1
        and bool(below.cells)
    )


def _is_units(line: Line, below: Line) -> bool:
    """It has no readings, and either symbols alone or at least as many units as other cells."""
    cells = [cell for cell in line.filled if cell.strip(DASHES)]
    if any(_READING.match(cell) for cell in cells):
        return False
    for at, cell in enumerate(line.cells, start=1):
        # `10^6` over small numbers is their multiplier, and over large ones it is one of them.
        next_one = numeral(below.at(at))
        if is_number(cell) and not (next_one and abs(float(next_one.digits)) < SMALL_COUNT):
            return False
    units = sum(bool(unit_spelled(cell) or headings.split(cell).unit) for cell in cells)
    return 2 * units >= len(cells) or all(map(_SYMBOL.fullmatch, cells))


def _names_something(line: Line, header: Line, wanted: Sequence[Wanted]) -> bool:
    """`Dynamometer; kN` is a row of a list, and not a line of units."""
    texts = match([column for column in wanted if column.kind == Kind.TEXT], header.cells)
    cells = (line.at(found.positions[0]) for found in texts.values())
    return any(cell.strip(DASHES) for cell in cells)
