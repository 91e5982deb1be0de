"""Lines as tables of numbers. No row is ever skipped: that would join what was not adjacent."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from calculations.core.text import _
from calculations.recordings.layout import NOT_NUMBERS, Layout
from calculations.recordings.lines import Lines
from calculations.statistics.rainflow import Floats
from lims.numbers import is_number, numeral

# Instruments write 9.9E+37 for an overload.
MAX_READING = 1e30

BLANK = _("Row {row} is blank, but the record goes on below it.")
GAP = _("Row {row} lacks a value: “{text}”.")
TOO_WIDE = _("Row {row} has more values than the other rows: “{text}”.")
OVERLOAD = _("Row {row} holds a number too large to be a reading: “{text}”.")


def read_tables(blocks: Iterable[Lines], layout: Layout) -> Iterator[tuple[Lines, Floats]]:
    """Each block with its numbers, a row a line. Only the file's end may be blank."""
    blank = None
    for block in blocks:
        lines = layout.plain(block.texts)
        while lines and not lines[-1]:
            lines.pop()
        if lines and blank:
            raise blank
        if lines:
            yield block, _table(block, lines, layout)
        if len(lines) < len(block.texts):
            blank = blank or block.refusal(len(lines), BLANK)


def _table(block: Lines, lines: list[str], layout: Layout) -> Floats:
    pointed = lines if layout.separator == "," else [line.replace(",", ".") for line in lines]
    with suppress(ValueError):
        table = np.loadtxt(pointed, delimiter=layout.delimiter, comments=None, ndmin=2)
        # NumPy passes over blank lines and accepts NaN, which fails any comparison.
        if table.shape == (len(lines), layout.width) and (np.abs(table) < MAX_READING).all():
            return table
    # The slow way, to name the row.
    return np.array([_row(block, i, layout.cells(line), layout) for i, line in enumerate(lines)])


def _row(block: Lines, index: int, cells: list[str], layout: Layout) -> list[float]:
    if not cells:
        raise block.refusal(index, BLANK)
    if not all(is_number(cell) for cell in cells if cell):
        raise block.refusal(index, NOT_NUMBERS)
    if len(cells) < layout.width or not all(cells):
        raise block.refusal(index, GAP)
    if len(cells) > layout.width:
        raise block.refusal(index, TOO_WIDE)
    numbers = [float(found.digits) for found in map(numeral, cells) if found]
    if max(map(abs, numbers)) >= MAX_READING:
        raise block.refusal(index, OVERLOAD)
    return numbers
