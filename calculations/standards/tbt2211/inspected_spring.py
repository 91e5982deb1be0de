"""One spring's column of the sheet: the rows of table 6 that are measured on each spring."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import pi
from typing import Any

from calculations.sdk import (
    Expectation,
    Limit,
    Method,
    Near,
    Problem,
    Result,
    Usual,
    Working,
    _,
    declare,
    drawn,
    own_or,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import axial, bowing, clearance, heights, lateral, spring
from calculations.standards.tbt2211.drawing import LEAST_END_MM, Geometry

length = partial(spring.length, default=None)
size = partial(spring.size, default=None)
lateral_force = partial(spring.signed_force, default=None)
seen = partial(declare, default=None)

LATERAL_LOAD = ("lateral_axial_load_n", "reference_load_n")
near_force = partial(lateral_force, taken_at=("near_offset_mm", LATERAL_LOAD))
far_force = partial(lateral_force, taken_at=("far_offset_mm", LATERAL_LOAD))

LOW_SPRING_MM = 150
LATERAL_OUTPUTS = (
    replace(lateral.STIFFNESS, name="lateral_stiffness_n_per_mm"),
    replace(lateral.DEVIATION, name="lateral_deviation_percent"),
)
# Its own name would hide the drawing's count.
WORKING_COILS = replace(clearance.COILS, name="working_coils")
TEST_HEIGHTS = ("height_at_lower_load_mm", "height_at_upper_load_mm")
LATERAL_FORCES = ("near_with_bow_n", "far_with_bow_n", "near_against_bow_n", "far_against_bow_n")
BOWING = ("first_direction_deg", "second_direction_deg", "force_n")
CONTACT_LINES = ("upper_contact_mm", "lower_contact_mm")
DIAMETERS = ("measured_bar_mm", "measured_inner_mm", "measured_outer_mm")
ENVELOPE = ("envelope_outer_mm", "envelope_inner_mm")
TYPE_ONLY = (
    *DIAMETERS,
    *("upper_end_mm", "lower_end_mm", "ends_hold", *ENVELOPE),
    *("fits_its_space", "loaded_height_mm", "solid_height_mm", "marks"),
)


class InspectedSpring(Geometry):
    is_type_inspection: bool = declare(_("Type inspection"), default=False)
    # A campaign shows the drawing's doubts once, and not again for each spring.
    is_drawing_checked: bool = declare(_("The drawing is checked separately"), default=False)
    height_mm: Decimal | None = length(_("Reference height"), at_load="reference_load_n")
    height_at_lower_load_mm: Decimal | None = length(
        _("Height under the lower test load"), "L_U", at_load="lower_load_n"
    )
    height_at_upper_load_mm: Decimal | None = length(
        _("Height under the upper test load"), "L_V", at_load="upper_load_n"
    )
    near_with_bow_n: Decimal | None = near_force(_("Towards the bowing, smaller offset"), "Q_A1")
    far_with_bow_n: Decimal | None = far_force(_("Towards the bowing, larger offset"), "Q_B1")
    near_against_bow_n: Decimal | None = near_force(_("Against the bowing, smaller offset"), "Q_A2")
    far_against_bow_n: Decimal | None = far_force(_("Against the bowing, larger offset"), "Q_B2")
    first_direction_deg: Decimal | None = spring.direction(
        _("Direction of bowing, first load"),
        "θ_0",
        default=None,
        taken_at=(("first_bowing_load_n", "reference_load_n"),),
    )
    second_direction_deg: Decimal | None = spring.direction(
        _("Direction of bowing, second load"),
        "θ_1",
        default=None,
        taken_at=("second_bowing_load_n",),
    )
    force_n: Decimal | None = lateral_force(bowing.FORCE, "Φ_c")
    measured_bar_mm: Decimal | None = length(_("Bar diameter"))
    measured_inner_mm: Decimal | None = length(_("Inner diameter"))
    measured_outer_mm: Decimal | None = length(_("Outer diameter"))
    envelope_outer_mm: Decimal | None = length(_("Greatest diameter under load"))
    envelope_inner_mm: Decimal | None = length(_("Least bore under load"))
    fits_its_space: bool | None = seen(_("Keeps to its space under load and offset"))
    ends_hold: bool | None = seen(_("Ends closed and ground, hand as drawn"))
    upper_end_mm: Decimal | None = size(_("Thickness of the upper end"))
    lower_end_mm: Decimal | None = size(_("Thickness of the lower end"))
    upper_contact_mm: Decimal | None = size(_("Contact line, upper end"))
    lower_contact_mm: Decimal | None = size(_("Contact line, lower end"))
    upper_tilt_mm: Decimal | None = size(_("Out of square, on the upper end"))
    lower_tilt_mm: Decimal | None = size(_("Out of square, on the lower end"))
    loaded_height_mm: Decimal | None = length(
        clearance.LOADED_HEIGHT, "L_B", taken_at=("greatest_load_n",)
    )
    solid_height_mm: Decimal | None = spring.solid_height()
    looks_sound: bool | None = seen(_("No surface defect to the eye"))
    magnetically_sound: bool | None = seen(_("No defect in magnetic inspection"))
    marks: bool | None = seen(_("Marked: maker, date and, in class A, bowing"))

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        test_heights = self.height_at_lower_load_mm, self.height_at_upper_load_mm
        yield from list(heights.problems(self)) or axial.height_problems(*test_heights)
        lowest_mm = self.loaded_height_mm or self.height_at_upper_load_mm
        yield from clearance.solid_problems(lowest_mm, self.solid_height_mm)
        yield from clearance.stack_problems(self)
        if self.envelope_outer_mm and self.envelope_outer_mm <= self.inner_diameter_mm:
            message = say(_("It must be more than {gt}."), gt=self.inner_diameter_mm)
            yield Problem("envelope_outer_mm", message)
        if self.envelope_inner_mm and self.envelope_inner_mm > self.outer_diameter_mm:
            message = say(_("It must be at most {le}."), le=self.outer_diameter_mm)
            yield Problem("envelope_inner_mm", message)

    @property
    def directions(self) -> list[lateral.Direction]:
        """The directions of the lateral test that have both their forces."""
        if not (self.near_offset_mm and self.far_offset_mm):
            return []
        offsets = self.near_offset_mm, self.far_offset_mm
        sides = (
            lateral.Direction(cells, offsets, [getattr(self, cell) for cell in cells])
            for cells in (LATERAL_FORCES[:2], LATERAL_FORCES[2:])
        )
        return [side for side in sides if None not in side.forces_n]

    def has_any(self, *names: str) -> bool:
        return any(getattr(self, name) is not None for name in names)

    def expectations(self) -> Iterator[Expectation]:
        if not self.is_drawing_checked:
            yield from super().expectations()
        yield from heights.expectations(self)
        nominals = self.bar_diameter_mm, self.inner_diameter_mm, self.outer_diameter_mm
        for name, nominal in zip(DIAMETERS, nominals, strict=True):
            yield Near(name, nominal, spring.FROM_DRAWING, percent=10)
        # A spring takes at least the space of its coils.
        yield Usual("envelope_outer_mm", self.outer_diameter_mm * Decimal("0.97"), None)
        yield Usual("envelope_inner_mm", None, self.inner_diameter_mm * Decimal("1.05"))
        half_coil_mm = pi * float(self.mean_diameter_mm) / 2
        yield from (Usual(name, None, half_coil_mm, clause="A.4") for name in CONTACT_LINES)
        nominal = self.nominal_lateral_n_per_mm or Decimal()
        yield from lateral.expect_forces(self.directions, nominal, self.force_n)
        yield from bowing.expect_force(self.force_n, self.max_bowing_force_n)


def not_applicable(design: Mapping[str, Any]) -> set[str]:
    """Return the readings that table 6 does not ask for in this class and inspection."""
    is_type = design.get("is_type_inspection")
    groups = (
        (design["spring_class"] == "B", (*LATERAL_FORCES, *BOWING, *CONTACT_LINES)),
        (not is_type, TYPE_ONLY),
        # A type inspection needs the stiffness for the clearance factor in any case.
        (design["stiffness_method"] == "curve" and not is_type, TEST_HEIGHTS),
        (not design.get("max_envelope_mm"), ("envelope_outer_mm",)),
        (not design.get("min_envelope_mm"), ("envelope_inner_mm",)),
    )
    return {name for holds, names in groups if holds for name in names}


def _limits(given: InspectedSpring) -> Iterator[Limit]:
    height, free = given.reference_height_mm, given.free_height_mm
    yield Limit(
        "height_mm",
        "5.2.2.2",
        *own_or(given.height_tolerance_mm, percent_of(height, "1")).about(height),
    )
    yield Limit(
        "measured_bar_mm", "6.2.1", *own_or(given.bar_tolerance_mm, 0).about(given.bar_diameter_mm)
    )
    for name, nominal in zip(
        DIAMETERS[1:], (given.inner_diameter_mm, given.outer_diameter_mm), strict=True
    ):
        yield Limit(
            name,
            "A.2",
            *own_or(given.diameter_tolerance_mm, percent_of(nominal, "1.5")).about(nominal),
        )
    if given.max_envelope_mm:
        yield Limit("envelope_outer_mm", "7.5.3", maximum=drawn(given.max_envelope_mm))
    if given.min_envelope_mm:
        yield Limit("envelope_inner_mm", "7.5.3", minimum=drawn(given.min_envelope_mm))
    yield Limit("fits_its_space", "7.5.3")
    yield Limit("ends_hold", "7.5.4")
    ends = (
        own_or(given.min_end_mm, LEAST_END_MM),
        own_or(given.max_end_mm, given.bar_diameter_mm / 4),
    )
    tilt = own_or(given.max_tilt_mm, percent_of(free, "2" if free <= LOW_SPRING_MM else "1.5"))
    for end in ("upper", "lower"):
        yield Limit(f"{end}_end_mm", "A.3.2", *ends)
        yield Limit(f"{end}_contact_mm", "A.4.2", minimum=given.least_contact)
        yield Limit(f"{end}_tilt_mm", "A.5", maximum=tilt)
    yield Limit("looks_sound", "7.6.1.1")
    yield Limit("magnetically_sound", "7.6.1.3")
    yield Limit("marks", "9")


def judge(given: InspectedSpring) -> Result:
    """Judge what table 6 asks for, and any other reading that was given."""
    working, skipped = Working(given), not_applicable(vars(given))
    limits = list(_limits(given))
    working.limits(one for one in limits if one.field not in skipped or given.has_any(one.field))
    unlimited = (name for name in ENVELOPE if name not in {one.field for one in limits})
    spring.note_unjudged(working, given, "7.5.3", unlimited)
    test_heights = given.height_at_lower_load_mm, given.height_at_upper_load_mm
    rise_n = given.upper_load_n - given.lower_load_n
    stiffness = axial.note_stiffness(working, rise_n, *test_heights)
    if given.stiffness_method == "points":
        allowed = axial.tolerance(
            given.tolerance_percent, given.active_coils, given.few_coils_tolerance
        )
        nominal = given.nominal_stiffness_n_per_mm
        deviation = axial.judge_stiffness(working, stiffness, nominal, allowed)
        axial.doubt_open_tolerance(working, given, deviation)
    if given.is_type_inspection or given.has_any("loaded_height_mm", "solid_height_mm"):
        _judge_clearance(working, given, stiffness)
    is_class_a = given.spring_class == "A"
    if is_class_a or given.has_any(*LATERAL_FORCES):
        _judge_lateral(working, given)
    if is_class_a or given.has_any(*BOWING):
        _judge_bowing(working, given)
    bow = as_bowing(vars(given), given.max_bowing_force_n, given.max_bowing_angle_deg)
    return working.result(bowing.chart(bow) if bow else None)


def as_bowing(
    readings: Mapping[str, Any], max_force_n: Decimal | None, max_angle_deg: Decimal | None
) -> bowing.Bowing | None:
    own = {name: readings[name] for name in BOWING}
    limits = {"max_force_n": max_force_n, "max_angle_deg": max_angle_deg}
    return None if None in own.values() else bowing.Bowing.read(own | limits)


def _judge_bowing(working: Working, given: InspectedSpring) -> None:
    bowing.judge_angle(
        working, given.first_direction_deg, given.second_direction_deg, given.max_bowing_angle_deg
    )
    if given.max_bowing_force_n:
        bowing.judge_force(working, given.force_n, given.max_bowing_force_n)
    else:
        spring.note_unjudged(working, given, "5.2.3.3", ["force_n"])


def _judge_lateral(working: Working, given: InspectedSpring) -> None:
    if not (given.nominal_lateral_n_per_mm and given.near_offset_mm and given.far_offset_mm):
        spring.note_unjudged(working, given, "5.2.3.2", LATERAL_FORCES)
        return
    lateral.judge_slopes(
        working,
        [direction.slope for direction in given.directions],
        given.nominal_lateral_n_per_mm,
        given.lateral_tolerance_percent,
        LATERAL_OUTPUTS,
        LATERAL_FORCES[-1],
    )


def _judge_clearance(working: Working, given: InspectedSpring, stiffness: Fraction | None) -> None:
    bar, inner, outer = (getattr(given, name) for name in DIAMETERS)
    factor, loaded = None, given.loaded_height_mm
    if bar and inner and outer and stiffness and loaded:
        factor = clearance.note_factor(
            working, (bar, inner, outer), stiffness, loaded, given.shear_modulus_mpa, WORKING_COILS
        )
    if given.is_type_inspection or factor is not None:
        clearance.judge_factor(working, factor, given.spring_class, given.min_clearance_factor)
    clearance.judge_heights(working, given)


METHOD = Method(
    "tbt2211.spring",
    _("An inspected spring"),
    "8.2",
    InspectedSpring,
    judge,
    (
        *(axial.STIFFNESS, axial.DEVIATION, *LATERAL_OUTPUTS, bowing.ANGLE),
        *(WORKING_COILS, clearance.FACTOR, clearance.RESIDUAL),
    ),
    version=2,
)
