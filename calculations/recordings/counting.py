"""Counting the cycles of a recorded stress or force, from a file that is read a block at a time."""

from collections.abc import Callable
from typing import IO

from calculations.core.text import Frozen, Text
from calculations.recordings.signals import Signal
from calculations.statistics.rainflow import Rainflow

MAX_CLASSES = 24
# The exponent of the fatigue curve for which the classes do exactly the recording's damage.
CLASS_SLOPE = 4


class Counted(Frozen):
    """What is stored of a recording."""

    samples: int
    cycles: float
    max_amplitude: float
    # None without a column of time.
    step_s: float | None
    # (amplitude, cycles), from the smallest amplitude up.
    classes: list[tuple[float, float]]
    # What was converted or left out.
    notes: list[Text] = []


def count_recording(
    stream: IO[bytes],
    *,
    size_bytes: int,
    column: int | None,
    report: Callable[[float], None],
    unit: str = "",
) -> Counted:
    """Count `column` (from 1), or raise `RefusedError`. `report` gets the share done.

    Amplitudes are in `unit` if both it and the file's own are known, and else as in the file.
    """
    signal = Signal(stream, column, unit, lambda done: report(done / max(size_bytes, done, 1)))
    rainflow, samples = Rainflow(), 0
    for block in signal.blocks():
        rainflow.feed(block)
        samples += len(block)
    cycles = rainflow.cycles()
    return Counted(
        samples=samples,
        cycles=cycles.count,
        max_amplitude=cycles.max_amplitude,
        step_s=signal.step_s,
        classes=cycles.classes(MAX_CLASSES, CLASS_SLOPE),
        notes=signal.notes,
    )
