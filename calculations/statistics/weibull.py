"""The two-parameter Weibull distribution, fitted to lives of which some may be unfinished."""

from collections.abc import Sequence
from math import exp, fsum, log, sqrt
from statistics import NormalDist, linear_regression
from typing import NamedTuple


class Life(NamedTuple):
    cycles: float
    failed: bool


class Point(NamedTuple):
    cycles: float
    survival: float


class Weibull(NamedTuple):
    shape: float
    # The logarithm, since a nearly flat line has a scale that no float holds.
    log_scale: float

    def life(self, survival: float) -> float:
        return exp(self.log_scale + ordinate(survival) / self.shape)

    def survival(self, cycles: float) -> float:
        return exp(-exp(min(self.shape * (log(cycles) - self.log_scale), 700)))


def ordinate(survival: float) -> float:
    """The height on Weibull paper, where the distribution is a straight line in ln N."""
    return log(-log(survival))


def plotting_positions(lives: Sequence[Life]) -> list[Point]:
    """Median ranks of the failures, with Johnson's adjustment for the unfinished lives."""
    count, rank, points = len(lives), 0.0, []
    # At a tie the failure comes first: the other spring outlived it.
    for before, life in enumerate(sorted(lives, key=lambda life: (life.cycles, not life.failed))):
        if life.failed:
            rank += (count + 1 - rank) / (count - before + 1)
            points.append(Point(life.cycles, (count - rank + 0.7) / (count + 0.4)))
    return points


def line_through(points: Sequence[Point]) -> Weibull:
    """Least squares of probability on life. With two points, the line that joins them."""
    slope, intercept = linear_regression(
        [log(point.cycles) for point in points], [ordinate(point.survival) for point in points]
    )
    return Weibull(slope, -intercept / slope)


def most_likely(lives: Sequence[Life]) -> Weibull:
    """Maximum likelihood. It needs failures at two different lives."""
    from scipy.optimize import brentq

    # Measured from the longest life, so that no power overflows.
    longest = log(max(life.cycles for life in lives))
    logs = [log(life.cycles) - longest for life in lives]
    failures = [x for x, life in zip(logs, lives, strict=True) if life.failed]
    mean_failure = fsum(failures) / len(failures)

    def score(shape: float) -> float:
        """The likelihood's slope, with the best scale for that shape. It only falls."""
        weights = [exp(shape * x) for x in logs]
        weighted = fsum(weight * x for weight, x in zip(weights, logs, strict=True))
        return 1 / shape + mean_failure - weighted / fsum(weights)

    low = high = -0.5 / mean_failure
    while score(high) > 0:
        high *= 2
    shape = float(brentq(score, low, high, rtol=1e-14))
    return Weibull(shape, longest + log(fsum(exp(shape * x) for x in logs) / len(failures)) / shape)


def life_bounds(
    lives: Sequence[Life], fit: Weibull, survival: float, confidence: float
) -> tuple[float, float]:
    """Two-sided bounds on a life from the likelihood fit's observed Fisher information."""
    failures = sum(life.failed for life in lives)
    heights = [fit.shape * (log(life.cycles) - fit.log_scale) for life in lives]
    first, second = (fsum(z**power * exp(z) for z in heights) for power in (1, 2))
    # Of ln N, as a location and a scale, in units of that scale.
    information = failures, first, failures + second
    height = ordinate(survival)
    variance = (information[2] - 2 * height * information[1] + height**2 * information[0]) / (
        information[0] * information[2] - information[1] ** 2
    )
    margin = NormalDist().inv_cdf((1 + confidence) / 2) * sqrt(variance) / fit.shape
    return fit.life(survival) * exp(-margin), fit.life(survival) * exp(margin)
