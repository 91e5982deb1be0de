"""The room left between the coils, by both methods of A.6."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from calculations.sdk import (
    MM,
    Bound,
    Expectation,
    Gives,
    Input,
    Limit,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Usual,
    Working,
    _,
    drawn,
    own_or,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import spring, usual

if TYPE_CHECKING:
    from calculations.standards.tbt2211.inspected_spring import InspectedSpring

SHEAR_MODULUS_MPA = 79_000
LEAST_FACTORS = {"A": Decimal("0.4"), "B": Decimal("0.3")}
# Of the outer diameter, for each active coil.
LEAST_RESIDUAL_PERCENT = {"A": "4", "B": "2"}

COILS = Output("active_coils", _("Active coils, from the stiffness"), "n_k", "", "A.6.1 (A.2)", 2)
FACTOR = Output(
    "clearance_factor", _("Clearance factor"), "α", "", "A.6.1 (A.1)", 3, stems_from="n_k"
)
RESIDUAL = Output("residual_mm", _("Residual deflection"), "Σe", MM, "A.6.2 (A.3)", 1)
# Without a least allowed height, 6.2.6 counts from the height under load.
RESIDUAL_UNDER_LOAD = replace(RESIDUAL, clause="6.2.6, A.6.2")
LOADED_HEIGHT = _("Height under the greatest load")
USUAL_GREATEST_FACTOR = 3


class Clearance(Input):
    spring_class: str = spring.spring_class()
    bar_diameter_mm: Decimal = spring.bar_diameter()
    inner_diameter_mm: Decimal = spring.inner_diameter()
    outer_diameter_mm: Decimal = spring.outer_diameter()
    stiffness_n_per_mm: Decimal = spring.stiffness(_("Axial stiffness"), "K_s")
    loaded_height_mm: Decimal = spring.length(LOADED_HEIGHT, "L_B")
    min_clearance_factor: Decimal | None = spring.min_clearance_factor()
    shear_modulus_mpa: Decimal | None = spring.shear_modulus()

    def problems(self) -> Iterator[Problem]:
        if self.outer_diameter_mm <= self.inner_diameter_mm:
            yield Problem(
                "outer_diameter_mm", say(_("It must be more than {gt}."), gt=self.inner_diameter_mm)
            )

    def expectations(self) -> Iterator[Expectation]:
        yield from usual.limits_in(self)
        bar_mm = (self.outer_diameter_mm - self.inner_diameter_mm) / 2
        yield Near("bar_diameter_mm", bar_mm, _("from the coil's two diameters"), percent=10)


def working_coils(
    diameters_mm: tuple[Decimal, Decimal, Decimal],
    stiffness: Fraction,
    own_modulus_mpa: Decimal | None,
) -> Fraction:
    """Return the active coils by formula (A.2), from the bar's, inner and outer diameter."""
    bar, inner, outer = map(Fraction, diameters_mm)
    modulus = Fraction(own_modulus_mpa or SHEAR_MODULUS_MPA)
    return modulus * bar**4 / (stiffness * (inner + outer) ** 3)


def note_factor(
    working: Working,
    diameters_mm: tuple[Decimal, Decimal, Decimal],
    stiffness: Fraction,
    loaded_height_mm: Decimal,
    own_modulus_mpa: Decimal | None,
    coils_output: Output = COILS,
) -> Fraction:
    """Note the clearance factor, from the measured bar, inner and outer diameter."""
    bar, coils = Fraction(diameters_mm[0]), working_coils(diameters_mm, stiffness, own_modulus_mpa)
    terms = dict(zip(("d", "D_i", "D_e"), diameters_mm, strict=True))
    terms["G"] = own_modulus_mpa or Decimal(SHEAR_MODULUS_MPA)
    working.value(coils_output, coils, "G·d⁴ / (K_s·(D_i + D_e)³)", terms)
    factor = (Fraction(loaded_height_mm) - (coils + 1) * bar) / (coils * bar)
    return working.value(FACTOR, factor, "(L_B − (n_k + 1)·d) / (n_k·d)", terms)


def judge_factor(
    working: Working, factor: Fraction | None, spring_class: str, own: Decimal | None
) -> None:
    minimum = own_or(own, LEAST_FACTORS[spring_class])
    working.check(
        FACTOR.label, "A.6.1", factor, minimum=minimum, digits=3, field="loaded_height_mm"
    )


def by_factor(given: Clearance) -> Result:
    working = Working(given)
    diameters = given.bar_diameter_mm, given.inner_diameter_mm, given.outer_diameter_mm
    stiffness = Fraction(given.stiffness_n_per_mm)
    factor = note_factor(
        working, diameters, stiffness, given.loaded_height_mm, given.shear_modulus_mpa
    )
    judge_factor(working, factor, given.spring_class, given.min_clearance_factor)
    coils = working_coils(diameters, stiffness, given.shear_modulus_mpa)
    working.expect(
        Gives("stiffness_n_per_mm", COILS, coils, *usual.LIMITS["active_coils"]),
        Gives("loaded_height_mm", FACTOR, factor, 0, USUAL_GREATEST_FACTOR),
    )
    return working.result()


def least_residual(
    spring_class: str, outer_mm: Decimal, active_coils: Decimal, own_mm: Decimal | None
) -> Bound:
    return own_or(own_mm, percent_of(outer_mm * active_coils, LEAST_RESIDUAL_PERCENT[spring_class]))


def usual_least_residual(outer_mm: Decimal, active_coils: Decimal) -> Usual:
    """Expect a drawing to ask for at least half of what formula (A.5) recommends."""
    return Usual("min_residual_mm", outer_mm * active_coils / 100, None, clause="A.6.2")


def computed_solid_mm(
    bar_mm: Decimal, bar_tolerance_mm: Decimal, coating_mm: Decimal, total_coils: Decimal
) -> Decimal:
    """Return the greatest solid height that formula (A.4) allows."""
    return (bar_mm + bar_tolerance_mm + 2 * coating_mm) * (total_coils - Decimal("0.3"))


def judge_residual(
    working: Working,
    loaded_mm: Decimal | None,
    solid_mm: Decimal,
    minimum: Bound,
    min_height_mm: Decimal | None = None,
) -> None:
    residual, terms = None, {"L_C": solid_mm}
    if loaded_mm is not None and min_height_mm:
        residual = working.value(RESIDUAL, min_height_mm - solid_mm, "L_M − L_C", terms)
    elif loaded_mm is not None:
        residual = working.value(RESIDUAL_UNDER_LOAD, loaded_mm - solid_mm, "L_B − L_C", terms)
    working.check(
        RESIDUAL.label, "A.6.2", residual, minimum=minimum, unit=MM, field="solid_height_mm"
    )


def judge_heights(working: Working, given: "Residual | InspectedSpring") -> None:
    """Check the loaded and the solid height, and the room that is left between them (A.6.2)."""
    greatest_mm = computed_solid_mm(
        given.bar_diameter_mm, given.bar_tolerance_mm, given.coating_mm, given.total_coils
    )
    if given.min_height_mm:
        working.limits([Limit("loaded_height_mm", "6.2.5", minimum=drawn(given.min_height_mm))])
    if given.solid_height_mm:
        working.limits([Limit("solid_height_mm", "A.6.2 (A.4)", maximum=greatest_mm)])
    # Ground ends take at most one bar off the stack of coils.
    least_mm = (given.bar_diameter_mm - given.bar_tolerance_mm) * (given.total_coils - 1)
    working.expect(Usual("solid_height_mm", least_mm, None, clause="A.6.2 (A.4)"))
    minimum = least_residual(
        given.spring_class, given.outer_diameter_mm, given.active_coils, given.min_residual_mm
    )
    # A spring that cannot be pressed solid is taken to be as tall as (A.4) allows.
    solid_mm = given.solid_height_mm or greatest_mm
    judge_residual(working, given.loaded_height_mm, solid_mm, minimum, given.min_height_mm)


def stack_problems(given: "Residual | InspectedSpring") -> Iterator[Problem]:
    """Refuse a solid height that the active coils alone would not fit in."""
    least_mm = given.bar_diameter_mm * (given.active_coils - 1)
    if given.solid_height_mm and given.solid_height_mm < least_mm:
        message = _("So many coils of this bar cannot be pressed under {mm} mm.")
        yield Problem("solid_height_mm", say(message, mm=least_mm))


def solid_problems(loaded_mm: Decimal | None, solid_mm: Decimal | None) -> Iterator[Problem]:
    if loaded_mm and solid_mm and solid_mm > loaded_mm:
        yield Problem("solid_height_mm", say(_("It must be at most {le}."), le=loaded_mm))


class Residual(Input):
    solid_height_mm: Decimal | None = spring.solid_height()
    loaded_height_mm: Decimal = spring.length(LOADED_HEIGHT, "L_B")
    spring_class: str = spring.spring_class()
    bar_diameter_mm: Decimal = spring.bar_diameter()
    coating_mm: Decimal = spring.coating(default=Decimal())
    bar_tolerance_mm: Decimal = spring.size(
        _("Tolerance of the bar diameter, ±"), default=Decimal()
    )
    outer_diameter_mm: Decimal = spring.outer_diameter()
    active_coils: Decimal = spring.active_coils()
    total_coils: Decimal = spring.total_coils()
    min_residual_mm: Decimal | None = spring.min_residual()
    min_height_mm: Decimal | None = spring.min_height()

    def problems(self) -> Iterator[Problem]:
        yield from solid_problems(self.loaded_height_mm, self.solid_height_mm)
        yield from stack_problems(self)

    def expectations(self) -> Iterator[Expectation]:
        bar_mm, coils = self.bar_diameter_mm, self.active_coils
        yield from usual.limits_in(self)
        yield usual_least_residual(self.outer_diameter_mm, coils)
        yield Usual("bar_tolerance_mm", None, bar_mm * 3 / 100)
        yield Usual("outer_diameter_mm", 3 * bar_mm, 20 * bar_mm)
        yield Usual("total_coils", coils + Decimal("0.5"), coils + 3)
        tallest_mm = bar_mm * (coils * (USUAL_GREATEST_FACTOR + 1) + 1)
        yield Usual("loaded_height_mm", None, tallest_mm)


def by_residual(given: Residual) -> Result:
    working = Working(given)
    judge_heights(working, given)
    return working.result()


FACTOR_METHOD = Method(
    "tbt2211.clearance",
    _("Clearance factor"),
    "A.6.1",
    Clearance,
    by_factor,
    (COILS, FACTOR),
    version=2,
)
RESIDUAL_METHOD = Method(
    "tbt2211.residual_deflection",
    _("Residual deflection"),
    "A.6.2",
    Residual,
    by_residual,
    (RESIDUAL,),
    version=2,
)
