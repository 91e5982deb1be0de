"""The quantities of 3.2 that the drawing and several methods share, and what they rule out."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from calculations.sdk import KN, MM, MPA, Problem, Usual, _, declare, say
from calculations.standards.gost32208.geometry import USUAL_STATIC_STRESS_MPA

CONTROL_CYCLES = 500_000
ENDURANCE_CYCLES = 6_000_000
LEAST_HOLE_MM = 1

USUAL_PROOF_TO_STATIC = 1, 5
# A tolerance is usually under this share of its size. Small springs get a few millimetres more.
USUAL_TOLERANCE = Decimal("0.04")

SURFACES = {
    "1.0": _("Bar not machined"),
    "1.2": _("Up to 1 mm a side removed; decarburisation within the GOST 1452 limit"),
    "1.3": _("1.5 mm a side or more removed; decarburisation within half of that limit"),
    "1.4": _("1.5 mm a side or more removed; no decarburisation"),
}

length = partial(declare, unit=MM, gt=0, le=3000)
tolerance = partial(declare, unit=MM, ge=0, le=100, default=None)
load = partial(declare, unit=KN, gt=0, le=2000)
stress = partial(declare, unit=MPA, ge=1, le=5000)
static_stress = partial(stress, _("Static shear stress"), "τ_1", usual=USUAL_STATIC_STRESS_MPA)

# Table 1 covers these diameters and no others.
bar_diameter = partial(declare, _("Bar diameter"), "d", MM, ge=11, le=52)
outer_diameter = partial(length, _("Outer diameter"), "D_1")
inner_diameter = partial(declare, _("Inner diameter"), "D_2", MM, ge=LEAST_HOLE_MM, le=3000)
free_height = partial(length, _("Free height"), "l_0")
active_coils = partial(declare, _("Active coils"), "n", gt=0, le=100)
static_load = partial(load, _("Static load"), "F_1")
proof_load = partial(load, _("Proof load"), _("F_proof"))
surface_factor = partial(declare, _("Surface of the bar"), "K_f", choices=SURFACES)
shot_peened = partial(declare, _("Shot-peened"))

bar_tolerance = partial(tolerance, _("Tolerance of the bar diameter, ±"))
coil_tolerance = partial(tolerance, _("Tolerance of the coil diameter, ±"))
height_plus = partial(tolerance, _("Tolerance of the free height, +"))
height_minus = partial(tolerance, _("Tolerance of the free height, −"))
service_amplitude = partial(
    stress,
    _("Stress amplitude measured in service"),
    hint=_("If there is one, it replaces the dynamic factor."),
    default=None,
)
estimate = partial(
    declare,
    _("The endurance limit is taken as"),
    choices={
        "runout": _("The highest amplitude that a spring withstood"),
        "likelihood": _("The statistical estimate, by maximum likelihood"),
    },
)

# Two measured diameters never agree exactly; further apart than this, one is mistyped.
DIAMETER_AGREEMENT = Decimal("0.02")


def coil_problems(bar: Decimal, outer: Decimal | None, inner: Decimal | None) -> Iterator[Problem]:
    if outer is None:
        if inner is None:
            message = say(_("Enter the outer or the inner diameter."))
            yield Problem("outer_diameter_mm", message, is_missing=True)
    elif outer < 2 * bar + LEAST_HOLE_MM:
        message = say(_("This leaves no room inside the coil: it must exceed two bar diameters."))
        yield Problem("outer_diameter_mm", message)
    elif inner is not None and abs(outer - 2 * bar - inner) > DIAMETER_AGREEMENT * (outer - bar):
        message = say(_("The other two diameters make this about {mm} mm."), mm=outer - 2 * bar)
        yield Problem("inner_diameter_mm", message)


def usual_static_load(proof: Decimal) -> Usual:
    least, most = USUAL_PROOF_TO_STATIC
    return Usual("static_load_kn", proof / most, proof / least, clause="7.1")


def usual_tolerances(bar: Decimal, coil: Decimal | None, height: Decimal) -> Iterator[Usual]:
    """Expect usual tolerances, because one that is ten times too wide passes any spring."""
    yield Usual("bar_tolerance_mm", None, max(bar * USUAL_TOLERANCE, Decimal(1)))
    if coil:
        yield Usual("coil_tolerance_mm", None, max(coil * USUAL_TOLERANCE, Decimal(4)))
    for name in ("height_plus_mm", "height_minus_mm"):
        yield Usual(name, None, max(height * USUAL_TOLERANCE, Decimal(10)))


def load_problems(static: Decimal, proof: Decimal) -> Iterator[Problem]:
    if static > proof:
        message = say(_("The static load cannot exceed the proof load of {kn} kN."), kn=proof)
        yield Problem("static_load_kn", message)
