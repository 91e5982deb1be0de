"""The quantities of table 1 that the drawing and several methods share."""

from functools import partial

from calculations.core.declarations import declare
from calculations.core.text import _
from calculations.core.units import DEGREE, HRC, MM, MPA, N_PER_MM, NEWTON, PERCENT

STIFFNESS_METHODS = {"points": _("From two points"), "curve": _("By a curve and its band")}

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


coating = partial(
    declare,
    _("Greatest thickness of the coating"),
    unit=MM,
    hint=_("Formula (A.4) adds it to each side of the bar. 0 for a bare spring."),
    ge=0,
    le=5,
)
