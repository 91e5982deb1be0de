"""The statistical limit, on simulated springs whose true limit is known."""

from random import Random
from statistics import fmean

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_ndtr

from benchmarks.accuracy import BASE, LIMIT, SLOPE, spring_curve
from calculations.statistics.fatigue_limit import Trial, estimate

# Student's t at 0.95, with 15 − 2 degrees of freedom.
T_13 = 1.770933


def test_the_estimate_is_unbiased_and_its_interval_covers_the_limit():
    random = Random(32208)
    fits = [estimate(spring_curve(random), BASE, 0.9) for _ in range(60)]
    # Each allowance is about three standard errors of 60 curves.
    assert fmean(fit.limit for fit in fits) == pytest.approx(LIMIT, abs=1.5)
    assert fmean(fit.slope for fit in fits) == pytest.approx(SLOPE, abs=0.35)
    assert 0.78 <= fmean(fit.lower <= LIMIT <= fit.upper for fit in fits) < 1


def test_the_fit_and_its_interval_match_a_general_optimiser():
    trials = spring_curve(Random(1))
    stresses = np.array([trial.stress for trial in trials])
    lives = np.log10([(trial.cycles or BASE) / BASE for trial in trials])
    broken = np.array([trial.cycles is not None for trial in trials])

    def cost(limit, slope, log_scatter):
        z = (lives - slope * np.log10(limit / stresses)) / np.exp(log_scatter)
        return (z[broken] ** 2 / 2 + log_scatter).sum() - log_ndtr(-z[~broken]).sum()

    def least(function, start):
        return minimize(function, start, method="Nelder-Mead", options={"xatol": 1e-6})

    fit, best = estimate(trials, BASE, 0.9), least(lambda p: cost(*p), [150, 5, -1])
    assert not broken.all()
    assert (fit.limit, fit.slope) == pytest.approx(best.x[:2], rel=1e-5)
    for end in (fit.lower, fit.upper):
        profile = least(lambda p, end=end: cost(end, *p), best.x[1:])
        assert profile.fun - best.fun == pytest.approx(7.5 * np.log1p(T_13**2 / 13), rel=1e-4)


def test_with_no_runouts_the_interval_is_students():
    random, stresses = Random(2), np.arange(170, 245, 5)
    x = np.log10(stresses)
    y = SLOPE * (np.log10(LIMIT) - x) + [random.gauss(0, 0.05) for _ in x]
    fit = estimate(list(map(Trial, stresses, BASE * 10**y)), BASE, 0.9)
    line = np.polyfit(x, y, 1)
    variance = ((y - np.polyval(line, x)) ** 2).sum() / 13
    ends = np.log10([fit.lower, fit.limit, fit.upper])
    errors = np.sqrt(variance * (1 / 15 + (ends - x.mean()) ** 2 / (15 * x.var())))
    assert np.polyval(line, ends) / errors == pytest.approx([T_13, 0, -T_13], abs=1e-5)


def test_the_limit_scales_with_the_stress_and_not_with_the_unit_of_life():
    trials = spring_curve(Random(3))
    scaled = [Trial(10 * stress, cycles and cycles / 1000) for stress, cycles in trials]
    limit, slope, lower, upper = estimate(trials, BASE, 0.9)
    assert estimate(scaled, 6000, 0.9) == pytest.approx((10 * limit, slope, 10 * lower, 10 * upper))


@pytest.mark.parametrize(
    "trials",
    [
        [Trial(mpa, BASE * (LIMIT / mpa) ** SLOPE) for mpa in (220, 200, 180)] + [Trial(150, None)],
        [Trial(150, 10**5), Trial(160, 10**6), Trial(170, 2 * 10**6), Trial(200, None)],
    ],
    ids=["no scatter", "life grows with stress"],
)
def test_data_that_the_model_cannot_hold_give_no_estimate(trials):
    assert estimate(trials, BASE, 0.9) is None
