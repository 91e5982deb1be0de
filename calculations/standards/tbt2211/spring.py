"""The quantities of table 1 that the drawing and several methods share."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from calculations.sdk import (
    CYCLES,
    DEGREE,
    HRC,
    MM,
    MPA,
    N_PER_MM,
    NEWTON,
    PERCENT,
    Bound,
    Input,
    Problem,
    Working,
    _,
    declare,
    fields_of,
    own_or,
    say,
)

UNJUDGED = _("{size}: the drawing gives no tolerance, so it is recorded but not judged.")
FROM_DRAWING = _("from the drawing")

STIFFNESS_METHODS = {"points": _("From two points"), "curve": _("By a curve and its band")}
HARDNESS_SCALES = {"hrc": _("Rockwell C"), "hbw": _("Brinell"), "hv": _("Vickers")}

length = partial(declare, unit=MM, ge=1, le=3000)
size = partial(declare, unit=MM, ge=0, le=1000)
force = partial(declare, unit=NEWTON, ge=1, le=2_000_000)
signed_force = partial(declare, unit=NEWTON, ge=-2_000_000, le=2_000_000)
stiffness = partial(declare, unit=N_PER_MM, ge=1, le=100_000)
percent = partial(declare, unit=PERCENT, gt=0, le=100, default=None)
stress = partial(declare, unit=MPA, ge=0, le=5000)
rockwell = partial(declare, unit=HRC, ge=10, le=80)
direction = partial(declare, unit=DEGREE, ge=-360, le=360)
text = partial(declare, min_length=1, max_length=200)

spring_class = partial(
    declare,
    _("Class"),
    choices={"A": _("A: axial and lateral stiffness"), "B": _("B: axial stiffness only")},
)
bar_diameter = partial(declare, _("Bar diameter"), "d", MM, ge=1, le=200)
inner_diameter = partial(length, _("Inner diameter"), "D_i")
outer_diameter = partial(length, _("Outer diameter"), "D_e")
active_coils = partial(declare, _("Active coils"), "n", ge=1, le=100)
total_coils = partial(declare, _("Coils in all"), "n_t", ge=1, le=100)
lower_load = partial(force, _("Lower test load"), "F_U")
upper_load = partial(force, _("Upper test load"), "F_V")
nominal_stiffness = partial(stiffness, _("Nominal axial stiffness"), "K_0")
stiffness_tolerance = partial(
    percent, _("Tolerance of the axial stiffness, ±"), hint=_("If not 5, or 25/n under 5 coils.")
)
few_coils_tolerance = partial(
    declare,
    _("Tolerance under five active coils"),
    hint=_("The standard only suggests formula (2). Choose the one that was agreed."),
    choices={"formula": _("±25/n %, by formula (2)"), "usual": _("±5 %, as for other springs")},
    default=None,
)
lateral_tolerance = partial(percent, _("Tolerance of the lateral stiffness, ±"), default=None)
max_bowing_force = partial(force, _("Greatest bowing force"), default=None)
max_bowing_angle = partial(
    declare, _("Greatest angle between the directions"), unit=DEGREE, gt=0, le=180, default=None
)
min_clearance_factor = partial(declare, _("Least clearance factor"), gt=0, le=10, default=None)
min_residual = partial(size, _("Least residual deflection"), default=None)
shear_modulus = partial(declare, _("Shear modulus"), unit=MPA, ge=10_000, le=200_000, default=None)
solid_height = partial(
    length, _("Solid height"), "L_C", hint=_("Blank if it cannot be pressed solid."), default=None
)
min_height = partial(
    length, _("Least allowed height"), "L_M", hint=_("At the stop, if there is one."), default=None
)
hardness_scale = partial(
    declare,
    _("Hardness is measured by"),
    hint=_("If not Rockwell C."),
    choices=HARDNESS_SCALES,
    default=None,
)
almen = partial(declare, unit=MM, gt=0, le=5, default=None)
min_almen = partial(almen, _("Least Almen arc height"))
max_almen = partial(almen, _("Greatest Almen arc height"))
coverage = partial(declare, unit=PERCENT, gt=0, le=1000, default=None)
min_coverage = partial(coverage, _("Least coverage by peening"))
_own_offset = partial(length, hint=_("If not by table C.1."), default=None)
_own_cycles = partial(
    declare, unit=CYCLES, hint=_("If not by table C.1."), ge=1, le=10**8, default=None
)
large_offset = partial(_own_offset, _("Large offset in lateral fatigue"))
large_offset_cycles = partial(_own_cycles, _("Cycles at the large offset"))
small_offset = partial(_own_offset, _("Small offset in lateral fatigue"))
small_offset_cycles = partial(_own_cycles, _("Cycles at the small offset"))
coating = partial(
    declare,
    _("Greatest thickness of the coating"),
    unit=MM,
    hint=_("Formula (A.4) adds it to each side of the bar. 0 for a bare spring."),
    ge=0,
    le=5,
)


def stricter(choose: Callable[..., Any], own: Decimal | int | None, usual: Decimal | int) -> Bound:
    """Return a limit that a drawing may tighten but not loosen. `choose` is `min` or `max`."""
    return own_or(own if own is not None and choose(own, usual) == own else None, usual)


def note_unjudged(working: Working, given: Input, clause: str, names: Iterable[str]) -> None:
    """Say that these readings have no limit, if they were given."""
    for name in names:
        if getattr(given, name) is not None:
            working.warn(clause, say(UNJUDGED, size=say(fields_of(type(given))[name].label)))


def serial_problems(given: Input, *tables: str) -> Iterator[Problem]:
    """Refuse a spring that is counted twice."""
    seen = set()
    for table in tables:
        for row, one in enumerate(getattr(given, table)):
            if one.serial and one.serial in seen:
                message = _("This spring is already counted.")
                yield Problem(f"{table}.{row}.serial", say(message))
            seen.add(one.serial)
