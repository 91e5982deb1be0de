"""Lines as tables of numbers. No row is ever skipped: that would join what was not adjacent."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np

from calculations.core.text import _
from calculations.recordings.layout import NOT_NUMBERS, Layout
from calculations.recordings.lines import Lines
from calculations.statistics.rainflow import Floats
from lims.numbers import is_number, numeral
from lims.tables.plausibility import MAX_READING

BLANK = _("Row {row} is blank, but the record goes on below it.")
GAP = _("Row {row} lacks a value: “{text}”.")
TOO_WIDE = _("Row {row} has more values than the other rows: “{text}”.")
OVERLOAD = _("Row {row} holds a number too large to be a reading: “{text}”.")
TWO_WAYS = _("Row {row} can be read in two ways: “{text}”. Save it with one decimal mark.")


def read_tables(
    blocks: Iterable[Lines], layout: Layout, on_remark: Callable[[int], None] = lambda row: None
) -> Iterator[tuple[Lines, Floats]]:
    """Each block with its columns of numbers.

    Only the file's end may have remarks, or blank lines unless the time shows that none is a gap.
    """
    ending = None
    for block in blocks:
        texts, end = block.texts, len(block.texts)
        while end and (not layout.cells(texts[end - 1]) or layout.is_remark(texts[end - 1])):
            end -= 1
        if end and ending:
            raise ending
        if end:
            rows = Lines(block.first_row, texts[:end])
            if "" in (lines := layout.plain(rows.texts)) and layout.is_timed:
                rows = rows.only([index for index, line in enumerate(lines) if line])
                lines = [line for line in lines if line]
            yield rows, _table(rows, lines, layout)
        for index in range(end, len(texts)):
            if layout.cells(texts[index]):
                ending = ending or block.refusal(index, NOT_NUMBERS)
                on_remark(block.first_row + index)
            elif not layout.is_timed:
                ending = ending or block.refusal(index, BLANK)


def _table(block: Lines, lines: list[str], layout: Layout) -> Floats:
    delimiter = layout.delimiter
    # NumPy does not count the cells of a row of which it reads only some.
    columns = layout.numeric if layout.text_columns else None
    if not columns or all(len(line.split(delimiter)) == layout.width for line in lines):
        with suppress(ValueError):
            table = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2, usecols=columns)
            # NumPy passes over blank lines and accepts NaN, which fails any comparison.
            is_whole = table.shape == (len(lines), len(layout.numeric))
            if is_whole and (np.abs(table) < MAX_READING).all():
                return table
    # The slow way, which knows every spelling of a number and can name a bad row.
    return np.array([_row(block, index, layout) for index in range(len(lines))])


def _row(block: Lines, index: int, layout: Layout) -> list[float]:
    if not (cells := layout.cells(block.texts[index])):
        raise block.refusal(index, BLANK)
    own = {at: cells[at] for at in layout.numeric if at < len(cells) and cells[at]}
    if not all(map(is_number, own.values())):
        raise block.refusal(index, NOT_NUMBERS)
    if len(own) < len(layout.numeric):
        raise block.refusal(index, GAP)
    if any(map(is_number, cells[layout.width :])):
        raise block.refusal(index, TOO_WIDE)
    numbers = []
    for at, cell in own.items():
        found, mark = numeral(cell), "".join(layout.marks[at : at + 1])
        # With no other mark in the file, the one that a number shows is the decimal one.
        if found and set(layout.marks) <= {"", found.mark}:
            mark = found.mark
        if (number := found and found.value(mark)) is None:
            raise block.refusal(index, TWO_WAYS)
        numbers.append(float(number))
    if max(map(abs, numbers)) >= MAX_READING:
        raise block.refusal(index, OVERLOAD)
    return numbers
