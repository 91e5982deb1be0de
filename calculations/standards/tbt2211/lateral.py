"""Lateral stiffness (5.2.3.2 and 7.3)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from calculations.sdk import (
    MM,
    N_PER_MM,
    PERCENT,
    Expectation,
    Input,
    Method,
    Near,
    Number,
    Output,
    Problem,
    Result,
    Suspect,
    Usual,
    Working,
    _,
    declare,
    own_or,
    say,
)
from calculations.standards.tbt2211 import spring, usual

TOLERANCE_PERCENT = 15
# The two directions of one spring seldom differ by more than this share of their mean stiffness.
USUAL_ASYMMETRY = Fraction(1, 4)
TABLES = ("with_bow", "against_bow")
TWO_SIGNS = _("The two readings of this direction have different signs. Was a minus sign lost?")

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


class Direction(NamedTuple):
    """The readings towards the bowing, or against it. The smaller offset comes first."""

    # The paths of the two forces.
    cells: Sequence[str]
    offsets_mm: Sequence[Decimal]
    forces_n: Sequence[Decimal]

    @property
    def slope(self) -> Fraction:
        return slope(self.offsets_mm, self.forces_n)

    def expectations(self, bowing_n: Decimal) -> Iterator[Expectation]:
        near, far = self.forces_n
        if near * far < 0:
            yield Suspect(self.cells[far > 0], TWO_SIGNS, clause="7.3 (5)")
        elif abs(far) <= abs(near):
            reason = _("The force should grow with the offset. Are the two readings swapped?")
            yield Suspect(self.cells[1], reason, clause="7.3")
        else:
            # With no offset, only the bowing force is left.
            expected = far * abs(self.offsets_mm[0] / self.offsets_mm[1])
            source = _("from the force at the larger offset")
            margin = abs(far) / 6 + abs(bowing_n)
            yield Near(self.cells[0], expected, source, margin=margin, clause="7.3")


def expect_forces(
    directions: Sequence[Direction], nominal: Decimal, bowing_n: Decimal | None = None
) -> Iterator[Expectation]:
    """Expect each direction on a line near the origin, and the two lines about as steep."""
    for direction in directions:
        yield from direction.expectations(bowing_n or Decimal())
    if len(directions) == 2:
        sound, odd = sorted(directions, key=lambda one: abs(one.slope - Fraction(nominal)))
        is_signed_alike = all(one.forces_n[0] * one.forces_n[1] >= 0 for one in directions)
        allowed = USUAL_ASYMMETRY * (sound.slope + odd.slope) / 2
        if is_signed_alike and abs(odd.slope - sound.slope) > allowed:
            reason = _("This direction gives {odd} N/mm, but the other gives {sound} N/mm.")
            figures = {"odd": round(odd.slope), "sound": round(sound.slope)}
            yield Suspect(odd.cells[1], say(reason, **figures), clause="7.3 (5)")


class Offset(Input):
    offset_mm: Decimal = declare(_("Offset"), "r", MM, ge=-1000, le=1000)
    force_n: Decimal = spring.signed_force(_("Lateral force"), "Q")


class Lateral(Input):
    nominal_stiffness_n_per_mm: Decimal = spring.stiffness(_("Nominal lateral stiffness"))
    tolerance_percent: Decimal | None = spring.lateral_tolerance()
    with_bow: list[Offset] = declare(_("Towards the bowing"), min_length=1, max_length=2)
    against_bow: list[Offset] = declare(_("Against the bowing"), min_length=1, max_length=2)

    def problems(self) -> Iterator[Problem]:
        for name in TABLES:
            if len({abs(point.offset_mm) for point in getattr(self, name)}) < 2:
                yield Problem(name, say(_("Enter the force at two different offsets.")))

    def direction(self, table: str) -> Direction:
        rows = sorted(enumerate(getattr(self, table)), key=lambda row: abs(row[1].offset_mm))
        return Direction(
            [f"{table}.{row}.force_n" for row, _point in rows],
            [point.offset_mm for _row, point in rows],
            [point.force_n for _row, point in rows],
        )

    def expectations(self) -> Iterator[Expectation]:
        yield Usual("tolerance_percent", *usual.LIMITS["lateral_tolerance_percent"])
        first, second = directions = list(map(self.direction, TABLES))
        for direction in directions:
            if direction.offsets_mm[0] * direction.offsets_mm[1] < 0:
                yield Suspect(_offset_beside(direction.cells[1]), TWO_SIGNS, clause="7.3 (5)")
        # 7.3 uses the same two offsets in both directions.
        for cell, own, other in zip(second.cells, second.offsets_mm, first.offsets_mm, strict=True):
            source = _("from the other direction")
            yield Near(_offset_beside(cell), other.copy_sign(own), source, percent=5, margin=0.5)
        yield from expect_forces(directions, self.nominal_stiffness_n_per_mm)


def _offset_beside(force_cell: str) -> str:
    return force_cell.replace("force_n", "offset_mm")


def slope(offsets_mm: Sequence[Decimal], forces_n: Sequence[Decimal]) -> Fraction:
    """Return the slope without its sign, since forces are recorded with and without theirs."""
    return abs(Fraction(forces_n[1] - forces_n[0]) / Fraction(offsets_mm[1] - offsets_mm[0]))


def judge_slopes(
    working: Working,
    slopes: Sequence[Fraction],
    nominal: Decimal,
    own_percent: Decimal | None,
    outputs: tuple[Output, Output] = (STIFFNESS, DEVIATION),
    field: str = "",
) -> None:
    """Check the mean of the two slopes. Without both, the check is incomplete."""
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
    slopes = [given.direction(table).slope for table in TABLES]
    judge_slopes(working, slopes, given.nominal_stiffness_n_per_mm, given.tolerance_percent)
    return working.result()


METHOD = Method(
    "tbt2211.lateral_stiffness",
    _("Lateral stiffness"),
    "7.3",
    Lateral,
    evaluate,
    (STIFFNESS, DEVIATION),
    version=2,
)
