"""A recording's column of time, which shows where rows were lost or repeated."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calculations.core.text import _
from calculations.recordings.lines import Lines
from calculations.statistics.rainflow import Floats

# A column that rises this often is time, even if it jumps. A signal falls as often as it rises.
LEAST_RISING_SHARE = 0.8
# Of a step: room for times that were rounded for printing, but not for one lost row.
STEP_TOLERANCE = 0.5

JUMP = _("The time jumps at row {row}, so rows are missing or out of order: “{text}”.")


@dataclass
class Clock:
    usual_step_s: float
    start_s: float
    latest_s: float | None = None
    steps: int = 0

    @classmethod
    def found_in(cls, times_s: Floats) -> Self | None:
        """From the first rows of a column, if they rise as time does."""
        steps_s = np.diff(times_s)
        rises_s = np.sort(steps_s[steps_s > 0])
        if not len(rises_s) or len(rises_s) < LEAST_RISING_SHARE * len(steps_s):
            return None
        # The median ignores jumps; the mean of the steps near it evens out rounding.
        median_s = rises_s[(len(rises_s) - 1) // 2]
        return cls(float(rises_s[rises_s < 1.75 * median_s].mean()), float(times_s[0]))

    def follow(self, block: Lines, times_s: Floats) -> None:
        steps_s = np.diff(times_s, prepend=[] if self.latest_s is None else self.latest_s)
        jumps = np.abs(steps_s / self.usual_step_s - 1) > STEP_TOLERANCE
        if jumps.any():
            raise block.refusal(int(jumps.argmax()) + len(times_s) - len(steps_s), JUMP)
        self.latest_s = float(times_s[-1])
        self.steps += len(steps_s)

    @property
    def step_s(self) -> float | None:
        """The mean over the rows followed."""
        return None if self.latest_s is None else (self.latest_s - self.start_s) / self.steps
