"""The elements of tables 3 and 4. A limit that is left blank is the standard's."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    CYCLES,
    HOURS,
    JOULE,
    MICROMETRE,
    Bound,
    Expectation,
    Input,
    NamedLimit,
    Problem,
    _,
    assays,
    declare,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import axial, clearance, drawing_doubts, spring, usual
from calculations.standards.tbt2211.axial import CurvePoint, curve_problems
from calculations.standards.tbt2211.spring import (
    force,
    length,
    percent,
    rockwell,
    size,
    stress,
    text,
)

LEAST_END_MM = 3
LEAST_CONTACT_MM = 20
LEAST_GRAIN_SIZE = 6
GREATEST_CORE_DIFFERENCE_HRC = 3
CLASS_A_NEEDS = (
    *("nominal_lateral_n_per_mm", "near_offset_mm", "far_offset_mm", "max_offset_mm"),
    *("second_bowing_load_n", "max_bowing_force_n"),
)
CLASS_A = _("class A")
VEHICLES = {
    "locomotive": _("Locomotive"),
    "coach": _("Passenger coach"),
    "wagon": _("Freight wagon"),
}
MATERIALS = {"en10089": _("EN 10089"), "gbt1222": _("GB/T 1222"), "other": _("Another standard")}


class Kind(Input):
    vehicle: str = declare(_("Vehicle"), choices=VEHICLES, starts_row=True)
    material_standard: str = declare(_("Standard of the steel"), choices=MATERIALS)
    steel_grade: str = text(_("Steel grade"), max_length=100)
    process: str | None = text(
        _("Process"), hint=_("Its document. A changed process is a new revision."), default=None
    )
    sample_springs: int | None = declare(
        _("Springs in a delivery's sample"),
        hint=_("If not by table 7."),
        ge=1,
        le=300,
        default=None,
    )
    qualification_springs: int | None = declare(
        _("Springs for qualification"),
        hint=_("At least one vehicle's set."),
        ge=2,
        le=300,
        default=None,
    )


class Geometry(Input):
    """The part of the drawing that each inspected spring is judged by."""

    spring_class: str = spring.spring_class(section=_("Class and sizes"))
    hand: str = declare(_("Hand of the coils"), choices={"right": _("Right"), "left": _("Left")})
    bar_diameter_mm: Decimal = spring.bar_diameter(starts_row=True)
    bar_tolerance_mm: Decimal = size(_("Tolerance of the bar diameter, ±"))
    coating_mm: Decimal = spring.coating(default=Decimal())
    free_height_mm: Decimal = length(_("Free height"), "L_0")
    inner_diameter_mm: Decimal = spring.inner_diameter(starts_row=True)
    outer_diameter_mm: Decimal = spring.outer_diameter()
    diameter_tolerance_mm: Decimal | None = size(
        _("Tolerance of the coil diameter, ±"), hint=_("If not 1.5 %."), default=None
    )
    active_coils: Decimal = spring.active_coils(starts_row=True)
    total_coils: Decimal = spring.total_coils()
    min_end_mm: Decimal | None = size(
        _("Least thickness of an end"), hint=_("If not 3."), default=None, starts_row=True
    )
    max_end_mm: Decimal | None = size(
        _("Greatest thickness of an end"), hint=_("If not a quarter of the bar."), default=None
    )
    max_tilt_mm: Decimal | None = size(
        _("Greatest departure from square"), hint=_("If not by A.5."), default=None
    )
    max_envelope_mm: Decimal | None = length(
        _("Space outside the spring, diameter"), default=None, starts_row=True
    )
    min_envelope_mm: Decimal | None = length(_("Space inside the spring, diameter"), default=None)

    reference_load_n: Decimal = force(_("Static load"), "F_A", section=_("Axial characteristic"))
    reference_height_mm: Decimal = length(_("Reference height"), "L_A")
    height_tolerance_mm: Decimal | None = size(
        _("Tolerance of the reference height, ±"), hint=_("If not 1 %."), default=None
    )
    lower_load_n: Decimal = spring.lower_load(starts_row=True)
    upper_load_n: Decimal = spring.upper_load()
    greatest_load_n: Decimal = force(_("Greatest working load"), "F_B")
    nominal_stiffness_n_per_mm: Decimal = spring.nominal_stiffness(starts_row=True)
    tolerance_percent: Decimal | None = spring.stiffness_tolerance()
    few_coils_tolerance: str | None = spring.few_coils_tolerance()
    stiffness_method: str = declare(_("Stiffness is judged"), choices=spring.STIFFNESS_METHODS)
    min_clearance_factor: Decimal | None = spring.min_clearance_factor(
        hint=_("If not by table A.2."), starts_row=True
    )
    min_residual_mm: Decimal | None = spring.min_residual(hint=_("If not by A.6.2."))
    min_height_mm: Decimal | None = spring.min_height()
    shear_modulus_mpa: Decimal | None = spring.shear_modulus(hint=_("If not 79 000."))

    nominal_lateral_n_per_mm: Decimal | None = spring.stiffness(
        _("Nominal lateral stiffness"),
        "K_t0",
        default=None,
        needed_for=CLASS_A,
        section=_("Class A only"),
    )
    lateral_tolerance_percent: Decimal | None = spring.lateral_tolerance(hint=_("If not 15."))
    lateral_axial_load_n: Decimal | None = force(
        _("Axial load in that test"), "F_j", hint=_("If not the static load."), default=None
    )
    near_offset_mm: Decimal | None = length(
        _("Smaller offset"), "r_A", default=None, needed_for=CLASS_A, starts_row=True
    )
    far_offset_mm: Decimal | None = length(
        _("Larger offset"), "r_B", default=None, needed_for=CLASS_A
    )
    max_offset_mm: Decimal | None = length(
        _("Greatest offset in service"), "r_E", default=None, needed_for=CLASS_A
    )
    first_bowing_load_n: Decimal | None = force(
        _("First load for bowing"),
        "F_c0",
        hint=_("If not the static load."),
        default=None,
        starts_row=True,
    )
    second_bowing_load_n: Decimal | None = force(
        _("Second load for bowing"), "F_c1", default=None, needed_for=CLASS_A
    )
    max_bowing_force_n: Decimal | None = spring.max_bowing_force(needed_for=CLASS_A)
    max_bowing_angle_deg: Decimal | None = spring.max_bowing_angle(hint=_("If not 30."))
    min_contact_mm: Decimal | None = size(
        _("Least contact line"), hint=_("If longer than A.4 asks."), default=None
    )

    @property
    def mean_diameter_mm(self) -> Decimal:
        return (self.inner_diameter_mm + self.outer_diameter_mm) / 2

    @property
    def greatest_solid_mm(self) -> Decimal:
        return clearance.computed_solid_mm(
            self.bar_diameter_mm, self.bar_tolerance_mm, self.coating_mm, self.total_coils
        )

    @property
    def least_contact(self) -> Bound:
        least_mm = max(percent_of(self.mean_diameter_mm, "33"), Decimal(LEAST_CONTACT_MM))
        return spring.stricter(max, self.min_contact_mm, least_mm)

    def nominal_height_mm(self, load_n: Decimal) -> Decimal:
        """Return the height under this load of a spring that is exactly as drawn."""
        added_n = load_n - self.reference_load_n
        return self.reference_height_mm - added_n / self.nominal_stiffness_n_per_mm

    def expectations(self) -> Iterator[Expectation]:
        yield from drawing_doubts.of_geometry(self)

    def problems(self) -> Iterator[Problem]:
        walls_mm = self.outer_diameter_mm - self.inner_diameter_mm
        if abs(walls_mm - 2 * self.bar_diameter_mm) > self.outer_diameter_mm / 50:
            message = _("The other two diameters make this about {mm} mm.")
            yield Problem(
                "outer_diameter_mm",
                say(message, mm=self.inner_diameter_mm + 2 * self.bar_diameter_mm),
            )
        if self.total_coils < self.active_coils:
            yield Problem("total_coils", say(_("It must be at least {ge}."), ge=self.active_coils))
        if self.reference_height_mm >= self.free_height_mm:
            message = _("Under load the spring must be shorter than its free height, {mm} mm.")
            yield Problem("reference_height_mm", say(message, mm=self.free_height_mm))
        if (
            not self.lower_load_n
            < self.reference_load_n
            < self.upper_load_n
            <= self.greatest_load_n
        ):
            message = _("The loads must rise: lower test load, static, upper test load, greatest.")
            yield Problem("upper_load_n", say(message))
        if self.min_height_mm and self.min_height_mm >= self.reference_height_mm:
            message = _("It must be under the reference height, {mm} mm.")
            yield Problem("min_height_mm", say(message, mm=self.reference_height_mm))
        least_end = LEAST_END_MM if self.min_end_mm is None else self.min_end_mm
        if least_end > (self.max_end_mm or self.bar_diameter_mm / 4):
            yield Problem("max_end_mm", say(_("It must be at least {ge}."), ge=least_end))
        for name in CLASS_A_NEEDS if self.spring_class == "A" else ():
            if getattr(self, name) is None:
                yield Problem(name, say(_("Class A needs this value.")), is_missing=True)
        if self.near_offset_mm and self.far_offset_mm and self.far_offset_mm <= self.near_offset_mm:
            yield Problem(
                "far_offset_mm", say(_("It must be more than {gt}."), gt=self.near_offset_mm)
            )


class Drawing(Geometry, Kind):
    # Required here: a blank taken as 0 would credit a coated spring with too much clearance.
    coating_mm: Decimal = spring.coating()
    max_roughness_um: Decimal | None = declare(
        _("Greatest roughness of the bar"),
        unit=MICROMETRE,
        hint=_("If not 2.5."),
        gt=0,
        le=100,
        default=None,
        section=_("Steel and surface"),
    )
    max_decarburisation_mm: Decimal | None = size(
        _("Greatest decarburised depth"), hint=_("If not 1 % of the bar."), default=None
    )
    min_grain_size: Decimal | None = declare(
        _("Least grain size number"), hint=_("If more than 6."), ge=0, le=14, default=None
    )
    min_hardness_hrc: Decimal | None = rockwell(
        _("Least hardness"), hint=_("If not by table 5."), default=None, starts_row=True
    )
    max_hardness_hrc: Decimal | None = rockwell(
        _("Greatest hardness"), hint=_("If not by table 5."), default=None
    )
    max_core_difference_hrc: Decimal | None = rockwell(
        _("Greatest difference of core and surface"), hint=_("If less than 3."), ge=0, default=None
    )
    hardness_scale: str | None = spring.hardness_scale()
    min_yield_mpa: Decimal | None = stress(
        _("Least proof strength"), hint=_("If not 1150."), default=None, starts_row=True
    )
    min_tensile_mpa: Decimal | None = stress(
        _("Least tensile strength"), hint=_("If not 1400."), default=None
    )
    min_elongation_percent: Decimal | None = percent(_("Least elongation"), hint=_("If not 6."))
    min_impact_j: Decimal | None = declare(
        _("Least impact energy"),
        unit=JOULE,
        hint=_("If not 10."),
        gt=0,
        le=500,
        default=None,
        starts_row=True,
    )
    min_shallow_stress_mpa: Decimal | None = stress(
        _("Least residual stress at 0.2 mm"), hint=_("If not 500."), default=None
    )
    min_deep_stress_mpa: Decimal | None = stress(
        _("Least residual stress at 0.5 mm"), hint=_("If not 100."), default=None
    )
    min_almen_mm: Decimal | None = spring.min_almen(
        hint=_("If peening is checked by TB/T 1758, not by X-rays."), starts_row=True
    )
    max_almen_mm: Decimal | None = spring.max_almen()
    min_coverage_percent: Decimal | None = spring.min_coverage()
    coating: str = text(
        _("Coating"), hint=_("Its kind, layers, thickness and colour."), starts_row=True
    )
    needs_salt_spray: bool = declare(_("Salt spray test required"), starts_row=True)
    salt_spray_hours: int | None = declare(
        _("Time in salt spray"),
        unit=HOURS,
        hint=_("If not 400 for class A, 300 for B."),
        ge=1,
        le=10_000,
        default=None,
    )
    min_corrosion_rating: Decimal | None = declare(
        _("Least protection rating"), hint=_("To GB/T 6461."), ge=0, le=10, default=None
    )

    max_creep_percent: Decimal | None = percent(
        _("Greatest creep"), hint=_("If not 1."), section=_("Creep and fatigue")
    )
    dynamic_factor: Decimal | None = declare(
        _("Dynamic factor"), "k", hint=_("If not by C.2."), gt=0, le=1, default=None
    )
    axial_cycles: int | None = declare(
        _("Cycles of axial fatigue"),
        unit=CYCLES,
        hint=_("If more than C.2 asks."),
        ge=1,
        le=10**8,
        default=None,
    )
    large_offset_mm: Decimal | None = spring.large_offset(starts_row=True)
    large_offset_cycles: int | None = spring.large_offset_cycles()
    small_offset_mm: Decimal | None = spring.small_offset()
    small_offset_cycles: int | None = spring.small_offset_cycles()
    max_set_mm: Decimal | None = size(
        _("Greatest set after fatigue"), hint=_("If not 0.5."), default=None, starts_row=True
    )
    has_pads: bool = declare(_("Works with rubber pads"))

    chemistry: list[NamedLimit] = declare(_("Chemical composition, %"), min_length=1, max_length=30)
    inclusions: list[NamedLimit] = declare(
        _("Grades of inclusions"), hint=_("By type, to GB/T 10561."), max_length=30, default=[]
    )
    nominal_curve: list[CurvePoint] = declare(
        _("Nominal curve"),
        hint=_("Only for a spring that is judged by a curve and is not linear."),
        max_length=100,
        default=[],
    )

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from assays.limit_problems("chemistry", self.chemistry)
        yield from assays.limit_problems("inclusions", self.inclusions)
        low, high = hardness_hrc(self.material_standard)
        if (self.min_hardness_hrc or low) > (self.max_hardness_hrc or high):
            yield Problem("max_hardness_hrc", say(_("The upper end is below the lower one.")))
        if self.min_almen_mm and self.max_almen_mm and self.max_almen_mm < self.min_almen_mm:
            yield Problem("max_almen_mm", say(_("The upper end is below the lower one.")))
        if axial.is_tolerance_open(self):
            message = _("The spring has under five active coils. Choose which tolerance holds.")
            yield Problem("few_coils_tolerance", say(message), is_missing=True, is_question=True)
        yield from curve_problems("nominal_curve", self.nominal_curve, self.upper_load_n)

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        yield from usual.limits_in(self, usual.OF_STEEL_AND_TESTS)
        yield from usual.element_limits("chemistry", self.chemistry)
        yield from usual.inclusion_limits("inclusions", self.inclusions)
        yield from usual.own_offsets(self.max_offset_mm)
        for name, choose, limit in (
            ("min_grain_size", max, LEAST_GRAIN_SIZE),
            ("max_core_difference_hrc", min, GREATEST_CORE_DIFFERENCE_HRC),
            ("axial_cycles", max, least_axial_cycles(self.vehicle)),
        ):
            own = getattr(self, name)
            yield from drawing_doubts.not_loosened(name, own, spring.stricter(choose, own, limit))
        yield from axial.expect_nominal_curve(self.nominal_curve, self.nominal_stiffness_n_per_mm)


def least_axial_cycles(vehicle: str) -> int:
    """Return the cycles of axial fatigue that C.2 asks for."""
    return 3_000_000 if vehicle == "wagon" else 2_000_000


def hardness_hrc(material_standard: str) -> tuple[int, int]:
    """Return the range of table 5, or that of 6.4.1 for any other steel."""
    return (42, 48) if material_standard == "gbt1222" else (45, 51)
