"""A machine's export as blocks: runs of numbers, each under the header that describes it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from lims.numbers import is_number, numeral
from lims.tables import headings
from lims.tables.plausibility import counts_rows
from lims.tables.units import FORCE, LENGTH, TIME, Unit, unit_spelled
from lims.tables.vocabulary import DEFLECTION_STEMS, LOAD_STEMS, TIME_STEMS
from lims.tables.worksheets import Line, Worksheet, is_error

HEADER_LINES = 3
# A logger may put this many lines of settings between the names and the data.
SETTINGS_LINES = 100
SAMPLE_LINES = 200
MAX_UNIT_LENGTH = 6
NOTHING = Line(0, [])


class Channel(NamedTuple):
    position: int
    name: str
    unit: Unit | None
    # What the line of units says of it, understood or not.
    unit_text: str

    @property
    def heading(self) -> str:
        unit = self.unit_text or (self.unit.name if self.unit else "")
        return ", ".join(filter(None, (self.name, unit)))


@dataclass
class Block:
    worksheet: Worksheet
    names: Line = NOTHING
    units: Line = NOTHING
    # The other lines above its data. The last may name the specimens.
    preamble: list[Line] = field(default_factory=list)
    # With the remarks and the bad rows among and after them.
    lines: list[Line] = field(default_factory=list)

    @cached_property
    def _sample(self) -> list[Line]:
        return list(islice(filter(_is_data, self.lines), SAMPLE_LINES))

    @property
    def _data_width(self) -> int:
        return max(len(line.cells) for line in self._sample)

    @property
    def _is_spaced(self) -> bool:
        return self.worksheet.separator in (" ", "  ")

    @cached_property
    def _numeric(self) -> list[int]:
        """The columns that have a number in most rows."""
        return [
            at
            for at in range(1, self._data_width + 1)
            if 2 * sum(_is_reading(line.at(at)) for line in self._sample) > len(self._sample)
            or _is_reading(self._sample[0].at(at))
        ]

    @cached_property
    def _header(self) -> tuple[Line, Line]:
        """Its names and units. Those that stand once for several specimens are repeated."""
        if self._is_spaced and len(self.names.cells) > len(self.units.cells) == self._data_width:
            # Names of several words cannot be told apart, but the units are enough.
            return NOTHING, self.units
        size, width = _width(self.names) or _width(self.units), max(self._numeric)
        caption = self.preamble[-1] if self.preamble else NOTHING
        if size < 2 or width <= size:
            return self.names, self.units
        period = size + (size + 1 not in self._numeric)
        starts = range(1, width + 1, period)
        is_repeated = (width - size) % period == 0 and (
            period > size
            or [at for at, cell in enumerate(caption.cells, start=1) if cell] == list(starts)
            or _repeated(self.units, period, width) == self.units.cells[:width]
        )
        if not is_repeated:
            return self.names, self.units
        names, units = (
            line if _width(line) > size else Line(line.number, _repeated(line, period, width))
            for line in (self.names, self.units)
        )
        return names, units

    @cached_property
    def is_misaligned(self) -> bool:
        """Its header does not fit its numbers, so no name is surely over its own column."""
        names, units = self._header
        if not (header := [line for line in (names, units) if line.cells]):
            return False
        # Between spaces, a cell too few or too many moves all that follow it.
        if self._is_spaced and any(len(line.cells) != self._data_width for line in header):
            return True
        bare = [at for at in self._numeric if not (names.at(at) or units.at(at))]
        cells = ([line.at(at) for line in self._sample] for at in bare if at > 1)
        is_past_the_end = bool(bare) and bare[-1] > max(map(_width, header))
        is_numbered = counts_rows([line.at(1) for line in self._sample])
        return any(len({*column} - {""}) > 1 for column in cells) or (
            is_past_the_end and is_numbered
        )

    @property
    def header_line(self) -> Line:
        """Each column's name with its unit."""
        by_position = {channel.position: channel.heading for channel in self.channels}
        return Line(0, [by_position.get(at, "") for at in range(1, self.width + 1)])

    @property
    def width(self) -> int:
        """How many cells a row may have. 0 if no header says."""
        return 0 if self.is_misaligned else max(len(line.cells) for line in self._header)

    @cached_property
    def channels(self) -> list[Channel]:
        names, units = (NOTHING, NOTHING) if self.is_misaligned else self._header
        first = self._sample[0]
        width = max(len(line.cells) for line in (names, units, *self._sample))
        channels = []
        for at in range(1, width + 1):
            # A number names a gauge, or a specimen if the column is empty.
            text = "" if is_number(names.at(at)) and at not in self._numeric else names.at(at)
            name, unit = headings.split(text)
            if unit_text := units.at(at).strip("()[]-–—"):
                name, unit = text, None if headings.has_factor(text) else unit_spelled(unit_text)
            elif unit and _is_symbol(text, name, unit):
                name, unit = text, None
            if not (unit or unit_text) and (found := numeral(first.at(at))):
                unit = unit_spelled(found.unit)
            if name or unit_text or at in self._numeric or (first.at(at) and not names.cells):
                channels.append(Channel(at, name, unit, unit_text))
        return channels

    @property
    def kind(self) -> frozenset[str]:
        """Blocks of one kind record the same channels, for however many specimens."""
        return frozenset(channel.name for channel in self.channels)


def _width(line: Line) -> int:
    return max((at for at, cell in enumerate(line.cells, start=1) if cell), default=0)


def _repeated(line: Line, period: int, width: int) -> list[str]:
    return [line.at(at % period + 1) for at in range(width)]


def _is_symbol(text: str, name: str, unit: Unit) -> bool:
    """A lone letter after a word is a unit in `Force N`, and a symbol in `Время t`."""
    stems = {FORCE: LOAD_STEMS, LENGTH: DEFLECTION_STEMS, TIME: TIME_STEMS}
    is_lone = len(name) > 2 and text[:-1].rstrip(" _") == name and text[-1] < "\u3000"
    return is_lone and not headings.has_stem(name, stems.get(unit.dimension, ""))


def blocks_of(worksheet: Worksheet) -> Iterator[Block]:
    block: Block | None = None
    between: list[Line] = []
    for line, below in pairwise([*worksheet.lines, NOTHING]):
        # Numbers just above the units name the gauges, unless they end a run of data.
        names_gauges = (block is None or between) and _is_units(below) and not _is_data(below)
        if names_gauges or not _is_data(line):
            between.append(line)
            continue
        if block is None:
            block = _headed(worksheet, between, line)
        elif between and _were_settings(block, headed := _headed(worksheet, between, line), line):
            block = replace(block, preamble=block.preamble + block.lines + between, lines=[])
        elif between and _follows(headed, block, line):
            yield block
            block = headed
        else:
            block.lines += between
        block.lines.append(line)
        between = []
    if block:
        block.lines += between
        yield block


def _is_data(line: Line) -> bool:
    """Two numbers make a point, unless they number the specimens in a header."""
    cells = line.filled
    others = [cell for cell in cells if not _is_reading(cell)]
    numbers = len(cells) - len(others)
    if len(set(cells)) == 1 and not is_number(cells[0]):  # A setting, such as `20 ms`.
        return False
    return numbers >= 2 and (numbers >= sum(map(_is_name, others)) or _is_reading(cells[-1]))


def _is_reading(cell: str) -> bool:
    if is_number(cell):
        return True
    # `101 (kN)` and `101, kN` head the column of gauge 101.
    is_heading = ", " in cell or cell.endswith((")", "]"))
    return bool((found := numeral(cell)) and unit_spelled(found.unit) and not is_heading)


def _is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not _is_reading(cell)


def _is_units(line: Line) -> bool:
    cells = line.filled
    known = sum(bool(unit_spelled(cell)) for cell in cells)
    is_terse = all(len(cell) <= MAX_UNIT_LENGTH and not is_number(cell) for cell in cells)
    # In `t; F, kN; s, mm` the letters are symbols, and the units follow them.
    has_symbols = sum(", " in cell and bool(headings.split(cell).unit) for cell in cells) > 1
    return known >= 2 or (known == 1 and len(cells) > 1 and is_terse and not has_symbols)


def _is_telling(line: Line) -> bool:
    """It is surely a part of a header: it has units, or names a load and a deflection."""
    has_units = sum(bool(headings.split(cell).unit) for cell in set(line.filled)) > 1
    return (has_units and not any(map(_is_setting, line.filled))) or (
        _is_units(line)
        or all(
            len(line.filled) > 1 and any(headings.has_stem(cell, stems) for cell in line.filled)
            for stems in (LOAD_STEMS, DEFLECTION_STEMS)
        )
    )


def _is_setting(cell: str) -> bool:
    return ":" in cell and not cell.endswith((")", "]"))


def _headed(worksheet: Worksheet, above: list[Line], first: Line) -> Block:
    """A block with whatever header there is among the lines above its first row."""
    near = above[-HEADER_LINES:]
    as_wide = [line for line in above[-SETTINGS_LINES:] if _width(line) == _width(first)]
    if not any(map(_is_telling, near)) and (far := [*filter(_is_telling, as_wide)]):
        near = above[: above.index(far[-1]) + 1][-HEADER_LINES:]
    units = next((line for line in reversed(near) if _is_units(line)), NOTHING)
    # The names may be a few lines above the units, too.
    before = [line for line in as_wide if line.number < units.number and _is_telling(line)]
    worded = [
        line
        for line in sorted([*before[-1:], *near])
        if line is not units and len({*filter(_is_name, line.cells)}) > 1
    ]
    worded = [line for line in worded if line.number < units.number] or worded
    numbered = [line for line in near if line.number + 1 == units.number and _is_data(line)]
    names = (numbered or [*filter(_is_telling, worded)] or worded or [NOTHING])[-1]
    end = max(names.number, units.number)
    # A first row that is too damaged to look like data still belongs to the block.
    damaged = [line for line in above if line.number > end and _may_be_a_row(line)]
    taken = {line.number for line in (names, units, *damaged)}
    return Block(worksheet, names, units, [n for n in above if n.number not in taken], damaged)


def _may_be_a_row(line: Line) -> bool:
    cells = line.filled
    is_alike = len(cells) > 1 and len(set(cells)) == 1
    return any(map(is_error, cells)) or (not is_alike and any(map(numeral, cells)))


def _were_settings(previous: Block, block: Block, first: Line) -> bool:
    """The few numbers under the previous header were a logger's settings for these channels."""
    header = previous.names, previous.units
    end = max(line.number for line in header)
    between = [*block.preamble, block.names, block.units]
    around = [*between, *(line for line in previous.preamble if line.number > end)]
    rows = [*filter(_is_data, previous.lines[:SETTINGS_LINES])]
    return (
        len(rows) < HEADER_LINES
        and any(map(_is_telling, filter(_width, header)))
        and not any(map(_is_telling, filter(_width, between)))
        and not block.lines
        and any(len(line.filled) == _width(first) for line in header)
        and sum(len(line.filled) == _width(first) for line in around) > 1
    )


def _follows(block: Block, previous: Block, first: Line) -> bool:
    """Its header is one, and not a remark that would cut the previous block in two."""
    names = block.names.filled
    if block.units.cells or sum(bool(headings.split(name).unit) for name in names) > 1:
        return True
    if len(names) < len(first.filled):
        return False
    is_apart = block.names.number > previous.lines[-1].number + 1
    return is_apart or previous.names.filled in ([], names) or len(previous.lines) < HEADER_LINES
