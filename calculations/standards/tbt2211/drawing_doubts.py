"""A drawing's sizes, loads and tolerances, held against each other."""

from collections.abc import Iterator
from decimal import Decimal
from math import pi
from typing import TYPE_CHECKING

from calculations.sdk import MPA, Bound, Expectation, Gives, Near, Output, Suspect, Usual, _, say
from calculations.standards.tbt2211 import clearance, usual

if TYPE_CHECKING:
    from calculations.standards.tbt2211.drawing import Geometry

STRESS = Output("stress_mpa", _("Shear stress under the greatest load"), "τ", MPA, "6.1", 0)
USUAL_STRESS_MPA = 150, 1100
CANNOT_LOOSEN = _("A drawing cannot loosen this limit. The standard's {limit} is used.")


def of_geometry(drawn: "Geometry") -> Iterator[Expectation]:
    yield from usual.limits_in(drawn, usual.OF_GEOMETRY)
    yield from _of_characteristic(drawn)
    yield from _of_tolerances(drawn)
    yield from _of_lateral_tests(drawn)


def _of_characteristic(drawn: "Geometry") -> Iterator[Expectation]:
    bar, mean = drawn.bar_diameter_mm, drawn.mean_diameter_mm
    modulus = drawn.shear_modulus_mpa or clearance.SHEAR_MODULUS_MPA
    # A spring that is judged by a curve may be far from linear.
    percent = 15 if drawn.stiffness_method == "points" else 35
    yield Near(
        "nominal_stiffness_n_per_mm",
        modulus * bar**4 / (8 * mean**3 * drawn.active_coils),
        _("from the bar, the diameters and the active coils"),
        percent=percent,
        clause="A.6.1 (A.2)",
    )
    deflection = drawn.reference_load_n / drawn.nominal_stiffness_n_per_mm
    yield Near(
        "free_height_mm",
        drawn.reference_height_mm + deflection,
        _("from the reference height, the static load and the stiffness"),
        margin=deflection * percent / 100 + 2,
    )
    stress = 8 * float(drawn.greatest_load_n * mean / bar**3) / pi
    yield Gives("greatest_load_n", STRESS, stress, *USUAL_STRESS_MPA)
    yield Usual("lower_load_n", drawn.reference_load_n / 8, None)
    yield Usual("total_coils", drawn.active_coils + Decimal("0.5"), drawn.active_coils + 3)
    lowest = drawn.nominal_height_mm(drawn.greatest_load_n)
    if lowest < drawn.greatest_solid_mm:
        reason = _("The coils would close before this load is reached.")
        yield Suspect("greatest_load_n", reason, clause="6.2.6")
    yield Usual("min_height_mm", drawn.greatest_solid_mm, lowest, clause="6.2.5")


def _of_tolerances(drawn: "Geometry") -> Iterator[Expectation]:
    bar, inner, outer = drawn.bar_diameter_mm, drawn.inner_diameter_mm, drawn.outer_diameter_mm
    yield Usual("bar_tolerance_mm", None, bar * 3 / 100)
    yield Usual("diameter_tolerance_mm", None, outer * 4 / 100)
    yield Usual("height_tolerance_mm", None, drawn.reference_height_mm * 3 / 100)
    yield Usual("max_tilt_mm", None, drawn.free_height_mm * 4 / 100)
    yield Usual("max_end_mm", None, bar / 2)
    yield Usual("max_envelope_mm", outer, outer * 2)
    yield Usual("min_envelope_mm", inner / 4, inner)
    yield clearance.usual_least_residual(outer, drawn.active_coils)
    yield from not_loosened("min_contact_mm", drawn.min_contact_mm, drawn.least_contact)


def _of_lateral_tests(drawn: "Geometry") -> Iterator[Expectation]:
    axial, static = drawn.nominal_stiffness_n_per_mm, drawn.reference_load_n
    yield Usual("nominal_lateral_n_per_mm", axial / 10, axial * 5)
    yield Usual("max_bowing_force_n", None, static / 10)
    yield Usual("max_offset_mm", drawn.far_offset_mm, drawn.mean_diameter_mm)
    for name in ("lateral_axial_load_n", "first_bowing_load_n", "second_bowing_load_n"):
        yield Usual(name, static / 4, drawn.greatest_load_n * 3 / 2)


def not_loosened(name: str, own: Decimal | int | None, used: Bound) -> Iterator[Expectation]:
    """Doubt a limit of the drawing that gives way to the standard's."""
    if own is not None and used.origin == "standard":
        yield Suspect(name, say(CANNOT_LOOSEN, limit=used.number), expected=used.number)
