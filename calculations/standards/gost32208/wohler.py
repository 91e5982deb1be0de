"""The fatigue curve, the endurance limit and the safety factor (9.5 and 10.3–10.5)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import log10
from statistics import linear_regression, median

from calculations.sdk import (
    MPA,
    Breach,
    Chart,
    Expectation,
    Gives,
    Input,
    Method,
    Near,
    Number,
    Output,
    Problem,
    Result,
    Series,
    Usual,
    Verdict,
    Working,
    _,
    as_decimal,
    declare,
    fatigue_limit,
    say,
)
from calculations.standards.gost32208 import spring
from calculations.standards.gost32208.spring import ENDURANCE_CYCLES

MIN_SPRINGS = 15
MIN_BREAKS, MIN_LEVELS = 3, 2
# For a pass, this many springs lie this close to the calculated limit,
MIN_NEAR, NEAR_MPA = 5, 15
# and the sloping branch lies this far above it.
SLOPING_FROM = Decimal("1.1")
CONFIDENCE = 0.9

USUAL_CYCLES = 2000, 2 * ENDURANCE_CYCLES
# A life may differ from what the other springs give by this factor.
LIFE_SCATTER = 7

LIMIT = Output("endurance_limit_mpa", _("Endurance limit"), _("τ_lim"), MPA, "9.5", 1)
HIGHEST_RUNOUT = Output("highest_runout_mpa", _("Highest run-out"), "τ_r", MPA, "9.5", 1)
ESTIMATE = Output("estimated_limit_mpa", _("Statistical estimate"), "τ_s", MPA, "9.5", 1)
LOWER = Output("lower_bound_mpa", _("Its 90 % interval, from"), "τ_lo", MPA, "9.5", 1)
UPPER = Output("upper_bound_mpa", _("Its 90 % interval, to"), "τ_hi", MPA, "9.5", 1)
SLOPE = Output("slope_m", _("Slope of the curve"), "m", "", "9.5 (11)", 2)
SERVICE = Output("service_stress_mpa", _("Stress amplitude in service"), "τ_a", MPA, "10.5 (13)", 1)
SAFETY = Output("safety_factor", _("Fatigue safety factor"), "n_a", "", "10.5 (12)", 3)


class Outcome(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")
    amplitude_mpa: Decimal = spring.stress(_("Stress amplitude"), "τ_a")
    cycles: int = declare(_("Cycles"), "N", gt=0, le=10**12, role="life")
    broken: bool = declare(_("Broken"), role="failure")
    mild_settings: int = declare(_("Settings below the regime"), ge=0, le=1000, default=0)

    @property
    def ran_out(self) -> bool:
        return self.cycles >= ENDURANCE_CYCLES and not self.mild_settings

    @property
    def failed(self) -> bool:
        return self.broken and self.cycles < ENDURANCE_CYCLES and not self.mild_settings


class Curve(Input):
    static_stress_mpa: Decimal = spring.static_stress()
    calculated_limit_mpa: Decimal = spring.stress(_("Calculated endurance limit"), "τ_c")
    dynamic_factor: Decimal | None = declare(
        _("Dynamic factor"),
        "k_d",
        gt=0,
        le=1,
        default=None,
        usual=(Decimal("0.2"), Decimal("0.35")),
    )
    service_amplitude_mpa: Decimal | None = spring.service_amplitude()
    estimate: str = spring.estimate(default="runout")
    results: list[Outcome] = declare(_("Results"), max_length=1000)

    def problems(self) -> Iterator[Problem]:
        serials = [outcome.serial for outcome in self.results]
        for row, serial in enumerate(serials):
            if serial and serial in serials[:row]:
                message = say(_("This specimen is already in the table."))
                yield Problem(f"results.{row}.serial", message)

    def expectations(self) -> Iterator[Expectation]:
        # Formula (10), with the least and the greatest of its factors.
        plain = 172 - 0.094 * float(self.static_stress_mpa)
        yield Usual(
            "calculated_limit_mpa", max(0.94 * plain, 0), 1.84 * max(plain, 1), clause="8.7"
        )
        yield usual_service_amplitude(self.static_stress_mpa)
        for row, outcome in enumerate(self.results):
            yield usual_level(f"results.{row}.amplitude_mpa", self.calculated_limit_mpa)
            if outcome.broken:
                yield Usual(f"results.{row}.cycles", *USUAL_CYCLES)
        yield from self._expect_lives_on_one_line()

    def _expect_lives_on_one_line(self) -> Iterator[Expectation]:
        """The line is fitted by medians, so that one mistyped life does not move it."""
        points = {
            row: (log10(one.amplitude_mpa), log10(one.cycles))
            for row, one in enumerate(self.results)
            if one.failed
        }
        pairs = combinations(points.values(), 2)
        slopes = [(y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in pairs if abs(x2 - x1) > 0.02]
        if len(points) < MIN_NEAR or not slopes:
            return
        slope = median(slopes)
        intercept = median(y - slope * x for x, y in points.values())
        for row, (x, y) in points.items():
            if abs(y - (expected := intercept + slope * x)) > log10(LIFE_SCATTER):
                life = float(f"{10 ** min(expected, 12):.2g}")
                source, slack = _("from the other springs"), min(life, 10**y) / 2
                yield Near(f"results.{row}.cycles", life, source, margin=slack, clause="9.5")


def usual_level(field: str, calculated_limit_mpa: Decimal) -> Usual:
    return Usual(
        field, calculated_limit_mpa * Decimal("0.4"), calculated_limit_mpa * 2, clause="9.5"
    )


def usual_service_amplitude(static_stress_mpa: Number) -> Usual:
    static = float(static_stress_mpa)
    return Usual("service_amplitude_mpa", 0.1 * static, 0.6 * static, clause="10.5")


def evaluate(curve: Curve) -> Result:
    working = Working(curve)
    runouts = [outcome for outcome in curve.results if outcome.ran_out]
    failures = [outcome for outcome in curve.results if outcome.failed]
    highest = max((outcome.amplitude_mpa for outcome in runouts), default=None)
    sloping = [outcome for outcome in failures if outcome.amplitude_mpa > (highest or 0)]
    line = _sloping_branch(working, sloping)

    counts = (
        (_("Springs that broke or ran out"), len(runouts) + len(failures), MIN_SPRINGS),
        (_("Run-outs"), len(runouts), 1),
        (_("Springs broken above the highest run-out"), len(sloping), MIN_BREAKS),
        (_("Levels on which they broke"), _levels(sloping), MIN_LEVELS),
    )
    for label, count, minimum in counts:
        working.check(label, "9.5", count, minimum=minimum, breach=Breach.INCOMPLETE)
    limit = None if highest is None else _limit(working, curve, highest, line is not None)
    if limit is not None:
        _judge(working, curve, limit)
    elif not runouts and len(failures) >= MIN_SPRINGS:
        lowest = min(outcome.amplitude_mpa for outcome in failures)
        label = _("A spring withstood the base, or none broke at or under the calculated limit")
        working.confirm(label, "10.4", lowest > curve.calculated_limit_mpa)
    # The levels matter only for a pass: weak springs lead the steps away from the limit.
    if working.verdict != Verdict.FAIL:
        _check_levels(working, curve, [*runouts, *failures], sloping)
    if mild := sum(bool(outcome.mild_settings) for outcome in curve.results):
        label = _("Springs left out because the rig was set too low")
        working.check(label, "7.2", mild, maximum=0, breach=Breach.DEVIATION)
    return working.result(_chart(curve, line, limit))


def _check_levels(
    working: Working, curve: Curve, counted: Sequence[Outcome], sloping: Sequence[Outcome]
) -> None:
    calculated = curve.calculated_limit_mpa
    near = [one for one in counted if abs(one.amplitude_mpa - calculated) <= NEAR_MPA]
    high = [one for one in sloping if one.amplitude_mpa >= SLOPING_FROM * calculated]
    for label, count, minimum in (
        (_("Springs within 15 MPa of the calculated limit"), len(near), MIN_NEAR),
        (_("Springs broken at least 10 % above the calculated limit"), len(high), MIN_BREAKS),
        (_("Levels at least 10 % above the calculated limit"), _levels(high), MIN_LEVELS),
    ):
        working.check(label, "9.5", count, minimum=minimum, breach=Breach.INCOMPLETE)


def _levels(outcomes: Sequence[Outcome]) -> int:
    return len({log10(outcome.amplitude_mpa) for outcome in outcomes})


def _sloping_branch(working: Working, sloping: Sequence[Outcome]) -> tuple[float, float] | None:
    """Return the slope and the intercept of lg N on lg τ."""
    if len(sloping) < MIN_BREAKS or _levels(sloping) < MIN_LEVELS:
        return None
    slope, intercept = linear_regression(
        [log10(outcome.amplitude_mpa) for outcome in sloping],
        [log10(outcome.cycles) for outcome in sloping],
    )
    falls = slope < -1e-9
    working.confirm(_("Life shortens as the stress rises"), "9.5", falls, Breach.INCOMPLETE)
    if not falls:
        return None
    working.value(SLOPE, -slope, "−Δlg N / Δlg τ")
    return slope, intercept


def _limit(working: Working, curve: Curve, highest: Decimal, has_slope: bool) -> Number | None:
    working.value(HIGHEST_RUNOUT, highest)
    trials = [
        fatigue_limit.Trial(
            float(outcome.amplitude_mpa), outcome.cycles if outcome.failed else None
        )
        for outcome in curve.results
        if outcome.failed or outcome.ran_out
    ]
    fit = fatigue_limit.estimate(trials, ENDURANCE_CYCLES, CONFIDENCE) if has_slope else None
    if fit:
        for output, number in ((ESTIMATE, fit.limit), (LOWER, fit.lower), (UPPER, fit.upper)):
            if number is not None:
                working.value(output, number)
    if curve.estimate == "runout":
        # Clause 9.5 prefers the statistical value, so a pass without it must be explained.
        if fit and fit.limit < curve.calculated_limit_mpa <= highest:
            minimum = Fraction(curve.calculated_limit_mpa)
            working.check(
                ESTIMATE.label, "9.5", fit.limit, minimum=minimum, unit=MPA, breach=Breach.DEVIATION
            )
        return working.value(LIMIT, highest, "τ_r")
    is_bounded = bool(fit and fit.lower and fit.upper)
    working.confirm(
        _("The results allow a statistical estimate"), "9.5", is_bounded, Breach.INCOMPLETE
    )
    if not (fit and fit.lower and fit.upper):
        return None
    if fit.lower < curve.calculated_limit_mpa <= fit.limit:
        working.warn("10.4", say(_("The estimate's interval reaches below the calculated limit.")))
    working.expect(
        Gives("estimate", ESTIMATE, fit.limit, None, highest + 2 * NEAR_MPA, clause="9.5")
    )
    return working.value(LIMIT, fit.limit, "τ_s")


def _judge(working: Working, curve: Curve, limit: Number) -> None:
    # Until the curve is complete, a further spring may yet raise the limit.
    breach = Breach.FAIL if working.verdict == Verdict.PASS else Breach.INCOMPLETE
    minimum = Fraction(curve.calculated_limit_mpa)
    working.check(LIMIT.label, "10.4", limit, minimum=minimum, unit=MPA, breach=breach)
    static, safety = Fraction(curve.static_stress_mpa), None
    if curve.service_amplitude_mpa is not None:
        service = working.value(
            replace(SERVICE, clause="10.5"), Fraction(curve.service_amplitude_mpa)
        )
        if curve.dynamic_factor is not None:
            message = _(
                "The dynamic factor is not used, because the amplitude in service is given."
            )
            working.warn("10.5", say(message))
    elif curve.dynamic_factor is not None:
        service = working.value(SERVICE, Fraction(curve.dynamic_factor) * static, "k_d·τ_1")
    else:
        service = None
        working.warn("10.5", say(_("Give the amplitude in service, or the dynamic factor.")))
    if service is not None:
        ratio = (static + Fraction(limit)) / (static + service)
        safety = working.value(SAFETY, ratio, "(τ_1 + τ_lim) / (τ_1 + τ_a)")
    working.check(SAFETY.label, "10.5", safety, minimum=1, digits=3, breach=breach)


def _chart(curve: Curve, line: tuple[float, float] | None, limit: Number | None) -> Chart | None:
    def points(outcomes: Sequence[Outcome]) -> list[tuple[float, float]]:
        return sorted((min(o.cycles, ENDURANCE_CYCLES), float(o.amplitude_mpa)) for o in outcomes)

    broken = points([outcome for outcome in curve.results if outcome.failed])
    runouts = points([outcome for outcome in curve.results if outcome.ran_out])
    if not (broken or runouts):
        return None
    first, last = min(broken + runouts)[0] * 0.8, ENDURANCE_CYCLES * 1.7
    series = [
        Series(label=say(_("Broken")), style="points", points=broken),
        Series(label=say(_("Run-out")), style="runouts", points=runouts),
    ]
    if limit is not None:
        knee, branch = float(ENDURANCE_CYCLES), []
        if line:
            stresses = [
                float(limit) + (max(y for _x, y in broken) - float(limit)) * n / 12
                for n in range(12, -1, -1)
            ]
            branch = [(10 ** min(line[1] + line[0] * log10(y), 12), y) for y in stresses]
            branch = [(x, y) for x, y in branch if x <= last]
            knee = branch[-1][0] if branch else knee
        level = [(knee, float(limit)), (last, float(limit))]
        label = say(_("Fatigue curve, limit {mpa} MPa"), mpa=as_decimal(limit, 1))
        series.append(Series(label=label, style="line", points=branch + level))
    calculated = float(curve.calculated_limit_mpa)
    label = say(_("Calculated limit, {mpa} MPa"), mpa=as_decimal(calculated, 1))
    series.append(
        Series(label=label, style="guide", points=[(first, calculated), (last, calculated)])
    )
    return Chart(
        title=_("Fatigue curve"),
        x_label=_("Cycles N"),
        y_label=_("Stress amplitude τ, MPa"),
        paper="semilog",
        series=[one for one in series if one.points],
    )


METHOD = Method(
    "gost32208.wohler",
    _("Fatigue curve"),
    "9.5, 10.3–10.5",
    Curve,
    evaluate,
    (SLOPE, HIGHEST_RUNOUT, ESTIMATE, LOWER, UPPER, LIMIT, SERVICE, SAFETY),
    version=2,
)
