"""One channel of a recording, read a block at a time: from text, a workbook or an NI TDMS file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import chain
from typing import IO

import numpy as np

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import Text, _, say
from calculations.recordings.clock import Clock
from calculations.recordings.layout import SAMPLE_LINES, Layout, find_layout
from calculations.recordings.lines import NOT_TEXT, Lines, read_lines
from calculations.recordings.rows import read_tables
from calculations.statistics.rainflow import Floats
from lims.tables import headings, loggers, webpages, workbooks
from lims.tables.files import MAX_FILE_BYTES, read_worksheets
from lims.tables.plausibility import first_placeholder
from lims.tables.units import FORCE, STRESS, Unit, unit_named, unit_spelled
from lims.tables.vocabulary import TIME_STEMS
from lims.tables.worksheets import UnreadableError

TDMS_BLOCK_SAMPLES = 2**18
MAX_LISTED = 20

WHICH_COLUMN = _("The file has {count} columns. Say which of them holds the signal.")
WHICH_CHANNEL = _("Say which column holds the signal: {columns}.")
NO_SUCH_COLUMN = _("There is no column {column}: the file has {count}.")
TIME_COLUMN = _("Column 1 rises like time. Say which column holds the signal.")
ONLY_TIME = _("The only column with values rises like time. The signal is missing.")
DOUBTFUL_COMMA = _(
    "The comma may be a decimal mark or may part two columns. "
    "Enter column 1 if it is a decimal mark, or column 2 if the signal follows it."
)
OTHER_QUANTITY = _("The column “{heading}” cannot be converted into {unit}.")
PLACEHOLDER = _("Row {row} holds a logger's mark for an overload or a gap: “{text}”.")
SEVERAL_WORKSHEETS = _("The workbook has several sheets of numbers. Save the record by itself.")
DAMAGED_TDMS = _("The TDMS file is damaged or cut short. Save it again.")
UNREAD_FORMAT = _(
    "This is a binary {name} file. Open it in {program}, and export it as text (ASCII or "
    "CSV) with the names and units of the channels."
)
CONVERTED = _("The signal is converted from {unit}.")
ROWS_LEFT_OUT = _("Rows left out: {numbers}.")
COLUMNS_LEFT_OUT = _("Columns left out: {numbers}.")


def _refusal(template: str, at: str = "file", **parts: int | str) -> RefusedError:
    return RefusedError(Problem(at, say(template, **parts)))


@dataclass
class Signal:
    """What `blocks` finds out is here once they have all been read."""

    stream: IO[bytes]
    # From 1. None if the file is to tell.
    column: int | None = None
    # The samples are converted into this unit, if the file names theirs.
    unit: str = ""
    # Gets the number of bytes dealt with so far.
    on_read: Callable[[int], None] = lambda done_bytes: None
    step_s: float | None = None
    left_out: dict[str, list[int]] = field(default_factory=dict)
    _converted_from: Unit | None = None

    @property
    def notes(self) -> list[Text]:
        templates = {"rows": ROWS_LEFT_OUT, "columns": COLUMNS_LEFT_OUT}
        notes = [
            say(templates[kind], numbers=_listed(list(map(str, numbers))))
            for kind, numbers in self.left_out.items()
        ]
        if self._converted_from:
            notes.append(say(CONVERTED, unit=self._converted_from.name))
        return notes

    def blocks(self) -> Iterator[Floats]:
        """Yield the samples, or raise `RefusedError`."""
        start = self.stream.read(400)
        self.stream.seek(0)
        if named := loggers.unread_format(start):
            raise _refusal(UNREAD_FORMAT, **named)
        is_tdms = start.startswith(loggers.TDMS)
        try:
            if start.startswith(workbooks.SIGNATURES) or webpages.is_webpage(start):
                self.stream = _as_text(self.stream.read(MAX_FILE_BYTES + 1))
            yield from self._of_tdms() if is_tdms else self._of_text()
        except UnreadableError as error:
            raise _refusal(DAMAGED_TDMS if is_tdms else NOT_TEXT) from error

    def _of_text(self) -> Iterator[Floats]:
        blocks = read_lines(self.stream, self.on_read)
        whole_head = next(blocks, Lines(1, []))
        layout, start = find_layout(whole_head, least_width=self.column or 1)
        above = [layout.cells(line) for line in whole_head.texts[:start]]
        for row, cells in enumerate(above, start=1):
            if any(character.isdigit() for cell in cells for character in cell):
                self._leave_out("rows", row)
        head = Lines(whole_head.first_row + start, whole_head.texts[start:])
        tables = read_tables(
            chain([head], blocks), layout, lambda row: self._leave_out("rows", row)
        )
        head, first = next(tables)
        if self.column is None and _may_be_two_columns(head, first, layout):
            raise _refusal(DOUBTFUL_COMMA, "column")
        names = {at + 1: _heading(above, at, layout.width) for at in layout.numeric}
        clock = Clock.found_in(first[:, 0]) if len(names) > 1 else None
        if layout.is_timed and not clock:
            clock = Clock.found_in(first[:SAMPLE_LINES, 0])
        column = self._choose(names, layout.width, has_time=clock is not None)
        index, scale = list(names).index(column), self._scale(names[column])
        # A dead channel leaves the time alone, which would pass for one harmless half cycle.
        only_rises = len(names) == 1 and Clock.found_in(first[:, 0]) is not None
        for block, table in chain([(head, first)], tables):
            if clock:
                clock.follow(block, table[:, 0])
            if (bad := first_placeholder(table[:, index])) is not None:
                raise block.refusal(bad, PLACEHOLDER)
            only_rises = only_rises and bool((np.diff(table[:, index]) >= 0).all())
            yield table[:, index] * scale
        if only_rises:
            raise _refusal(ONLY_TIME)
        self.step_s = clock.step_s if clock else None

    def _of_tdms(self) -> Iterator[Floats]:
        size_bytes = self.stream.seek(0, 2)
        self.stream.seek(0)
        with loggers.tdms_channels(self.stream) as channels:
            if not channels:
                raise _refusal(DAMAGED_TDMS)
            names = {
                number: ", ".join(filter(None, (channel.name, loggers.unit_of(channel))))
                for number, channel in enumerate(channels, start=1)
            }
            has_time = headings.has_stem(names[1], TIME_STEMS)
            column = self._choose(names, len(names), has_time=has_time)
            channel, scale, done = channels[column - 1], self._scale(names[column]), 0
            for block in loggers.blocks_of(channel, TDMS_BLOCK_SAMPLES):
                if (bad := first_placeholder(block)) is not None:
                    raise _refusal(PLACEHOLDER, row=done + bad + 1, text=f"{block[bad]:g}")
                yield block * scale
                done += len(block)
                self.on_read(size_bytes * done // len(channel))
            self.step_s = loggers.step_s_of(channel)

    def _choose(self, names: dict[int, str], width: int, *, has_time: bool) -> int:
        """The number of the signal's column. `names` has those that hold numbers."""
        time = min(names) if has_time else None
        others = [number for number in names if number != time]
        if not others:
            raise _refusal(ONLY_TIME)
        if self.column is None:
            dimensions = (unit_named(self.unit).dimension,) if self.unit else (FORCE, STRESS)
            units = {number: _unit_in(names[number], *dimensions) for number in others}
            fitting = [n for n, unit in units.items() if not unit or unit.dimension in dimensions]
            if len(others) > 1 and not (len(fitting) == 1 and units[fitting[0]]):
                if not any(names.values()):
                    raise _refusal(WHICH_COLUMN, "column", count=width)
                listed = _listed([f"{number} ({names[number]})" for number in others])
                raise _refusal(WHICH_CHANNEL, "column", columns=listed)
            column = (fitting or others)[0]
        elif self.column == time:
            raise _refusal(TIME_COLUMN, "column")
        elif self.column not in names:
            raise _refusal(NO_SUCH_COLUMN, "column", column=self.column, count=len(names))
        else:
            column = self.column
        for number in sorted(set(range(1, width + 1)) - {column, time}):
            self._leave_out("columns", number)
        return column

    def _scale(self, heading: str) -> float:
        own = unit_named(self.unit) if self.unit else None
        unit = _unit_in(heading, own.dimension) if own else None
        if not own or not (unit or headings.has_factor(heading)):
            return 1
        if not unit or unit.dimension != own.dimension:
            raise _refusal(OTHER_QUANTITY, "column", heading=heading, unit=own.name)
        self._converted_from = unit if unit.size != own.size else None
        return float(unit.size / own.size)

    def _leave_out(self, kind: str, number: int) -> None:
        self.left_out.setdefault(kind, []).append(number)


def _listed(names: list[str]) -> str:
    return "; ".join(names[:MAX_LISTED] + ["…"] * (len(names) > MAX_LISTED))


def _as_text(content: bytes) -> IO[bytes]:
    """A workbook's longest worksheet, with each row at its own number."""
    *others, longest = sorted(read_worksheets(content), key=lambda one: len(one.lines))
    if others and 2 * len(others[-1].lines) > len(longest.lines):
        raise _refusal(SEVERAL_WORKSHEETS)
    rows = {line.number: "\t".join(line.cells) for line in longest.lines}
    return BytesIO("\n".join(rows.get(row, "") for row in range(1, max(rows) + 1)).encode())


def _heading(above: list[list[str]], at: int, width: int) -> str:
    """The nearest cell above a column that has a unit, with the name above it if it has none."""
    stack = [cells[at] for cells in above if len(cells) == width and cells[at]]
    for index in reversed(range(len(stack))):
        if unit_spelled(stack[index]):
            return f"{stack[index - 1] if index else at + 1}, {stack[index]}"
        if _unit_in(stack[index]) and "=" not in stack[index] and ":" not in stack[index]:
            return stack[index]
    return stack[0] if stack else ""


def _unit_in(heading: str, *dimensions: str) -> Unit | None:
    """Of these dimensions if it can be. A lone letter, as in `Stress s`, may be a symbol."""
    for dimension in (*dimensions, None):
        unit = headings.split(heading, dimension).unit
        if unit and not (heading[-2:-1] == " " and ", " not in heading and unit.name != "N"):
            return unit
    return None


def _may_be_two_columns(head: Lines, table: Floats, layout: Layout) -> bool:
    """`0,512`, `1,498`, `2,505` may as well be a row number and a converter's reading."""
    has_commas = layout.width == 1 and all("," in text for text in head.texts[: len(table)])
    return has_commas and Clock.found_in(np.trunc(table[:, 0])) is not None
