"""The stress at which half the specimens reach a base number of cycles, by maximum likelihood.

The model is τᵐ·N = const with log-normal scatter in N. A run-out is censored: all that is known
of its life is that it exceeds the base.
"""

from collections.abc import Sequence
from math import log1p
from typing import Any, NamedTuple

# The interval is sought this far from the estimate, in decades of stress.
WIDEST_MARGIN = 0.5


class Trial(NamedTuple):
    stress: float
    # None for a run-out.
    cycles: float | None


class Estimate(NamedTuple):
    limit: float
    slope: float
    # None on a side where the data do not bound it.
    lower: float | None
    upper: float | None


def estimate(trials: Sequence[Trial], base: int, confidence: float) -> Estimate | None:
    """None if life does not fall as stress rises, or the lives show no scatter at all."""
    import numpy as np
    from scipy.optimize import brentq
    from scipy.special import stdtrit

    # Sorted, so that the order of the results cannot reach even the last digit.
    ordered = sorted(trials, key=lambda trial: (trial.stress, trial.cycles or base))
    stresses = np.log10([trial.stress for trial in ordered])
    lives = np.log10([(trial.cycles or base) / base for trial in ordered])
    broken = np.array([trial.cycles is not None for trial in ordered])
    centre = stresses.mean()
    fit = _fit(np.column_stack([np.ones_like(stresses), stresses - centre, -lives]), broken)
    if fit is None or fit[1][1] >= 0:
        return None
    best, (intercept, slope, precision) = fit
    limit = centre - intercept / slope
    if abs(limit - centre) > 1:
        return None

    # A profile-likelihood interval. This threshold makes it Student's when nothing is censored.
    count = len(trials)
    threshold = count / 2 * log1p(stdtrit(count - 2, (1 + confidence) / 2) ** 2 / (count - 2))

    def excess(candidate: float) -> float:
        through = _fit(np.column_stack([stresses - candidate, -lives]), broken)
        return float(through[0] - best - threshold) if through else -threshold

    lower, upper = (
        float(10 ** brentq(excess, limit, end)) if excess(end) > 0 else None
        for end in (limit - WIDEST_MARGIN, limit + WIDEST_MARGIN)
    )
    return Estimate(float(10**limit), float(-slope / precision), lower, upper)


def _fit(design: Any, broken: Any) -> tuple[float, Any] | None:
    """Minimise a censored regression's negative log-likelihood, and give it with its parameters.

    They are the coefficients over σ and, last, 1/σ: in these it is convex (Olsen's form).
    """
    import numpy as np
    from scipy.special import log_ndtr

    def cost(parameters: Any) -> float:
        if parameters[-1] <= 0:
            return float("inf")
        z = design @ parameters
        normal = z[broken] @ z[broken] / 2 - broken.sum() * np.log(parameters[-1])
        return float(normal - log_ndtr(z[~broken]).sum())

    parameters = np.append(np.zeros(design.shape[1] - 1), 1.0)
    for _ in range(60):
        z = design @ parameters
        hazard = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
        gradient = design.T @ np.where(broken, z, -hazard)
        curvature = design.T @ (design * np.where(broken, 1, hazard * (z + hazard))[:, None])
        gradient[-1] -= broken.sum() / parameters[-1]
        curvature[-1, -1] += broken.sum() / parameters[-1] ** 2
        step = np.linalg.lstsq(curvature, gradient)[0]
        if parameters[-1] > 1e5:
            break
        if gradient @ step < 1e-12:
            return cost(parameters - step), parameters - step
        while cost(parameters - step) > cost(parameters):
            step /= 2
        parameters = parameters - step
    return None
