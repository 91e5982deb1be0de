"""How accurate the statistical methods are, on simulated data whose true values are known."""

from collections.abc import Iterator
from math import log10
from random import Random
from statistics import NormalDist, fmean

import numpy as np

from calculations.registry import methods
from calculations.statistics.fatigue_limit import Trial, estimate
from calculations.statistics.rainflow import Floats, count_cycles

CURVES, SERIES = 500, 1500

# Coil springs: the base in cycles, the true limit in MPa, the slope, and the scatter of lg N.
BASE, LIMIT, SLOPE, SCATTER = 6_000_000, 160, 6, 0.15
# Beams, whose median life is 10⁷·(260 kN / P)⁴.
BEAM_BASE, BEAM_MEDIAN_KN, BEAM_SLOPE = 10**7, 260, 4
BEAM_LEVELS_KN = (451, 451, 432, 412, 392, 373, 353, 334, 334)


def spring_curve(random: Random) -> list[Trial]:
    """Simulate five springs on the sloping branch, then ten in steps of 10 MPa."""

    def broken_at(stress: float) -> Trial:
        life = BASE * (LIMIT / stress) ** SLOPE * 10 ** random.gauss(0, SCATTER)
        return Trial(stress, life if life < BASE else None)

    trials, stress = [broken_at(stress) for stress in (225, 225, 195, 195, 165)], 150
    while len(trials) < 15:
        trials.append(broken_at(stress))
        stress += -10 if trials[-1].cycles else 10
    return trials


def spring_limits() -> None:
    random = Random(32208)
    fits = [fit for _ in range(CURVES) if (fit := estimate(spring_curve(random), BASE, 0.9))]
    bias = fmean(fit.limit for fit in fits) - LIMIT
    covered = fmean((fit.lower or 0) <= LIMIT <= (fit.upper or np.inf) for fit in fits)
    print(f"Coil springs: {len(fits)} of {CURVES} curves give a limit, biased by {bias:+.2f} MPa.")
    print(f"  The 90 % interval holds the true limit in {covered:.1%} of them.")


def beam_survivals(scatter: float) -> Iterator[float]:
    """For each series that gives a limit, yield the true chance to survive the base at it."""
    random = Random(34769)

    def median_lg(amplitude_kn: float) -> float:
        """Return lg of the median life, in units of the base."""
        return BEAM_SLOPE * log10(BEAM_MEDIAN_KN / amplitude_kn)

    for _ in range(SERIES):
        beams = []
        for kn in BEAM_LEVELS_KN:
            cycles = min(round(BEAM_BASE * 10 ** random.gauss(median_lg(kn), scatter)), BEAM_BASE)
            beams.append({"amplitude_kn": kn, "cycles": cycles, "broken": cycles < BEAM_BASE})
        found = methods()["gost34769.fatigue_curve"].run({"beams": beams}).numbers
        if limit_kn := found.get("endurance_limit_kn"):
            yield NormalDist(sigma=scatter).cdf(median_lg(limit_kn))


def beam_limits() -> None:
    for scatter in (0.1, 0.15, 0.25):
        found = list(beam_survivals(scatter))
        reaching = fmean(survival >= 0.95 for survival in found)
        print(f"Beams, scatter {scatter}: {len(found)} of {SERIES} series give a limit.")
        print(f"  Mean survival at it is {fmean(found):.3f}; {reaching:.0%} of them reach 0.95.")


def ride_signals() -> dict[str, Floats]:
    """Simulate four kinds of signal, of 200,000 samples each."""
    random = np.random.default_rng(2)
    noise = random.standard_normal(200_000)
    smooth = np.convolve(noise, np.hanning(25) / 3, mode="same")
    # Rail joints: rare blows that ring down.
    blows = random.exponential(4, len(noise)) * (random.random(len(noise)) < 0.001)
    ringing = np.exp(-np.arange(200) / 40) * np.sin(np.arange(200) / 3)
    return {
        "noise": noise,
        "smooth": smooth,
        "changing track": smooth * np.repeat(random.lognormal(0, 0.5, 100), 2000),
        "rail joints": smooth + np.convolve(blows, ringing, mode="same") + noise / 10,
    }


def rainflow_classes() -> None:
    counted = [count_cycles(signal) for signal in ride_signals().values()]
    for slope in range(3, 11):
        errors = []
        for cycles in counted:
            amplitudes, counts = np.array(cycles.classes(24, 4)).T
            exact = np.sum(cycles.full**slope) + np.sum(cycles.half**slope) / 2
            errors.append(counts @ amplitudes**slope / exact - 1)
        print(f"24 classes, m = {slope}: damage off by {min(errors):+.2%} to {max(errors):+.2%}.")


if __name__ == "__main__":
    spring_limits()
    beam_limits()
    rainflow_classes()
