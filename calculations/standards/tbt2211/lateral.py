"""Lateral stiffness (5.2.3.2 and 7.3)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.limits import own_or
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import _, say
from calculations.core.units import MM, N_PER_MM, PERCENT
from calculations.core.working import Output, Working
from calculations.standards.tbt2211 import spring
from lims.numbers import Number

TOLERANCE_PERCENT = 15

STIFFNESS = Output("stiffness_n_per_mm", _("Lateral stiffness"), "K_t", N_PER_MM, "7.3 (5)", 1)
DEVIATION = Output(
    "deviation_percent",
    _("Deviation of the lateral stiffness"),
    "δ_t",
    PERCENT,
    "5.2.3.2",
    1,
    stems_from="K_t",
)


class Offset(Input):
    offset_mm: Decimal = declare(_("Offset"), "r", MM, ge=-1000, le=1000)
    force_n: Decimal = spring.signed_force(_("Lateral force"), "Q")


class Lateral(Input):
    nominal_stiffness_n_per_mm: Decimal = spring.stiffness(_("Nominal lateral stiffness"))
    tolerance_percent: Decimal | None = spring.lateral_tolerance()
    with_bow: list[Offset] = declare(_("Towards the bowing"), min_length=1, max_length=2)
    against_bow: list[Offset] = declare(_("Against the bowing"), min_length=1, max_length=2)

    def problems(self) -> Iterator[Problem]:
        for name in ("with_bow", "against_bow"):
            if len({abs(point.offset_mm) for point in getattr(self, name)}) < 2:
                yield Problem(name, say(_("Enter the force at two different offsets.")))


def slope(offsets_mm: Sequence[Decimal], forces_n: Sequence[Decimal]) -> Fraction:
    """A magnitude, since forces are recorded with and without their sign."""
    return abs(Fraction(forces_n[1] - forces_n[0]) / Fraction(offsets_mm[1] - offsets_mm[0]))


def judge_slopes(
    working: Working,
    slopes: Sequence[Fraction],
    nominal: Decimal,
    own_percent: Decimal | None,
    outputs: tuple[Output, Output] = (STIFFNESS, DEVIATION),
    field: str = "",
) -> None:
    """With fewer than both slopes, the check stays open."""
    deviation = None
    if len(slopes) == 2:
        terms: dict[str, Number] = {"K_1": slopes[0], "K_2": slopes[1], "K_t0": nominal}
        stiffness = working.value(outputs[0], (slopes[0] + slopes[1]) / 2, "(K_1 + K_2) / 2", terms)
        deviation = working.value(
            outputs[1], 100 * (stiffness / Fraction(nominal) - 1), "100·(K_t / K_t0 − 1)", terms
        )
    low, high = own_or(own_percent, TOLERANCE_PERCENT).about()
    working.check(
        DEVIATION.label, "5.2.3.2", deviation, minimum=low, maximum=high, unit=PERCENT, field=field
    )


def evaluate(given: Lateral) -> Result:
    working = Working(given)
    slopes = [
        slope([point.offset_mm for point in side], [point.force_n for point in side])
        for side in (given.with_bow, given.against_bow)
    ]
    judge_slopes(working, slopes, given.nominal_stiffness_n_per_mm, given.tolerance_percent)
    return working.result()


METHOD = Method(
    "tbt2211.lateral_stiffness",
    _("Lateral stiffness"),
    "7.3",
    Lateral,
    evaluate,
    (STIFFNESS, DEVIATION),
)
