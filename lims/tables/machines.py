"""The one reader of testing machines' exports, whoever made the machine."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _
from pydantic import NonNegativeInt

from lims.numbers import is_number, numeral
from lims.tables import plausibility, remarks, summaries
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
from lims.tables.curves import MIN_POINTS, Curve, Sample, curves_from
from lims.tables.files import read_worksheets
from lims.tables.findings import Dialect, Fault, FileColumn, Findings
from lims.tables.headings import has_stem
from lims.tables.marks import Marks
from lims.tables.tracks import Track, specimen_column
from lims.tables.units import Unit, unit_spelled
from lims.tables.vocabulary import SPECIMEN_STEMS
from lims.tables.worksheets import Line, UnreadableError, is_error

MAX_BLOCKS = 10_000


class MachineChoices(Dialect):
    load: Source = Source()
    deflection: Source = Source()
    # The column that tells specimens apart; 0 if there is none.
    specimen_column: NonNegativeInt | None = None


@dataclass(frozen=True)
class Export:
    # In effect. Given back, they read the file in the same way.
    choices: MachineChoices
    columns: list[FileColumn]
    # Empty until every question is answered and no cell is bad.
    curves: list[Curve]
    findings: Findings
    # The lines under the first header, as the file has them.
    body: list[Line] = field(default_factory=list)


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
    tracks: dict[tuple[str, int], Track] = {}
    for block in blocks:
        for place, channels in enumerate(specimens(block)):
            part = reading.of(block, channels)
            track = tracks.setdefault((block.worksheet.name, place), Track([], [], part.spare))
            track.samples.extend(part.samples)
            track.lines.extend(part.lines)
    curves = [curve for track in tracks.values() for curve in reading.curves(track)]

    left_out += [line for block in blocks for line in block.preamble] + reading.remarks
    columns = [FileColumn.of(c.position, c.heading, first.lines) for c in first.channels]
    findings.leave_out(
        lines=sorted({line.number: line for line in left_out}.values()),
        columns=(column for column in columns if column.number not in reading.positions),
        worksheets=(
            worksheet.name for worksheet in worksheets if (worksheet.name, 0) not in tracks
        ),
    )
    for worksheet in worksheets:
        findings.leave_out_hidden(worksheet)
    if findings.is_clear and not curves:
        raise _no_curve()
    in_effect = {
        "encoding": first.worksheet.encoding,
        "separator": first.worksheet.separator,
        "decimal_mark": reading.marks.in_effect,
        "specimen_column": reading.specimen_column,
        **{name: _agreed(sources) for name, sources in reading.sources.items()},
    }
    curves = curves if findings.is_clear else []
    return Export(choices.model_copy(update=in_effect), columns, curves, findings, first.lines)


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
    specimen_column: int | None = None

    def of(self, block: Block, channels: list[Channel]) -> Track:
        load = self._choose(LOAD, self.choices.load, channels, block)
        deflection = self._choose(DEFLECTION, self.choices.deflection, channels, block)
        if not (load and deflection):
            return Track([], [], [])
        used = dict.fromkeys((load.position, deflection.position), False)
        lines = list(self._rows(block, load.position, deflection.position))
        if block.worksheet.separator == "," and block.width:
            mark = self.choices.decimal_mark
            plausibility.doubt_commas(lines, block.header_line, used, mark, self.findings)
        loads = self._numbers(lines, load, LOAD.unit)
        deflections = self._numbers(lines, deflection, DEFLECTION.unit)
        time, starts = clock(channels), _possible_starts(block, lines, loads)
        caption = block.preamble[-1].at(channels[0].position) if block.preamble else ""
        name = block.worksheet.name if len(channels) == len(block.channels) else caption
        track = Track([], [], [channel for channel in channels if channel.position not in used])
        for line, load_kn, mm in zip(lines, loads, deflections, strict=True):
            if load_kn is not None and mm is not None:
                seconds, may_start = _seconds(line, time), line.number in starts
                track.samples.append(Sample(name, line.number, may_start, seconds, load_kn, mm))
                track.lines.append(line)
        return track

    def curves(self, track: Track) -> list[Curve]:
        at = self.choices.specimen_column
        self.specimen_column = at = specimen_column(track, self.findings) if at is None else at
        self.positions.add(at or 0)
        specimens = track.split(at) if at else [track.samples]
        return [curve for samples in specimens for curve in curves_from(samples)]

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
        remark_rows, width = _remark_rows(block.lines, positions), block.width
        filled = (line.number for line in reversed(block.lines) if any(map(line.at, positions)))
        end = next(filled, 0)
        for line in block.lines:
            if line.number in remark_rows:
                self.remarks.append(line)
            elif block.worksheet.may_split_numbers and width and any(line.cells[width:]):
                reason = _("The row has more cells than the header.")
                self.findings.fault(Fault(line.number, width + 1, "—", line.filled[-1], reason))
            elif any(map(line.at, positions)):
                yield line
            elif line.number < end:  # Past its end, the rows are a longer specimen's.
                self.remarks.append(line)

    def _numbers(self, lines: list[Line], channel: Channel, into: Unit) -> list[Decimal | None]:
        def fault(line: Line, reason: str) -> None:
            at = channel.position
            self.findings.fault(Fault(line.number, at, channel.heading, line.at(at), reason))

        numerals = [numeral(line.at(channel.position)) for line in lines]
        mark = self.marks.settle(numerals, unit=channel.unit)
        written = [found and found.value(mark) for found in numerals]
        known = [(line, one) for line, one in zip(lines, written, strict=True) if one is not None]
        placeholder = plausibility.first_placeholder(np.array([one for _line, one in known], float))
        if placeholder is not None:
            fault(known[placeholder][0], plausibility.placeholder_reason())
        limit = plausibility.IMPOSSIBLE[into.dimension] / into.size
        numbers: list[Decimal | None] = []
        for line, found, number in zip(lines, numerals, written, strict=True):
            own_unit = found.unit if found else ""
            unit = unit_spelled(own_unit, into.dimension) if own_unit else channel.unit
            if found is None or found.is_lower_bound or (own_unit and unit is None):
                fault(line, _("Enter a number, such as 45.5."))
            numbers.append(unit.convert(number, into) if unit and number is not None else None)
        too_large = (n for n, one in zip(lines, numbers, strict=True) if one and abs(one) > limit)
        if placeholder is None and (first := next(too_large, None)):
            fault(first, plausibility.impossible_reason(limit, into))
        return numbers


def _remark_rows(lines: list[Line], positions: tuple[int, ...]) -> set[int]:
    """The rows that begin with words and are no points: settings, remarks and summaries."""
    worded = [line for line in lines if not is_number(line.filled[0])]
    prose = {line.number for line in worded if remarks.is_prose(line.filled[0])}
    totals = {line.number for line in worded if remarks.is_summary(line)}
    *above, last = lines
    if above and is_number(above[-1].at(1)) and not is_number(last.at(1)):
        totals |= {last.number} if summaries.sums_up(last, above, positions) else set()
    plain = [line for line in lines if line.number not in prose]
    # Where the first column holds labels, words in it make no remark.
    is_labelled = not plain or (lines[0].number in prose and not is_number(plain[0].cells[0]))
    end = max((line.number for line in lines if line.number not in totals), default=0)
    found = {number for number in totals if not is_labelled or number > end}
    for line in (one for one in worded if one.number in prose):
        has_readings = any(is_number(line.at(at)) or is_error(line.at(at)) for at in positions)
        is_outside = not is_labelled and (
            line.number > plain[-1].number
            or (line.number < plain[0].number and not remarks.has_stray_word(line.filled[0]))
        )
        if is_outside or not has_readings:
            found.add(line.number)
    return found


def _possible_starts(block: Block, lines: list[Line], loads: list[Decimal | None]) -> set[int]:
    """The rows where a test may begin: the first, and those that follow a break in the rows."""
    peak_kn = max((abs(load_kn) for load_kn in loads if load_kn), default=Decimal())
    breaks = [
        (line.number, abs((after_kn or Decimal()) - (before_kn or Decimal())) > peak_kn / 2)
        for (above, before_kn), (line, after_kn) in pairwise(zip(lines, loads, strict=True))
        if line.number > above.number + 1
    ]
    if len(breaks) * MIN_POINTS > len(lines):
        breaks = []
    rows = {line.number for line in lines}
    others = (line for line in block.lines if line.number not in rows)
    captioned = {n.number + 1 for n in others if has_stem(n.filled[0], SPECIMEN_STEMS)}
    starts = {number for number, jumps in breaks if jumps or number in captioned}
    last_rows = {line.number for line in lines[1 - MIN_POINTS :]}
    return starts - last_rows | {line.number for line in lines[:1]}


def _seconds(line: Line, time: Channel | None) -> float | None:
    """Only its order matters, so neither its unit nor a doubtful mark does."""
    found = numeral(line.at(time.position)) if time else None
    return float(found.digits) if found else None
