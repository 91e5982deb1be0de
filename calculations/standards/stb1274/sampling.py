"""The size of a buyer's sample (6.4)."""

from fractions import Fraction
from math import ceil

from calculations.sdk import Input, Method, Output, Result, Working, _, declare

SPRINGS = Output("springs", _("Springs in the sample"), "n", "", "6.4", 0)
HARDNESS = Output("hardness_leaves", _("Leaves tested for hardness"), "n_h", "", "6.4", 0)
DECARBURISATION = Output(
    "decarburisation_leaves", _("Leaves tested for decarburisation"), "n_d", "", "6.4", 0
)


class Sampling(Input):
    batch_size: int = declare(_("Pieces in the batch"), "N", ge=1, le=10**8)
    leaves_per_spring: int = declare(_("Leaves in a spring"), "z", ge=1, le=40)


def share(whole: int, percent: int, at_least: int) -> int:
    """Rounded up, and never more than there is."""
    return min(whole, max(at_least, ceil(Fraction(whole * percent, 100))))


def sample_size(batch_size: int) -> int:
    return share(batch_size, 1, 5)


def calculate(given: Sampling) -> Result:
    working = Working(given)
    springs = working.value(SPRINGS, sample_size(given.batch_size), "min(N; max(5; 0.01·N))")
    leaves = springs * given.leaves_per_spring
    working.value(HARDNESS, share(leaves, 10, 1), "0.1·n·z")
    working.value(DECARBURISATION, share(leaves, 4, 3), "min(n·z; max(3; 0.04·n·z))")
    return working.result()


METHOD = Method(
    "stb1274.sampling",
    _("Size of the sample"),
    "6.4",
    Sampling,
    calculate,
    (SPRINGS, HARDNESS, DECARBURISATION),
)
