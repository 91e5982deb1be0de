"""The loading regime from a spring's own sizes and tarring (8.3–8.7)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    KN,
    MM,
    MPA,
    Expectation,
    Input,
    Method,
    Output,
    Problem,
    RefusedError,
    Result,
    Usual,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.gost32208 import size_factors, spring
from calculations.standards.gost32208.geometry import (
    INDEX,
    SOLID_HEIGHT,
    STATIC_STRESS,
    Geometry,
    solid_height_mm,
)

PEENING_GAIN = Decimal("1.15")

MEAN_DIAMETER = Output("mean_diameter_mm", _("Mean diameter"), "D", MM, "8.4 (3)", 1)
CURVATURE = Output("curvature_factor", _("Curvature factor"), "k", "", "8.4 (5)", 3)
SIZE_FACTOR = Output("size_factor", _("Size factor (table 1)"), "K_d", "", "8.5", 3)
STRESS_AMPLITUDE = Output("stress_amplitude_mpa", _("Stress amplitude"), "τ_a", MPA, "8.5 (7)", 1)
DEFLECTION_AMPLITUDE = Output(
    "deflection_amplitude_mm", _("Deflection amplitude"), "s_a", MM, "8.6 (8)", 1
)
LOAD_AMPLITUDE = Output("load_amplitude_kn", _("Load amplitude"), "F_a", KN, "8.6 (9)", 2)
LOWEST_HEIGHT = Output("lowest_height_mm", _("Least height in a cycle"), "l_min", MM, "9.1", 1)


STRESS_OUTPUTS = (MEAN_DIAMETER, INDEX, CURVATURE, STATIC_STRESS, SIZE_FACTOR)
AMPLITUDE_OUTPUTS = (DEFLECTION_AMPLITUDE, LOAD_AMPLITUDE, LOWEST_HEIGHT, SOLID_HEIGHT)


class Coil(Input):
    """What the stresses depend on."""

    bar_diameter_mm: Decimal = spring.bar_diameter()
    outer_diameter_mm: Decimal | None = spring.outer_diameter(default=None)
    inner_diameter_mm: Decimal | None = spring.inner_diameter(default=None)
    static_load_kn: Decimal = spring.static_load()
    surface_factor: Decimal = spring.surface_factor()
    shot_peened: bool = spring.shot_peened()

    def problems(self) -> Iterator[Problem]:
        yield from spring.coil_problems(
            self.bar_diameter_mm, self.outer_diameter_mm, self.inner_diameter_mm
        )

    @property
    def geometry(self) -> Geometry:
        return Geometry.of(self.bar_diameter_mm, self.outer_diameter_mm, self.inner_diameter_mm)

    def expectations(self) -> Iterator[Expectation]:
        yield from self.geometry.usual_under(self.static_load_kn)


class Tarred(Input):
    """What turns a stress into a deflection and a load."""

    bar_diameter_mm: Decimal = spring.bar_diameter()
    static_load_kn: Decimal = spring.static_load()
    static_deflection_mm: Decimal = spring.length(_("Static deflection"), "s_1")
    static_height_mm: Decimal | None = spring.length(
        _("Height under the static load"), "l_1", default=None
    )
    active_coils: Decimal | None = spring.active_coils(default=None)


class Regime(Tarred, Coil):
    base: str = declare(
        _("Base of the test"),
        choices={"control": _("0.5·10⁶ cycles"), "endurance": _("6·10⁶ cycles")},
    )

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        coils = self.active_coils
        yield self.geometry.expect_deflection(self.static_load_kn, self.static_deflection_mm, coils)
        lowest_mm = (coils or 2) * self.bar_diameter_mm
        yield Usual("static_height_mm", lowest_mm, self.geometry.tallest_mm)


def calculate(given: Regime) -> Result:
    working = Working(given)
    static_stress, amplitude = stresses(working, given, given.base)
    amplitudes(working, given, amplitude / static_stress)
    if given.base == "control" and not given.shot_peened:
        message = _("Formula (7) comes from a diagram for shot-peened springs; this one is not.")
        working.warn("8.5", say(message))
    return working.result()


def stresses(working: Working, given: Coil, base: str) -> tuple[float, float]:
    """The static stress, and the amplitude that the spring should withstand on that base."""
    static_stress = _static_stress(working, given)
    amplitude = _stress_amplitude(working, given, base, static_stress)
    if amplitude <= 0:
        message = _(
            "A static stress of {mpa} MPa is beyond the standard's diagram. Check the load."
        )
        raise RefusedError(Problem("static_load_kn", say(message, mpa=round(static_stress))))
    return static_stress, amplitude


def amplitudes(working: Working, given: Tarred, share: float) -> None:
    """Note the regime at which the stress swings by this share of the static one."""
    deflection = float(given.static_deflection_mm) * share
    working.value(DEFLECTION_AMPLITUDE, deflection, "s_1·τ_a / τ_1")
    working.value(LOAD_AMPLITUDE, float(given.static_load_kn) * share, "F_1·τ_a / τ_1")
    if share >= 1:
        message = _("The load amplitude reaches the static load: the spring would lift off.")
        working.warn("9.1", say(message))
    if given.static_height_mm and given.active_coils:
        lowest = working.value(
            LOWEST_HEIGHT, float(given.static_height_mm) - deflection, "l_1 − s_a"
        )
        solid = solid_height_mm(given.active_coils, given.bar_diameter_mm)
        if lowest < working.value(SOLID_HEIGHT, solid, "(n + 1.1)·d"):
            message = _("The cycle goes below the solid height: the coils would strike each other.")
            working.warn("7.1", say(message))


def _static_stress(working: Working, given: Coil) -> float:
    coil = given.geometry
    if given.outer_diameter_mm is not None:
        working.value(MEAN_DIAMETER, coil.mean_mm, "D_1 − d")
    else:
        working.value(replace(MEAN_DIAMETER, clause="8.4 (4)"), coil.mean_mm, "D_2 + d")
    working.value(INDEX, coil.spring_index, "D / d")
    working.value(CURVATURE, coil.curvature_factor, "(4·i − 1) / (4·i − 4) + 0.615 / i")
    stress = coil.stress_mpa(given.static_load_kn)
    return working.value(STATIC_STRESS, stress, "8·10³·k·F_1·D / (π·d³)")


def _stress_amplitude(working: Working, given: Coil, base: str, static_stress: float) -> float:
    factors = _size_factor(working, given, base) * given.surface_factor
    if base == "control":
        amplitude = (257 - 0.192 * static_stress) * float(factors)
        return working.value(STRESS_AMPLITUDE, amplitude, "(257 − 0.192·τ_1)·K_d·K_f")
    peening = PEENING_GAIN if given.shot_peened else Decimal("1.0")
    return working.value(
        replace(STRESS_AMPLITUDE, clause="8.7 (10)"),
        (172 - 0.094 * static_stress) * float(factors * peening),
        "(172 − 0.094·τ_1)·K_d·K_f·K_v",
        {"K_v": peening},
    )


def _size_factor(working: Working, given: Coil, base: str) -> Decimal:
    row_mm, beyond_mm = divmod(given.bar_diameter_mm, 1)
    row = int(row_mm) - size_factors.FIRST_DIAMETER_MM
    column = [Decimal(entry).scaleb(-3) for entry in size_factors.THOUSANDTHS[base]]
    if not beyond_mm:
        return working.value(SIZE_FACTOR, column[row], "K(d)")
    low, high = column[row : row + 2]
    return working.value(
        SIZE_FACTOR,
        low + (high - low) * beyond_mm,
        "K_i + (K_j − K_i)·(d − d_i)",
        {"K_i": low, "K_j": high, "d_i": row_mm},
    )


METHOD = Method(
    "gost32208.regime",
    _("Loading regime"),
    "8.3–8.7",
    Regime,
    calculate,
    (*STRESS_OUTPUTS, STRESS_AMPLITUDE, *AMPLITUDE_OUTPUTS),
    version=2,
)
