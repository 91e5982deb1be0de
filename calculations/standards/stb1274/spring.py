"""The quantities that the drawing and several methods share."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import partial

from calculations.sdk import (
    CYCLES,
    DAN,
    DAN_M,
    DAN_PER_CM,
    DAN_PER_CM2,
    MM,
    Alike,
    Expectation,
    Input,
    Problem,
    Unused,
    _,
    column,
    declare,
    say,
)

# Sag is read on the arc height, which is measured to this accuracy (5.20).
GAUGE_ERROR_MM = 1
# No spring is given a life under the first of these. One under the second is unlikely.
LEAST_LIFE_CYCLES, USUAL_LIFE_CYCLES = 1000, (10_000, 10_000_000)
USUAL_AMPLITUDE, FEW_LEAF_AMPLITUDE = 3000, 4500

length = partial(declare, unit=MM, gt=0, le=5000)
size = partial(declare, unit=MM, gt=0, le=500)
load = partial(declare, unit=DAN, gt=0, le=100_000)
stiffness = partial(declare, unit=DAN_PER_CM, gt=0, le=100_000)
count = partial(declare, ge=0, le=10**8)
cycles = partial(declare, unit=CYCLES, gt=0, le=10**12)
amplitude = partial(declare, unit=DAN_PER_CM2, gt=0, le=20_000, usual=(1500, 6000))
writing = partial(declare, is_long=True, min_length=1, max_length=8000)

static_load = partial(load, _("Static load"), "P_st")
full_length = partial(length, _("Length of the spring"), "L_p", usual=(400, 2600))
front_length = partial(length, _("Length of the front end"), "L_Ap", default=None)
torque = partial(declare, unit=DAN_M, gt=0, le=1000)
kind = partial(
    declare, _("Kind of spring"), choices={"multi": _("Multi-leaf"), "few": _("Few-leaf")}
)


class Leaf(Input):
    width_mm: Decimal = size(_("Width"), "b", usual=(30, 160))
    thickness_mm: Decimal = size(_("Thickness at the centre"), "h", usual=(4, 50))
    length_mm: Decimal | None = length(_("Length"), default=None, usual=(150, 3000))
    drawn_out: bool | None = declare(_("Drawn-out ends"), default=None)


leaves = partial(declare, _("Leaves"), min_length=1, max_length=40)


class BumpStop(Input):
    """What limits the suspension's travel (В.3.1.4)."""

    bump_stop: str = declare(
        _("Bump stop"),
        choices={
            "none": _("No bump stop"),
            "solid": _("Solid rubber"),
            "hollow": _("Hollow rubber"),
        },
        default="none",
        starts_row=True,
    )
    bump_contact_mm: Decimal | None = length(_("Deflection at which it is touched"), default=None)
    bump_height_mm: Decimal | None = size(
        _("Height of the bump stop"), default=None, usual=(15, 250)
    )

    def problems(self) -> Iterator[Problem]:
        for name in ("bump_contact_mm", "bump_height_mm"):
            if self.bump_stop != "none" and getattr(self, name) is None:
                yield Problem(name, say(_("A bump stop needs this value.")), is_missing=True)

    def expectations(self) -> Iterator[Expectation]:
        for name in ("bump_contact_mm", "bump_height_mm") if self.bump_stop == "none" else ():
            yield Unused(name, _("No bump stop is chosen."))


def equal_widths(design: Input) -> Alike:
    """By 3.1, all the leaves of a spring have one width."""
    return Alike(column(design, "leaves", "width_mm"), margin=1)


def highest_amplitude(kind: str | None) -> int:
    return USUAL_AMPLITUDE if kind == "multi" else FEW_LEAF_AMPLITUDE


def life_problems(given: Input, minimum: str, median: str) -> Iterator[Problem]:
    """Refuse a minimum life and a 50 % life, given by their fields, that no spring can have."""
    lives = {name: getattr(given, name) for name in (minimum, median)}
    if None not in lives.values() and lives[median] < lives[minimum]:
        yield Problem(median, say(_("It cannot be under the minimum life.")))
        return
    for name, life in lives.items():
        if life is not None and life < LEAST_LIFE_CYCLES:
            yield Problem(name, say(_("Enter the life in cycles, not in thousands of cycles.")))


def repeated_serials(table: str, serials: Iterable[str]) -> Iterator[Problem]:
    seen = set()
    for row, serial in enumerate(serials):
        if serial and serial in seen:
            yield Problem(f"{table}.{row}.serial", say(_("This spring is already in the table.")))
        seen.add(serial)


def front_problems(full: Decimal, front: Decimal | None) -> Iterator[Problem]:
    if front is not None and front >= full:
        yield Problem("front_length_mm", say(_("One end must be shorter than the whole spring.")))
