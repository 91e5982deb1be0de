"""Counting the cycles of a recorded stress or force, from a file that is read a block at a time."""

from collections.abc import Callable
from itertools import chain
from typing import IO

import numpy as np

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import Frozen, _, say
from calculations.recordings.clock import Clock
from calculations.recordings.layout import Layout, find_layout
from calculations.recordings.lines import Lines, read_lines
from calculations.recordings.rows import read_tables
from calculations.statistics.rainflow import Floats, Rainflow

MAX_CLASSES = 24
# The exponent of the fatigue curve for which the classes do exactly the recording's damage.
CLASS_SLOPE = 4

WHICH_COLUMN = _("The file has {count} columns. Say which of them holds the signal.")
NO_SUCH_COLUMN = _("There is no column {column}: the file has {count}.")
TIME_COLUMN = _("Column 1 rises like time. Say which column holds the signal.")
ONLY_TIME = _("The only column with values rises like time. The signal is missing.")
DOUBTFUL_COMMA = _(
    "The comma may be a decimal mark or may part two columns. "
    "Enter column 1 if it is a decimal mark, or column 2 if the signal follows it."
)


class Counted(Frozen):
    """What is stored of a recording. Amplitudes are in the recording's own unit."""

    samples: int
    cycles: float
    max_amplitude: float
    # None without a column of time.
    step_s: float | None
    # (amplitude, cycles), from the smallest amplitude up.
    classes: list[tuple[float, float]]


def count_recording(
    stream: IO[bytes], *, size_bytes: int, column: int | None, report: Callable[[float], None]
) -> Counted:
    """Count `column` (from 1), or raise `RefusedError`. `report` gets the share done."""
    blocks = read_lines(stream, lambda done_bytes: report(done_bytes / max(size_bytes, done_bytes)))
    head = next(blocks, Lines(1, []))
    layout, start = find_layout(head, least_width=column or 1)
    head = Lines(head.first_row + start, head.texts[start:])
    tables = read_tables(chain([head], blocks), layout)
    head, first = next(tables)
    if column is None and _may_be_two_columns(head, first, layout):
        raise RefusedError(Problem("column", say(DOUBTFUL_COMMA)))
    clock = Clock.found_in(first[:, 0]) if layout.width > 1 else None
    index = _signal_index(column, layout.width, has_time=clock is not None)

    rainflow, samples = Rainflow(), 0
    for block, table in chain([(head, first)], tables):
        if clock:
            clock.follow(block, table[:, 0])
        rainflow.feed(table[:, index])
        samples += len(table)
    cycles = rainflow.cycles()
    # A dead channel leaves the time alone, which would pass for one harmless half cycle.
    if layout.width == 1 and cycles.count == 0.5 and Clock.found_in(first[:, 0]):
        raise RefusedError(Problem("file", say(ONLY_TIME)))
    return Counted(
        samples=samples,
        cycles=cycles.count,
        max_amplitude=cycles.max_amplitude,
        step_s=clock.step_s if clock else None,
        classes=cycles.classes(MAX_CLASSES, CLASS_SLOPE),
    )


def _may_be_two_columns(head: Lines, table: Floats, layout: Layout) -> bool:
    """`0,512`, `1,498`, `2,505` may as well be a row number and a converter's reading."""
    has_commas = layout.width == 1 and all("," in text for text in head.texts[: len(table)])
    return has_commas and Clock.found_in(np.trunc(table[:, 0])) is not None


def _signal_index(column: int | None, width: int, *, has_time: bool) -> int:
    if column is None and width != 1 + has_time:
        message = say(WHICH_COLUMN, count=width)
    elif column is not None and not 1 <= column <= width:
        message = say(NO_SUCH_COLUMN, column=column, count=width)
    elif column == 1 and has_time:
        message = say(TIME_COLUMN)
    else:
        return (column or width) - 1
    raise RefusedError(Problem("column", message))
