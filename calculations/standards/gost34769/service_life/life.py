"""A beam's service life and its fatigue safety factor (4.1.1.3, 4.1.1.5, 4.4.1 and annex А)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import log10

from calculations.sdk import (
    CYCLES,
    KM,
    KN,
    MPA,
    QUANTITIES,
    SECONDS,
    YEARS,
    Breach,
    Expectation,
    Gives,
    Input,
    Limit,
    Method,
    Output,
    Problem,
    RefusedError,
    Result,
    Unused,
    Usual,
    Working,
    _,
    declare,
    fields_of,
    say,
)
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.drawing import AXLE_LOADS
from calculations.standards.gost34769.fields import (
    BASE_CYCLES,
    MAX_SLOPE,
    MIN_ASSIGNED_YEARS,
    MIN_SLOPE,
    SLOPE_LABEL,
    USUAL_SLOPE,
)
from calculations.standards.gost34769.service_life import amplitudes, damage, life_doubts
from calculations.standards.gost34769.service_life.loading import (
    FIELDS,
    IN_CHOSEN_UNIT,
    MAX_LEVEL,
    Loading,
    not_asked,
    suggest,
)

__all__ = ["METHOD", "not_asked", "suggest"]

MIN_SAFETY = Decimal("1.6")
# No beam is loaded so lightly: the units have been mixed up.
ABSURD_YEARS = 1e30

PURPOSES = {"design": _("To confirm the assigned life"), "actual": _("To find the actual life")}
ALLOWED_FACTORS = {"design": Decimal("2.0"), "actual": MIN_SAFETY}
UNITS = {"force_kn": KN, "stress_mpa": MPA}

ALLOWED = Output("allowed_factor", _("Required safety factor"), "[n]", "", "А.2", 1)
YEARLY_RUN = Output("yearly_run_km", _("Run in a year"), "L_1", KM, "А.2 (А.6)", 0)
MOVING_TIME = Output("moving_time_s", _("Time in motion in a year"), "B", SECONDS, "А.2 (А.7)", 0)
YEARLY_CYCLES = Output("yearly_cycles", _("Loaded cycles in a year"), "N_1", CYCLES, "А.2", 0)
LIFE = Output("life_years", _("Service life"), "T_K", YEARS, "А.2", 2)
RUN = Output("life_km", _("Life as a distance"), "L_K", KM, "А.2 (А.5)", 0)
SAFETY = Output("safety_factor", _("Fatigue safety factor"), "n_a", "", "4.1.1.3", 3)
FORMULA_AMPLITUDE = Output(
    "formula_amplitude", _("Equivalent amplitude by (А.14)"), "a_f", "", "А.4 (А.14)", 2
)
FORMULA_SAFETY = Output(
    "formula_safety_factor", _("Fatigue safety factor by (А.14)"), "n_f", "", "4.1.1.3, 6.17", 3
)


class Strength(Input):
    purpose: str = declare(_("Purpose of the calculation"), choices=PURPOSES)
    quantity: str = declare(_("Amplitudes are given as"), choices=QUANTITIES)
    endurance_limit: Decimal = declare(
        _("Fatigue limit"), "a_N", hint=IN_CHOSEN_UNIT, gt=0, le=MAX_LEVEL
    )
    slope_m: Decimal = declare(SLOPE_LABEL, "m", ge=MIN_SLOPE, le=MAX_SLOPE, usual=USUAL_SLOPE)
    assigned_life_years: Decimal = operation.assigned_life()


class Use(Input):
    wagon: str = operation.wagon()
    load_use_factor: Decimal | None = declare(
        _("Use of the load capacity"),
        "K_u",
        hint=_("If not 0.9."),
        ge=Decimal("0.1"),
        le=1,
        default=None,
    )
    empty_run_factor: Decimal | None = declare(
        _("Share of empty running"),
        "K_e",
        hint=_("If not by table А.2."),
        ge=0,
        le=Decimal("0.9"),
        default=None,
    )
    daily_run_km: Decimal | None = declare(
        _("Run in a day"), "z_c", KM, hint=_("If not 210 km."), ge=1, le=3000, default=None
    )


class Service(Loading, Use, Strength):
    # These two only sharpen the doubt about the static level.
    axle_load_kn: Decimal | None = declare(
        _("Axle load"), unit=KN, choices=AXLE_LOADS, default=None
    )
    mpa_per_kn: Decimal | None = declare(
        _("Stress for each kN"), unit=MPA, gt=0, le=100, default=None
    )
    needs_static_level: bool = declare(_("The safety factor by (А.14) is required"), default=False)

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]

    @property
    def usual_static_level(self) -> tuple[float, float]:
        return life_doubts.usual_static_level(self.unit, self.axle_load_kn, self.mpa_per_kn)

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        yield life_doubts.UsualIn("static_level", self.unit, *self.usual_static_level)
        yield life_doubts.UsualIn(
            "endurance_limit", self.unit, *life_doubts.USUAL_LIMITS[self.unit]
        )
        if self.way == "records":
            yield Unused("frequency_hz", _("The records give the frequency."))
        bounce_hz = amplitudes.formula_frequency(self)
        yield Usual("frequency_hz", bounce_hz / 2, bounce_hz * 3)


def calculate(given: Service) -> Result:
    working, slope = Working(given), float(given.slope_m)
    working.limits([Limit("assigned_life_years", "4.4.1", minimum=MIN_ASSIGNED_YEARS)])
    if not amplitudes.is_covered(working, given):
        return working.result()
    frequency_hz = amplitudes.note_frequency(working, given, is_actual=given.purpose == "actual")
    cells = amplitudes.of_cells(working, given, slope, frequency_hz)
    done = damage.Damage(cells, given.design_speed_km_per_h, slope, given.unit)
    done.note_sums(working)
    yearly_km, yearly_cycles = _year(working, given, frequency_hz)
    _judge(working, given, done.amplitude, yearly_km, yearly_cycles)
    if given.way != "formula":
        working.expect(*_doubts_of_measured(given, cells, done.amplitude, frequency_hz))
        _judge_by_formula(working, given, yearly_cycles / frequency_hz)
    done.note_shares(working)
    return working.result(done.chart())


def _doubts_of_measured(
    given: Service, cells: Mapping[operation.Cell, float], amplitude: float, frequency_hz: float
) -> Iterator[Expectation]:
    table, (least, most) = FIELDS[given.way], given.usual_static_level
    if given.static_level and least <= given.static_level <= most:
        least = most = float(given.static_level)
    low, high = life_doubts.USUAL_DYNAMIC_SHARES
    yield Gives(
        table, replace(damage.AMPLITUDE, unit=given.unit), amplitude, low * least, high * most
    )
    if given.way == "records":
        least_hz = amplitudes.formula_frequency(given) / 2
        yield Gives(table, amplitudes.FREQUENCY, frequency_hz, least_hz, None)
    yield from life_doubts.tracks_agree(given, cells)


def _judge_by_formula(working: Working, given: Service, loaded_s: float) -> None:
    """Check 4.1.1.3 with the dynamic addition of (А.14), as the note to 6.17 always asks."""
    if given.static_level is None:
        if given.needs_static_level:
            working.check(FORMULA_SAFETY.label, FORMULA_SAFETY.clause, None, minimum=MIN_SAFETY)
        message = _(
            "The safety factor by formula (А.14) is not checked: it needs the static level."
        )
        working.warn("6.17", say(message))
        return
    cells, slope = amplitudes.by_formula(working, given), float(given.slope_m)
    amplitude = damage.Damage(cells, given.design_speed_km_per_h, slope, given.unit).amplitude
    working.value(
        replace(FORMULA_AMPLITUDE, unit=given.unit), amplitude, "a_st·(Σ(p_j·K_dj^(m)))^(1 / m)"
    )
    frequency_hz = float(given.frequency_hz or amplitudes.formula_frequency(given))
    safety = working.value(
        FORMULA_SAFETY,
        _safety_factor(given, amplitude, loaded_s * frequency_hz),
        "a_N / a_f·(10⁷ / (T_a·N_f))^(1 / m)",
        {"N_f": round(loaded_s * frequency_hz)},
    )
    working.check(FORMULA_SAFETY.label, FORMULA_SAFETY.clause, safety, minimum=MIN_SAFETY, digits=3)


def _safety_factor(given: Service, amplitude: float, yearly_cycles: float) -> Fraction:
    """Solve the formula of the life for the factor at which the beam lasts its assigned life."""
    share_of_base = float(given.assigned_life_years) * yearly_cycles / BASE_CYCLES
    reserve = float(given.endurance_limit) / amplitude
    return _without_noise(reserve / share_of_base ** (1 / float(given.slope_m)))


def _year(working: Working, given: Service, frequency_hz: float) -> tuple[Decimal, float]:
    """Return the kilometres and the loaded cycles of one year."""
    daily_km = _coefficient(working, given, "daily_run_km", operation.DAILY_RUN_KM)
    load_use = _coefficient(working, given, "load_use_factor", operation.LOAD_USE)
    empty = _coefficient(working, given, "empty_run_factor", operation.EMPTY_RUNS[given.wagon])
    speed = operation.MEAN_SPEEDS_M_PER_S[given.design_speed_km_per_h]
    terms = {"z_c": daily_km, "K_u": load_use, "K_e": empty, "V": speed}
    yearly_km = working.value(YEARLY_RUN, 365 * daily_km, "365·z_c", terms)
    moving_s = working.value(MOVING_TIME, 1000 * yearly_km / speed, "365·10³·z_c / V", terms)
    cycles = float(moving_s * load_use * (1 - empty)) * frequency_hz
    return yearly_km, working.value(YEARLY_CYCLES, cycles, "B·f_e·K_u·(1 − K_e)", terms)


def _coefficient(working: Working, given: Use, name: str, recommended: Decimal) -> Decimal:
    own: Decimal | None = getattr(given, name)
    if own is None or own == recommended:
        return recommended
    message = _("{name}: {own} is used instead of the standard's {recommended}.")
    label = say(fields_of(Use)[name].label)
    working.warn("А.2", say(message, name=label, own=own, recommended=recommended))
    # Less running under load lengthens the life, so a reviewer must accept the reason.
    ends = {"maximum" if name == "empty_run_factor" else "minimum": recommended}
    working.limits([Limit(name, "А.2", **ends, breach=Breach.DEVIATION)])
    return own


def _judge(
    working: Working, given: Service, amplitude: float, yearly_km: Decimal, yearly_cycles: float
) -> None:
    slope, reserve = float(given.slope_m), float(given.endurance_limit) / amplitude
    allowed = working.value(ALLOWED, ALLOWED_FACTORS[given.purpose])
    lg_years = slope * log10(reserve / float(allowed)) + log10(BASE_CYCLES / yearly_cycles)
    if lg_years > log10(ABSURD_YEARS):
        message = _("The loading is far too light for this endurance limit. Check the units.")
        raise RefusedError(Problem("endurance_limit", say(message)))
    life = working.value(
        replace(LIFE, clause=f"А.2 ({_formula_number(given)})"),
        _without_noise(10**lg_years),
        "(a_N / ([n]·a_e))^(m)·10⁷ / N_1",
    )
    working.value(RUN, life * Fraction(yearly_km), "T_K·L_1")
    safety = working.value(
        SAFETY,
        _safety_factor(given, amplitude, yearly_cycles),
        "a_N / a_e·(10⁷ / (T_a·N_1))^(1 / m)",
    )
    working.check(SAFETY.label, "4.1.1.3", safety, minimum=MIN_SAFETY, digits=3)
    clause = "4.1.1.5" if given.purpose == "actual" else "4.4.1"
    working.check(LIFE.label, clause, life, minimum=given.assigned_life_years, unit=YEARS, digits=2)


def _formula_number(given: Service) -> str:
    in_stresses, in_forces = ("А.2", "А.4") if given.way == "deviations" else ("А.1", "А.3")
    return in_forces if given.quantity == "force_kn" else in_stresses


def _without_noise(number: float) -> Fraction:
    """A life that equals its limit must not fail by a float's last digits."""
    return Fraction(f"{number:.12g}")


METHOD = Method(
    "gost34769.service_life",
    _("Service life"),
    "4.1.1.5, А.2, А.4",
    Service,
    calculate,
    (
        *amplitudes.OUTPUTS,
        *damage.SUM_OUTPUTS,
        *(YEARLY_RUN, MOVING_TIME, YEARLY_CYCLES, ALLOWED, LIFE, RUN, SAFETY),
        *(FORMULA_AMPLITUDE, FORMULA_SAFETY),
        *damage.SHARE_OUTPUTS,
    ),
    version=2,
)
