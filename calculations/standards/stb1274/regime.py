"""The rig's stroke and preload (В.3.2), and the sag that counts as a failure (В.1.1)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from calculations.sdk import (
    CM2,
    CM3,
    DAN_PER_CM2,
    DAN_PER_CM3,
    MM,
    Breach,
    Expectation,
    Gives,
    InOrder,
    Method,
    Near,
    Output,
    Problem,
    RefusedError,
    Result,
    Usual,
    Working,
    _,
    as_decimal,
    declare,
    say,
)
from calculations.standards.stb1274 import beam, spring
from calculations.standards.stb1274.spring import USUAL_AMPLITUDE, Leaf

# No spring steel bears this stress, in daN/cm².
BREAKING_STRESS = 20_000
# A bump stop must act before the leaves yield.
YIELD_STRESS = 15_000
# Above this static stress, a lower amplitude may be agreed.
HIGH_STATIC_STRESS = 6000
BUMP_STOP_SHARES = {"solid": Fraction(1, 3), "hollow": Fraction(2, 3)}

LENGTH = Output("effective_length_mm", _("Working length, clamped"), "L", MM, "В.3.2.3 (В.5)", 1)
FRONT = Output("effective_front_mm", _("Its front end"), "L_A", MM, "В.3.2.3 (В.6)", 1)
REAR = Output("effective_rear_mm", _("Its rear end"), "L_B", MM, "В.3.2.3 (В.7)", 1)
MODULUS = Output("section_modulus_cm3", _("Section modulus"), "W", CM3, "В.3.2.3", 2)
FACTOR = Output("design_factor_cm2", _("Design factor"), "K", CM2, "В.3.2.3 (В.3, В.4)", 4)
RATE = Output(
    "stress_rate_dan_per_cm3",
    _("Stress for 1 cm of deflection"),
    "σ_y",
    DAN_PER_CM3,
    "В.3.2.3 (В.2)",
    1,
)
STATIC_STRESS = Output(
    "static_stress_dan_per_cm2", _("Static stress"), "σ_st", DAN_PER_CM2, "В.3.2.3", 0
)
STROKE = Output("stroke_mm", _("Stroke"), "S", MM, "В.3.2.3 (В.1)", 1)
PRELOAD = Output("preload_deflection_mm", _("Preload"), "f_p", MM, "В.3.2.1", 1)
MAXIMUM = Output(
    "maximum_deflection_mm", _("Deflection at the maximum load"), "f_max", MM, "В.3.1.4", 1
)
SAG_LIMIT = Output("sag_limit_mm", _("Sag that is still no failure"), "Δ_max", MM, "В.1.1", 1)


class Regime(spring.BumpStop):
    stress_amplitude_dan_per_cm2: Decimal = spring.amplitude(
        _("Stress amplitude"),
        "σ_a",
        hint=_("3000, or 4500 for a few-leaf spring."),
        default=Decimal(USUAL_AMPLITUDE),
    )
    agreement: str = declare(
        _("Agreement on a lower amplitude"),
        hint=_("The vehicle designer's document."),
        max_length=200,
        default="",
    )
    reference_amplitude_dan_per_cm2: Decimal | None = spring.amplitude(
        _("Stress amplitude of the required lives"), default=None
    )
    nominal_stiffness_dan_per_cm: Decimal | None = spring.stiffness(
        _("Stiffness on the drawing"), default=None
    )
    kind: str | None = spring.kind(default=None)
    length_mm: Decimal = spring.full_length()
    front_length_mm: Decimal | None = spring.front_length()
    free_stiffness_dan_per_cm: Decimal = spring.stiffness(_("Stiffness, free"), "C")
    clamped_stiffness_dan_per_cm: Decimal = spring.stiffness(_("Stiffness, clamped"), "C_3")
    static_deflection_mm: Decimal = spring.length(_("Static deflection, clamped"), "f_st")
    peak_deflection_mm: Decimal | None = spring.length(
        _("Greatest deflection measured"), default=None
    )
    leaves: list[Leaf] = spring.leaves()

    @property
    def working_length_mm(self) -> float:
        # The standard's legend swaps the two; clamping can only stiffen and shorten a spring.
        ratio = self.free_stiffness_dan_per_cm / self.clamped_stiffness_dan_per_cm
        return float(self.length_mm) * float(float(ratio) ** (1 / 3))

    @property
    def beam_stiffness_dan_per_cm(self) -> float:
        return beam.Beam.of(self.leaves, self.length_mm, self.front_length_mm).stiffness_dan_per_cm

    @property
    def maximum_deflection_mm(self) -> Fraction:
        if self.bump_contact_mm and self.bump_height_mm and self.bump_stop in BUMP_STOP_SHARES:
            return Fraction(self.bump_contact_mm) + BUMP_STOP_SHARES[self.bump_stop] * Fraction(
                self.bump_height_mm
            )
        return Fraction(self.static_deflection_mm) * 3 / 2

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from spring.front_problems(self.length_mm, self.front_length_mm)
        if self.clamped_stiffness_dan_per_cm < self.free_stiffness_dan_per_cm:
            message = _("Clamped, a spring is stiffer than free. The two may be swapped.")
            yield Problem("clamped_stiffness_dan_per_cm", say(message))
        elif (front := self.front_length_mm) and front < self.length_mm:
            clamped_mm = (float(self.length_mm) - self.working_length_mm) / 2
            # Under a micron, what is left of an end is lost in rounding.
            if float(min(front, self.length_mm - front)) - clamped_mm < 0.001:
                yield Problem("front_length_mm", say(_("One end lies wholly inside the clamp.")))
        if self.maximum_deflection_mm <= Fraction(self.static_deflection_mm):
            message = _("The spring would rest on the bump stop under its static load.")
            yield Problem("bump_contact_mm", say(message))
        yield from self.refuse_unless(InOrder(["static_deflection_mm", "peak_deflection_mm"]))

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        yield spring.equal_widths(self)
        free, name = self.free_stiffness_dan_per_cm, "free_stiffness_dan_per_cm"
        yield Near(name, self.nominal_stiffness_dan_per_cm, _("from the drawing"), percent=20)
        low, high = (share * self.beam_stiffness_dan_per_cm for share in beam.USUAL_SHARES)
        yield Usual(name, low, high)
        yield Usual("clamped_stiffness_dan_per_cm", free, free * Decimal("1.5"))
        yield Usual("front_length_mm", self.length_mm / 4, self.length_mm * 3 / 4)
        yield Usual("peak_deflection_mm", None, 5 * self.static_deflection_mm)


def calculate(given: Regime) -> Result:
    working = Working(given)
    rate = float(given.clamped_stiffness_dan_per_cm) / _design_factor(working, given)
    working.value(RATE, rate, "C_3 / K")
    static_mm, amplitude = float(given.static_deflection_mm), given.stress_amplitude_dan_per_cm2
    static_stress = working.value(STATIC_STRESS, rate * static_mm / 10, "σ_y·f_st / 10")
    _refuse_the_impossible(given, static_stress)
    low, high = beam.USUAL_STATIC_STRESS
    working.expect(Gives("static_deflection_mm", STATIC_STRESS, static_stress, low, high))
    if given.bump_stop != "none":
        working.expect(Usual("bump_contact_mm", None, 10 * YIELD_STRESS / rate))
    stroke = working.value(STROKE, 20 * float(amplitude) / rate, "10·2·σ_a / σ_y")
    working.value(PRELOAD, max(0.0, static_mm - stroke / 2), "max(0; f_st − S / 2)")
    if static_mm < stroke / 2:
        message = _(
            "The static stress is under the amplitude, so the cycle is pulsating, from zero."
        )
        working.warn("В.3.2.3", say(message))
    _check_amplitude(working, given, static_stress)
    _sag_limit(working, given)
    return working.result()


def _refuse_the_impossible(given: Regime, static_stress: float) -> None:
    expected, (low, high) = given.beam_stiffness_dan_per_cm, beam.POSSIBLE_SHARES
    if not low * expected <= given.free_stiffness_dan_per_cm <= high * expected:
        message = _(
            "Leaves of these sizes give a stiffness of about {expected} daN/cm, not {found}. "
            "Check that the leaves and the length are in millimetres."
        )
        found = as_decimal(given.free_stiffness_dan_per_cm, 1)
        text = say(message, expected=as_decimal(expected, 2), found=found)
        raise RefusedError(Problem("leaves", text))
    if static_stress > BREAKING_STRESS:
        message = _("This gives a static stress of {stress} daN/cm², which no steel bears.")
        text = say(message, stress=round(static_stress))
        raise RefusedError(Problem("static_deflection_mm", text))


def _check_amplitude(working: Working, given: Regime, static_stress: float) -> None:
    """An amplitude that is too low proves nothing. Any other departure is a deviation."""
    amplitude, highest = given.stress_amplitude_dan_per_cm2, spring.highest_amplitude(given.kind)
    field = "stress_amplitude_dan_per_cm2"
    may_be_lowered = static_stress > HIGH_STATIC_STRESS and bool(given.agreement)
    is_allowed = amplitude in (USUAL_AMPLITUDE, highest) or (may_be_lowered and amplitude < highest)
    label = _("The amplitude is the standard's, or is lowered by agreement above 6000 daN/cm²")
    breach = Breach.INCOMPLETE if amplitude < USUAL_AMPLITUDE else Breach.DEVIATION
    working.confirm(label, "В.3.2.3", is_allowed, breach, field)
    if reference := given.reference_amplitude_dan_per_cm2:
        working.check(
            _("Stress amplitude, against that of the required lives"),
            "В.1.2",
            amplitude,
            minimum=reference,
            maximum=reference,
            unit=DAN_PER_CM2,
            breach=Breach.INCOMPLETE if amplitude < reference else Breach.DEVIATION,
            field=field,
        )


def _design_factor(working: Working, given: Regime) -> float:
    """The formulas are in centimetres."""
    length = working.value(LENGTH, given.working_length_mm, "L_p·∛(C / C_3)")
    sum_mm3 = sum(leaf.width_mm * leaf.thickness_mm**2 for leaf in given.leaves)
    modulus = working.value(MODULUS, float(sum_mm3) / 6000, "Σ(b·h²) / 6000", {"Σ(b·h²)": sum_mm3})
    if given.front_length_mm is None:
        return working.value(FACTOR, 40 * modulus / length, "10·4·W / L")
    front = float(given.front_length_mm) - (float(given.length_mm) - length) / 2
    working.value(FRONT, front, "L_Ap − (L_p − L) / 2")
    rear = working.value(REAR, length - front, "L − L_A")
    return working.value(FACTOR, 10 * length * modulus / (front * rear), "10·L·W / (L_A·L_B)")


def _sag_limit(working: Working, given: Regime) -> None:
    formula, terms = "1.5·f_st", {}
    if given.bump_contact_mm and given.bump_height_mm and given.bump_stop in BUMP_STOP_SHARES:
        formula = "f_b + h_b / 3" if given.bump_stop == "solid" else "f_b + 2·h_b / 3"
        terms = {"f_b": given.bump_contact_mm, "h_b": given.bump_height_mm}
    maximum = working.value(MAXIMUM, given.maximum_deflection_mm, formula, terms)
    working.value(
        SAG_LIMIT, (maximum - Fraction(given.static_deflection_mm)) / 5, "0.2·(f_max − f_st)"
    )
    if given.peak_deflection_mm and Fraction(given.peak_deflection_mm) < maximum:
        message = _("The clamped characteristic stops short of the deflection at the maximum load.")
        working.warn("В.3.1.4", say(message))


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    amplitude = known.get("reference_amplitude_dan_per_cm2")
    return {"stress_amplitude_dan_per_cm2": amplitude or spring.highest_amplitude(known["kind"])}


METHOD = Method(
    "stb1274.regime",
    _("Loading regime"),
    "В.3.2",
    Regime,
    calculate,
    (
        LENGTH,
        MODULUS,
        FRONT,
        REAR,
        FACTOR,
        RATE,
        STATIC_STRESS,
        STROKE,
        PRELOAD,
        MAXIMUM,
        SAG_LIMIT,
    ),
    version=2,
)
