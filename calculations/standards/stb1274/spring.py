"""The quantities that the drawing and several methods share."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.text import _, say
from calculations.core.units import CYCLES, DAN, DAN_M, DAN_PER_CM, MM

length = partial(declare, unit=MM, gt=0, le=5000)
size = partial(declare, unit=MM, gt=0, le=500)
load = partial(declare, unit=DAN, gt=0, le=100_000)
stiffness = partial(declare, unit=DAN_PER_CM, gt=0, le=100_000)
count = partial(declare, ge=0, le=10**8)
cycles = partial(declare, unit=CYCLES, gt=0, le=10**12)
writing = partial(declare, is_long=True, min_length=1, max_length=8000)

static_load = partial(load, _("Static load"), "P_st")
full_length = partial(length, _("Length of the spring"), "L_p")
front_length = partial(length, _("Length of the front end"), "L_Ap", default=None)
torque = partial(declare, unit=DAN_M, gt=0, le=1000)
kind = partial(
    declare, _("Kind of spring"), choices={"multi": _("Multi-leaf"), "few": _("Few-leaf")}
)


class Leaf(Input):
    width_mm: Decimal = size(_("Width"), "b")
    thickness_mm: Decimal = size(_("Thickness at the centre"), "h")
    length_mm: Decimal | None = length(_("Length"), default=None)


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
    bump_height_mm: Decimal | None = size(_("Height of the bump stop"), default=None)

    def problems(self) -> Iterator[Problem]:
        for name in ("bump_contact_mm", "bump_height_mm"):
            if self.bump_stop != "none" and getattr(self, name) is None:
                yield Problem(name, say(_("A bump stop needs this value.")), is_missing=True)


def front_problems(full: Decimal, front: Decimal | None) -> Iterator[Problem]:
    if front is not None and front >= full:
        yield Problem("front_length_mm", say(_("One end must be shorter than the whole spring.")))
