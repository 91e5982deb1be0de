"""Telling a row that sums a table up from a reading: by its numbers as well as by its label."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from lims.numbers import is_number, numeral
from lims.tables.headings import has_word
from lims.tables.vocabulary import AVERAGES, EXTREMES, TOTALS
from lims.tables.worksheets import Line

Statistic = Callable[[list[float]], float]

_EXTREMES: tuple[Statistic, ...] = (min, max)
_COMPUTED: tuple[Statistic, ...] = (
    sum,
    statistics.fmean,
    statistics.geometric_mean,
    statistics.stdev,
    statistics.pstdev,
)
LABELS = (*TOTALS, *AVERAGES, *EXTREMES)
LEAST_ROWS = 3


def label_of(line: Line) -> str:
    first = line.filled[0]
    return "" if is_number(first) or numeral(first) else first


def has_summary_label(line: Line) -> bool:
    return has_word(label_of(line), LABELS)


def judge(
    rows: Sequence[Line], positions: Sequence[int], is_whole: Callable[[Line], bool]
) -> Iterator[tuple[Line, bool | None]]:
    """Yield the rows that may be summaries: with True if one is, and None if that is in doubt."""
    labelled = [line for line in rows if has_summary_label(line)]
    numbers = {line.number for line in labelled}
    plain = [line for line in rows if line.number not in numbers]
    odd = _odd_ones_at_the_end(plain)
    readings = plain[: len(plain) - len(odd)]
    end = readings[-1].number if readings else 0
    first_summary = rows[-1].number + 1 if rows else 0

    def agrees(line: Line, among: Sequence[Statistic]) -> bool:
        # The steps that are named `Max` or the like may be among those that it sums up.
        above = [row for row in rows if row.number < min(line.number, first_summary)]
        bases = (readings,) if among is _EXTREMES else (readings, above)
        return any(_agrees(line, base, positions, one) for one in among for base in bases)

    for line in labelled:
        if has_word(label_of(line), TOTALS):
            # `Total load` may name a step, but then it is neither the sum nor unfinished.
            is_bare = len(label_of(line).split()) == 1 and not _is_a_step(line, readings, positions)
            is_sure = is_bare or not is_whole(line)
            verdict = is_sure or agrees(line, _COMPUTED) or None
        elif has_word(label_of(line), AVERAGES):
            is_computed = agrees(line, (*_COMPUTED, statistics.median))
            verdict = not is_whole(line) or (is_computed and line.number > end) or None
        elif agrees(line, _EXTREMES):
            verdict = not is_whole(line) or line.number > end or None
        elif line.number > first_summary:
            verdict = None
        else:
            continue
        if verdict and line.number > end:
            first_summary = min(first_summary, line.number)
        yield line, verdict
    strangers = _strangers(plain, positions)
    for line in odd:
        is_computed = len(readings) >= LEAST_ROWS and agrees(line, _COMPUTED)
        if is_computed or line.number > first_summary:
            strangers.pop(line.number, None)
            yield line, None if is_whole(line) else True
    yield from ((line, None) for line in strangers.values() if is_whole(line))


def sums_up(line: Line, rows: list[Line], positions: Sequence[int]) -> bool:
    """Its numbers are the sums, means or deviations of the rows."""
    return len(rows) >= LEAST_ROWS and any(_agrees(line, rows, positions, s) for s in _COMPUTED)


def _strangers(rows: list[Line], positions: Sequence[int]) -> dict[int, Line]:
    """Rows with a label, such as `Required`, above or below rows that are all numbered."""
    numbered = [line for line in rows if line.at(1).isdecimal()]
    if 1 in positions or len(numbered) < LEAST_ROWS or 2 * len(numbered) <= len(rows):
        return {}
    return {
        line.number: line
        for line in rows
        if line.at(1)
        and label_of(line)
        and not numbered[0].number < line.number < numbered[-1].number
        and not _is_a_step(line, numbered, positions)
    }


def _is_a_step(line: Line, rows: list[Line], positions: Sequence[int]) -> bool:
    """With this row too, each of several columns only rises or only falls, as load steps do."""
    ordered = sorted([*rows, line])
    columns = (
        [float(found.digits) for row in ordered if (found := numeral(row.at(at)))]
        for at in positions
    )
    return len(positions) > 1 and all(
        column in (sorted(column), sorted(column, reverse=True)) for column in columns
    )


def _shape(line: Line) -> tuple[bool, bool]:
    """Whether a row's first cell is filled, and whether it is words without a number."""
    first = line.cells[0]
    return bool(first), bool(label_of(line)) and not any(map(str.isdigit, line.filled[0]))


def _odd_ones_at_the_end(rows: list[Line]) -> list[Line]:
    """The last rows, if they begin otherwise than the first one, or one that stands apart."""
    end = len(rows)
    while end > 1 and _shape(rows[end - 1]) != _shape(rows[0]):
        end -= 1
    if end == len(rows) > 1 and (rows[-1].number > rows[-2].number + 1 or label_of(rows[-1])):
        end -= not any(map(str.isdigit, label_of(rows[-1])))
    return rows[end:]


def _agrees(line: Line, rows: list[Line], positions: Sequence[int], statistic: Statistic) -> bool:
    """Each of the line's numbers is this statistic of its column, to the last digit printed."""
    own = {at: Decimal(found.digits) for at in positions if (found := numeral(line.at(at)))}
    for at, number in own.items():
        column = [float(found.digits) for row in rows if (found := numeral(row.at(at)))]
        step = 0 if statistic in _EXTREMES else 10.0 ** int(number.as_tuple().exponent)
        with suppress(ValueError):
            if abs(statistic(column) - float(number)) <= 0.51 * step:
                continue
        return False
    return bool(own)
