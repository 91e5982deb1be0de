"""Table В.1's Weibull fits, here and in the `reliability` package. Exits with 1 on a miss."""

import sys
from collections.abc import Callable
from functools import partial
from math import exp, isclose
from statistics import median
from timeit import repeat

from reliability.Fitters import Fit_Weibull_2P

from calculations.standards.stb1274.life import METHOD
from calculations.statistics import weibull

THOUSANDS = (95, 160, 160, 190, 201, 207, 210, 220, 245, 260, 295, 395, 400, 550, 750)
SAMPLES = {
    "15 broken": [weibull.Life(1000 * life, True) for life in THOUSANDS],
    "2 unbroken": [weibull.Life(1000 * min(life, 450), life < 450) for life in THOUSANDS],
}
LEAST_SPEED_UP = 10
# The other package's optimiser stops about here.
AGREEMENT = 1e-4


def ours(lives: list[weibull.Life], fit: str) -> tuple[float, float]:
    """With the confidence bounds where there are any, since the other package computes its own."""
    if fit == "regression":
        found = weibull.line_through(weibull.plotting_positions(lives))
    else:
        found = weibull.most_likely(lives)
        for survival in (0.9, 0.5):
            weibull.life_bounds(lives, found, survival, 0.9)
    return found.shape, exp(found.log_scale)


def theirs(lives: list[weibull.Life], fit: str) -> tuple[float, float]:
    found = Fit_Weibull_2P(
        failures=[life.cycles for life in lives if life.failed],
        right_censored=[life.cycles for life in lives if not life.failed] or None,
        method={"regression": "RRY", "likelihood": "MLE"}[fit],
        show_probability_plot=False,
        print_results=False,
    )
    return found.beta, found.alpha


def milliseconds(work: Callable[[], object]) -> float:
    return 1000 * median(repeat(work, number=1, repeat=41))


def main() -> int:
    print(f"{'':24}{'reliability':>12}{'fit':>10}{'times':>7}{'whole method':>14}{'times':>7}")
    missed = False
    for name, lives in SAMPLES.items():
        for fit in ("regression", "likelihood"):
            pairs = zip(ours(lives, fit), theirs(lives, fit), strict=True)
            agrees = all(isclose(*pair, rel_tol=AGREEMENT) for pair in pairs)
            given = {"fit": fit, "results": [life._asdict() for life in lives]}
            works = partial(theirs, lives, fit), partial(ours, lives, fit)
            other, own, whole = map(milliseconds, (*works, partial(METHOD.run, given)))
            print(
                f"{fit + ', ' + name:24}{other:9.1f} ms{own:7.3f} ms{other / own:7.0f}"
                f"{whole:11.2f} ms{other / whole:7.0f}  {'same' if agrees else 'OTHER'} answers"
            )
            missed |= not agrees or other / own < LEAST_SPEED_UP
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
