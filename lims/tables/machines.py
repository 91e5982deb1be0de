"""The one reader of testing machines' exports, whoever made the machine."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from lims.numbers import is_number, numeral
from lims.tables import remarks
from lims.tables.blocks import Block, Channel, blocks_of
from lims.tables.channels import (
    DEFLECTION,
    LOAD,
    Quantity,
    Source,
    choose,
    clock,
    reference,
    specimens,
)
from lims.tables.curves import Curve, Sample, curves_from
from lims.tables.files import read_worksheets
from lims.tables.findings import Dialect, Fault, FileColumn, Findings
from lims.tables.marks import Marks
from lims.tables.units import Unit, unit_spelled
from lims.tables.worksheets import Line, UnreadableError

MIN_POINTS = 3
MAX_BLOCKS = 10_000


class MachineChoices(Dialect):
    load: Source = Source()
    deflection: Source = Source()


@dataclass(frozen=True)
class Export:
    # In effect. Given back, they read the file in the same way.
    choices: MachineChoices
    columns: list[FileColumn]
    # Empty until every question is answered and no cell is bad.
    curves: list[Curve]
    findings: Findings


def read_curves(content: bytes, choices: MachineChoices | None = None) -> Export:
    """Say what was understood, or raise `UnreadableError` if there is nothing to show."""
    choices, findings = choices or MachineChoices(), Findings()
    worksheets = read_worksheets(content, choices)
    blocks, left_out = _recorded(
        [block for worksheet in worksheets for block in blocks_of(worksheet)]
    )
    first = blocks[0]
    cells = (cell for block in blocks for line in block.lines for cell in line.cells)
    reading = _Reading(
        choices, Marks(first.worksheet, cells, choices.decimal_mark, findings), findings
    )
    tracks: dict[tuple[str, int], list[Sample]] = {}
    for block in blocks:
        for place, channels in enumerate(specimens(block)):
            tracks.setdefault((block.worksheet.name, place), []).extend(reading.of(block, channels))
    curves = [curve for samples in tracks.values() for curve in curves_from(samples)]

    left_out += [line for block in blocks for line in block.preamble] + reading.remarks
    columns = [FileColumn.of(c.position, c.heading, first.lines) for c in first.channels]
    findings.leave_out(
        lines=sorted({line.number: line for line in left_out}.values()),
        columns=(column for column in columns if column.number not in reading.positions),
        worksheets=(
            worksheet.name for worksheet in worksheets if (worksheet.name, 0) not in tracks
        ),
    )
    if findings.is_clear and not curves:
        raise _no_curve()
    in_effect = {
        "encoding": first.worksheet.encoding,
        "separator": first.worksheet.separator,
        "decimal_mark": reading.marks.in_effect,
        **{name: _agreed(sources) for name, sources in reading.sources.items()},
    }
    curves = curves if findings.is_clear else []
    return Export(choices.model_copy(update=in_effect), columns, curves, findings)


def _no_curve() -> UnreadableError:
    return UnreadableError(_("No curve of load and deflection was found in the file."))


def _recorded(blocks: list[Block]) -> tuple[list[Block], list[Line]]:
    """The curve's blocks, and the lines of the others. No table of results is as long."""
    if len(blocks) > MAX_BLOCKS:
        raise _no_curve()
    lengths: Counter[frozenset[str]] = Counter()
    for block in blocks:
        lengths[block.kind] += len(block.lines)
    if max(lengths.values(), default=0) < MIN_POINTS:
        raise _no_curve()
    kind = lengths.most_common(1)[0][0]
    others = [b for b in blocks if b.kind != kind]
    lines = [line for b in others for line in (*b.preamble, b.names, b.units, *b.lines)]
    return [b for b in blocks if b.kind == kind], [line for line in lines if line.cells]


def _agreed(sources: list[Source]) -> Source:
    is_one_unit = len({source.unit for source in sources}) == 1
    return sources[0] if is_one_unit else Source(column=sources[0].column)


@dataclass
class _Reading:
    """Reads the blocks one by one, and keeps what it meets on the way."""

    choices: MachineChoices
    marks: Marks
    findings: Findings
    remarks: list[Line] = field(default_factory=list)
    positions: set[int] = field(default_factory=set)
    sources: dict[str, list[Source]] = field(default_factory=dict)

    def of(self, block: Block, channels: list[Channel]) -> list[Sample]:
        load = self._choose(LOAD, self.choices.load, channels, block)
        deflection = self._choose(DEFLECTION, self.choices.deflection, channels, block)
        if not (load and deflection):
            return []
        lines = list(self._rows(block, load.position, deflection.position))
        loads = self._numbers(lines, load, LOAD.unit)
        deflections = self._numbers(lines, deflection, DEFLECTION.unit)
        time = clock(channels)
        caption = block.preamble[-1].at(channels[0].position) if block.preamble else ""
        name = block.worksheet.name if len(channels) == len(block.channels) else caption
        return [
            Sample(name, line.number, line is lines[0], _seconds(line, time), load_kn, mm)
            for line, load_kn, mm in zip(lines, loads, deflections, strict=True)
            if load_kn is not None and mm is not None
        ]

    def _choose(
        self, quantity: Quantity, source: Source, channels: list[Channel], block: Block
    ) -> Channel | None:
        if channel := choose(quantity, source, channels, block, self.findings):
            self.positions.add(channel.position)
            unit = channel.unit.name if channel.unit else None
            found = Source(column=reference(channel, channels), unit=unit)
            self.sources.setdefault(quantity.name, []).append(found)
        return channel

    def _rows(self, block: Block, *positions: int) -> Iterator[Line]:
        # Where every row begins with words, they are a label and not a remark.
        plain = (line for line in reversed(block.lines) if not remarks.is_prose(line.filled[0]))
        last = next(plain, block.lines[-1])
        filled = (line.number for line in reversed(block.lines) if any(map(line.at, positions)))
        end = next(filled, 0)
        width = max(len(block.names.cells), len(block.units.cells))
        for line in block.lines:
            cells = [line.at(at) for at in positions]
            if remarks.is_prose(line.filled[0]) and (
                line.number > last.number
                or remarks.is_summary(line)
                or not any(map(is_number, cells))
            ):
                self.remarks.append(line)
            elif block.worksheet.may_split_numbers and width and any(line.cells[width:]):
                reason = _("The row has more cells than the header.")
                self.findings.fault(Fault(line.number, width + 1, "—", line.filled[-1], reason))
            elif any(cells):
                yield line
            elif line.number < end:  # Past its end, the rows are a longer specimen's.
                self.remarks.append(line)

    def _numbers(self, lines: list[Line], channel: Channel, into: Unit) -> list[Decimal | None]:
        numerals = [numeral(line.at(channel.position)) for line in lines]
        mark = self.marks.settle(numerals)
        numbers: list[Decimal | None] = []
        for line, found in zip(lines, numerals, strict=True):
            own_unit = found.unit if found else ""
            unit = unit_spelled(own_unit, into.dimension) if own_unit else channel.unit
            if found is None or (own_unit and unit is None):
                text, reason = line.at(channel.position), _("Enter a number, such as 45.5.")
                fault = Fault(line.number, channel.position, channel.heading, text, reason)
                self.findings.fault(fault)
            number = found.value(mark) if found else None
            numbers.append(unit.convert(number, into) if unit and number is not None else None)
        return numbers


def _seconds(line: Line, time: Channel | None) -> float | None:
    """Only its order matters, so neither its unit nor a doubtful mark does."""
    found = numeral(line.at(time.position)) if time else None
    return float(found.digits) if found else None
