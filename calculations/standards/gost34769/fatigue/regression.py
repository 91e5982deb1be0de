"""A line of lg N on lg P through the fractures, with a lower bound for a further beam's life.

This is Ressora's own estimate, not the procedure of GOST 33788. It takes lg N to be normal, with
the same scatter at every amplitude, and the line to run straight down to the base.

The bound is a one-sided prediction bound. The standard asks for a probability of survival and
names no confidence level. A prediction bound states just that probability, with the uncertainty of
the line and of the scatter counted in, whereas a tolerance bound would need a confidence level to
be made up. So 0.95 holds on average over test series, not in each one of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, log10, sqrt
from statistics import fmean
from typing import Self

SURVIVAL = 0.95


@dataclass(frozen=True)
class Line:
    """Here x is lg P, y is lg N, and the sums are of products about their means."""

    count: int
    mean_x: float
    mean_y: float
    sum_xx: float
    sum_xy: float
    sum_residuals: float
    student: float

    @classmethod
    def through(cls, fractures: Sequence[tuple[float, int]]) -> Self:
        """Fit three or more pairs of amplitude and cycles, on at least two levels."""
        # Imported here, since it takes longer to load than most commands take to run.
        from scipy.special import stdtrit

        logs = [(log10(amplitude), log10(cycles)) for amplitude, cycles in fractures]
        mean_x, mean_y = map(fmean, zip(*logs, strict=True))
        centred = [(x - mean_x, y - mean_y) for x, y in logs]
        sum_xx, sum_xy = fsum(x * x for x, y in centred), fsum(x * y for x, y in centred)
        residuals = fsum((y - x * sum_xy / sum_xx) ** 2 for x, y in centred)
        student = float(stdtrit(len(logs) - 2, SURVIVAL))
        return cls(len(logs), mean_x, mean_y, sum_xx, sum_xy, residuals, student)

    @property
    def slope(self) -> float:
        """Positive where the life shortens as the load rises."""
        return -self.sum_xy / self.sum_xx

    @property
    def scatter(self) -> float:
        return sqrt(self.sum_residuals / (self.count - 2))

    @property
    def is_significant(self) -> bool:
        """Otherwise the bound turns back, and a lighter load would not promise a longer life."""
        return self.slope > self.slope_error

    @property
    def slope_error(self) -> float:
        """The one-sided 95 % margin of the slope."""
        return self.student * self.scatter / sqrt(self.sum_xx)

    def widening(self, amplitude: float) -> float:
        """How much the line's own uncertainty adds to the scatter at this amplitude."""
        return sqrt(1 + self.leverage(amplitude))

    def median_lg_cycles(self, amplitude: float) -> float:
        return self.mean_y - self.slope * (log10(amplitude) - self.mean_x)

    def leverage(self, amplitude: float) -> float:
        """How strongly a beam at this amplitude pulls the line towards itself, from 0 to 1."""
        return 1 / self.count + (log10(amplitude) - self.mean_x) ** 2 / self.sum_xx

    def median_amplitude(self, cycles: float) -> float:
        return 10 ** (self.mean_x + (self.mean_y - log10(cycles)) / self.slope)

    def lower_amplitude(self, cycles: float) -> float:
        """Where the bound reaches these cycles: the lesser root of a quadratic in lg P."""
        rise = self.mean_y - log10(cycles)
        leading = self.slope**2 - self.slope_error**2
        at_centre = (self.student * self.scatter) ** 2 * (1 + 1 / self.count)
        root = sqrt((self.slope_error * rise) ** 2 + leading * at_centre)
        return 10 ** (self.mean_x + (rise * self.slope - root) / leading)
