"""An individuals control chart: its limits, the signs of a drift, and the capability index."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from statistics import fmean

# The mean range of two normal values, in standard deviations.
D2 = 1.128
LEAST_FOR_LIMITS = 8
LEAST_FOR_CAPABILITY = 25
RUN_ON_ONE_SIDE, RUN_ONE_WAY = 8, 6


class Signal(StrEnum):
    OUTSIDE = "outside"
    SHIFTED = "shifted"
    DRIFTING = "drifting"


@dataclass(frozen=True)
class Control:
    figures: Sequence[float]
    mean: float
    # From the moving range, so that a drift does not widen its own limits.
    sigma: float

    @classmethod
    def of(cls, figures: Sequence[float]) -> "Control | None":
        if len(figures) < LEAST_FOR_LIMITS or len(set(figures)) == 1:
            return None
        moving_range = fmean(abs(later - earlier) for earlier, later in pairwise(figures))
        return cls(figures, fmean(figures), moving_range / D2)

    @property
    def limits(self) -> tuple[float, float]:
        return self.mean - 3 * self.sigma, self.mean + 3 * self.sigma

    def signal_at(self, index: int) -> Signal | None:
        """By this figure and those before it."""
        so_far, (low, high) = self.figures[: index + 1], self.limits
        sides = [figure - self.mean for figure in so_far[-RUN_ON_ONE_SIDE:]]
        steps = [later - earlier for earlier, later in pairwise(so_far[-RUN_ONE_WAY:])]
        if not low <= so_far[-1] <= high:
            return Signal.OUTSIDE
        if len(steps) == RUN_ONE_WAY - 1 and _have_one_sign(steps):
            return Signal.DRIFTING
        return Signal.SHIFTED if len(sides) == RUN_ON_ONE_SIDE and _have_one_sign(sides) else None

    def capability(self, minimum: float | None, maximum: float | None) -> float | None:
        """Cpk against whichever ends the tolerance has."""
        margins = [self.mean - minimum] if minimum is not None else []
        margins += [maximum - self.mean] if maximum is not None else []
        if not margins or len(self.figures) < LEAST_FOR_CAPABILITY:
            return None
        return min(margins) / (3 * self.sigma)


def _have_one_sign(numbers: Sequence[float]) -> bool:
    return min(numbers) > 0 or max(numbers) < 0
