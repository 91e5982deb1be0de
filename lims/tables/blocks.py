"""A machine's export as blocks: runs of numbers, each under the header that describes it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lims.numbers import is_number, numeral
from lims.tables import headings
from lims.tables.units import Unit, unit_spelled
from lims.tables.worksheets import Line, Worksheet

HEADER_LINES = 3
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
    # The lines above its header. The last may name the specimens.
    preamble: list[Line] = field(default_factory=list)
    # With the remarks and the bad rows among and after them.
    lines: list[Line] = field(default_factory=list)

    @cached_property
    def channels(self) -> list[Channel]:
        first = next(filter(_is_data, self.lines))
        width = max(len(line.cells) for line in (self.names, self.units, first))
        channels = []
        for at in range(1, width + 1):
            text = "" if is_number(self.names.at(at)) else self.names.at(at)
            name, unit = headings.split(text)
            if unit_text := self.units.at(at).strip("()[]-–—"):
                name, unit = text, unit_spelled(unit_text)
            elif not unit and (found := numeral(first.at(at))):
                unit = unit_spelled(found.unit)
            if name or unit_text or (first.at(at) and not self.names.cells):
                channels.append(Channel(at, name, unit, unit_text))
        return channels

    @property
    def kind(self) -> frozenset[str]:
        """Blocks of one kind record the same channels, for however many specimens."""
        return frozenset(channel.name for channel in self.channels)


def blocks_of(worksheet: Worksheet) -> Iterator[Block]:
    block: Block | None = None
    between: list[Line] = []
    for line in worksheet.lines:
        if not _is_data(line):
            between.append(line)
            continue
        if block is None:
            block = _headed(worksheet, between)
        elif between and _follows(headed := _headed(worksheet, between), block, line):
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
    return numbers >= 2 and (numbers >= sum(map(_is_name, others)) or _is_reading(cells[-1]))


def _is_reading(cell: str) -> bool:
    return is_number(cell) or bool((found := numeral(cell)) and unit_spelled(found.unit))


def _is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not _is_reading(cell)


def _is_units(line: Line) -> bool:
    cells = line.filled
    known = sum(bool(unit_spelled(cell)) for cell in cells)
    is_terse = all(len(cell) <= MAX_UNIT_LENGTH and not is_number(cell) for cell in cells)
    return known >= 2 or (known == 1 and len(cells) > 1 and is_terse)


def _headed(worksheet: Worksheet, above: list[Line]) -> Block:
    """A block with whatever header there is among the lines above it."""
    near = above[-HEADER_LINES:]
    units = next((line for line in reversed(near) if _is_units(line)), NOTHING)
    worded = [
        line for line in near if line is not units and len({*filter(_is_name, line.cells)}) > 1
    ]
    over_units = [line for line in worded if line.number < units.number]
    names = (over_units or worded or [NOTHING])[-1]
    end = max(names.number, units.number)
    preamble = [line for line in above if line.number < end and line not in (names, units)]
    # A first row that is too damaged to look like data still belongs to the block.
    return Block(worksheet, names, units, preamble, [line for line in above if line.number > end])


def _follows(block: Block, previous: Block, first: Line) -> bool:
    """Its header is one, and not a remark that would cut the previous block in two."""
    names = block.names.filled
    if block.units.cells or sum(bool(headings.split(name).unit) for name in names) > 1:
        return True
    if len(names) < len(first.filled):
        return False
    is_apart = block.names.number > previous.lines[-1].number + 1
    return is_apart or previous.names.filled in ([], names) or len(previous.lines) < HEADER_LINES
