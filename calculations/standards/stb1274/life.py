"""The 90 % and 50 % lives and the minimum life, from a line on Weibull paper (В.5.3)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from math import exp, isclose

from calculations.sdk import (
    CYCLES,
    DAN_PER_CM2,
    Breach,
    Chart,
    Expectation,
    Input,
    Life,
    Method,
    Output,
    Point,
    Problem,
    Result,
    Series,
    Suspect,
    Unused,
    Usual,
    Weibull,
    Working,
    _,
    declare,
    say,
    weibull,
)
from calculations.standards.stb1274 import spring

MIN_SPRINGS = 15
MINIMUM_SHARE = 0.75
CONFIDENCE = 0.9
# A flatter line spreads the lives over more decades than there are.
LEAST_SHAPE = 0.05
# With fewer failures than this, nothing can be said about one of them.
ENOUGH_TO_COMPARE = 5
# A life is doubted if it is this many times shorter, or longer, than every other.
SHORTER, LONGER = 8, 3
# A fitted life is doubted if it is this many times beyond what the tests show.
FURTHEST_REACH = 1.5

FITS = {
    "regression": _("Regression of probability on life"),
    "likelihood": _("Maximum likelihood"),
    "drawn": _("A line through two chosen points"),
}

SHAPE = Output("shape", _("Shape of the distribution"), "b", "", "В.5.3", 3)
SCALE = Output("scale_cycles", _("Scale of the distribution"), "a", CYCLES, "В.5.3", 0)
LIFE90 = Output("life90_cycles", _("90 % life"), "N_90", CYCLES, "В.5.3", 0)
LIFE50 = Output("life50_cycles", _("50 % life"), "N_50", CYCLES, "В.5.3", 0)
MINIMUM = Output("minimum_life_cycles", _("Minimum life"), "N_min", CYCLES, "В.5.3", 0)
AMPLITUDE = Output(
    "stress_amplitude_dan_per_cm2", _("Stress amplitude"), "σ_a", DAN_PER_CM2, "В.3.2.3", 0
)

bound = partial(Output, symbol="", unit=CYCLES, clause="В.5.3", digits=0)
BOUNDS = {
    0.9: (
        bound("life90_lower_cycles", _("90 % life, lower bound at 90 % confidence")),
        bound("life90_upper_cycles", _("90 % life, upper bound at 90 % confidence")),
    ),
    0.5: (
        bound("life50_lower_cycles", _("50 % life, lower bound at 90 % confidence")),
        bound("life50_upper_cycles", _("50 % life, upper bound at 90 % confidence")),
    ),
}


class Outcome(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")
    cycles: Decimal = declare(_("Cycles"), "N", ge=Decimal("0.001"), le=10**12, role="life")
    failed: bool = declare(_("Ended in a failure"), role="failure")
    mild_runs: int = spring.count(_("Runs set milder than the regime"), default=0)


class ChosenPoint(Input):
    cycles: int = declare(_("Cycles"), "N", gt=0, le=10**12, role="life")
    survival: Decimal = declare(
        _("Share unbroken, such as 0.9"), "P", ge=Decimal("0.001"), le=Decimal("0.999")
    )


class Lives(Input):
    fit: str = declare(_("How the line is fitted"), choices=FITS, default="regression")
    line_reason: str = declare(
        _("Why a chosen line is used"), is_long=True, max_length=2000, default=""
    )
    line: list[ChosenPoint] = declare(
        _("The two points of a chosen line"),
        hint=_("Fill these in only for a chosen line."),
        max_length=2,
        default=[],
    )
    needs_reason: bool = declare(_("A chosen line needs a reason"), default=False)
    required_springs: int = declare(_("Springs required"), ge=2, le=1000, default=MIN_SPRINGS)
    amplitude_dan_per_cm2: Decimal | None = spring.amplitude(_("Stress amplitude"), default=None)
    results: list[Outcome] = declare(_("Results"), max_length=10_000)

    def chosen_line(self) -> Weibull:
        return weibull.line_through([Point(p.cycles, float(p.survival)) for p in self.line])

    def problems(self) -> Iterator[Problem]:
        yield from spring.repeated_serials("results", [one.serial for one in self.results])
        if self.fit != "drawn":
            return
        if len(self.line) < 2:
            yield Problem("line", say(_("Enter two points of the line.")), is_missing=True)
        else:
            first, second = self.line
            is_level = isclose(first.survival, second.survival)
            if is_level or first.cycles == second.cycles or self.chosen_line().shape < LEAST_SHAPE:
                message = _("The share of unbroken springs must fall as the cycles grow.")
                yield Problem("line.1.survival", say(message))
        if self.needs_reason and not self.line_reason:
            yield Problem("line_reason", say(_("Give the reason.")), is_unfinished=True)

    def expectations(self) -> Iterator[Expectation]:
        if self.fit != "drawn":
            yield Unused("line", _("Another way of fitting the line is chosen."))
        failures = sorted(
            (one.cycles, f"results.{row}.cycles")
            for row, one in enumerate(self.results)
            if one.failed
        )
        if failures:
            # One doubt is enough for a whole table that is typed in thousands.
            yield Usual(failures[0][1], spring.USUAL_LIFE_CYCLES[0], None)
        if len(failures) >= ENOUGH_TO_COMPARE:
            yield Usual(failures[0][1], failures[1][0] / SHORTER, None)
            longest = sorted((one.cycles, row) for row, one in enumerate(self.results))
            yield Usual(f"results.{longest[-1][1]}.cycles", None, longest[-2][0] * LONGER)


def evaluate(given: Lives) -> Result:
    working = Working(given)
    # A spring that was tested too mildly lives too long, so it is left out of the fit.
    lives = sorted(
        Life(float(one.cycles), one.failed) for one in given.results if not one.mild_runs
    )
    if left_out := len(given.results) - len(lives):
        label = _("Springs left out because a run was milder than the regime")
        working.check(label, "В.2.1.2", left_out, maximum=0, breach=Breach.DEVIATION)
    points = weibull.plotting_positions(lives)
    # Lives that differ only beyond nine digits are equal, and would give an upright line.
    different = len(points) - sum(isclose(a.cycles, b.cycles) for a, b in pairwise(points))
    incomplete = Breach.INCOMPLETE
    working.check(
        _("Springs tested"), "В.1.6", len(lives), minimum=given.required_springs, breach=incomplete
    )
    working.check(
        _("Failures at different lives"), "В.5.3", different, minimum=2, breach=incomplete
    )
    # A spring that was taken off before the first failure says nothing about the lives.
    telling = sum(life.cycles >= points[0].cycles for life in lives) if points else len(lives)
    if telling < given.required_springs <= len(lives):
        label = _("Springs that ran at least to the first failure")
        working.check(
            label, "В.1.6", telling, minimum=given.required_springs, breach=Breach.DEVIATION
        )
    fit = _fit(given, lives, points) if different >= 2 else None
    if fit and fit.shape < LEAST_SHAPE:
        working.confirm(
            _("The lives are close enough to lie on one line"), "В.5.3", False, incomplete
        )
        fit = None
    likeliest = _likeliest(lives) if fit else None
    if fit:
        _note_lives(working, given, fit, points[0].cycles)
        working.expect(*_within_reach(given, lives, points, fit))
    if likeliest:
        for survival, outputs in BOUNDS.items():
            bounds = weibull.life_bounds(lives, likeliest, survival, CONFIDENCE)
            for output, cycles in zip(outputs, bounds, strict=True):
                working.value(output, cycles)
    return working.result(_chart(given, lives, points, fit, likeliest) if points else None)


def _likeliest(lives: Sequence[Life]) -> Weibull | None:
    """Return the fit that the confidence bounds come from, whichever line gives the lives."""
    fit = weibull.most_likely(lives)
    return fit if fit.shape >= LEAST_SHAPE else None


def _fit(given: Lives, lives: Sequence[Life], points: Sequence[Point]) -> Weibull:
    if given.fit == "drawn":
        return given.chosen_line()
    return weibull.most_likely(lives) if given.fit == "likelihood" else weibull.line_through(points)


def _note_lives(working: Working, given: Lives, fit: Weibull, first: float) -> None:
    working.value(SHAPE, fit.shape)
    working.value(SCALE, exp(fit.log_scale))
    life90 = working.value(LIFE90, fit.life(0.9), "a·(−ln 0.9)^(1 / b)")
    working.value(LIFE50, fit.life(0.5), "a·(−ln 0.5)^(1 / b)")
    if working.value(MINIMUM, MINIMUM_SHARE * life90, "0.75·N_90") > first:
        message = _("The minimum life is above the first failure, at {cycles} cycles.")
        working.warn("В.5.3", say(message, cycles=first))
    if given.amplitude_dan_per_cm2:
        # A periodic test reads it from here, with the lives.
        working.value(AMPLITUDE, given.amplitude_dan_per_cm2)


def _within_reach(
    given: Lives, lives: Sequence[Life], points: Sequence[Point], fit: Weibull
) -> Iterator[Expectation]:
    """Doubt lives that lie far beyond the tests, and a chosen line far from the failures."""
    longest = max(life.cycles for life in lives)
    if fit.life(0.5) > FURTHEST_REACH * longest:
        message = _(
            "The 50 % life of {life} cycles lies far beyond the longest run, of {longest}. "
            "Run more springs to failure."
        )
        reason = say(message, life=round(fit.life(0.5)), longest=round(longest))
        yield Suspect("fit", reason, clause="В.5.3")
    if given.fit == "drawn" and (fitted := weibull.line_through(points)).shape >= LEAST_SHAPE:
        ratios = (fit.life(share) / fitted.life(share) for share in BOUNDS)
        if any(not 1 / FURTHEST_REACH <= ratio <= FURTHEST_REACH for ratio in ratios):
            message = _(
                "The chosen line is far from the failures. A regression gives a 90 % life of "
                "{ninety} cycles and a 50 % life of {fifty}."
            )
            reason = say(message, ninety=round(fitted.life(0.9)), fifty=round(fitted.life(0.5)))
            yield Suspect("line", reason, clause="В.5.3")


def _chart(
    given: Lives,
    lives: Sequence[Life],
    points: Sequence[Point],
    fit: Weibull | None,
    likeliest: Weibull | None,
) -> Chart:
    series = [Series(label=say(_("Failures")), style="points", points=list(points))]
    if fit:
        highest, lowest = max(0.98, points[0].survival), min(0.03, points[-1].survival)
        shares = [highest, 0.95, 0.9, 0.8, 0.65, 0.5, 0.3, 0.15, lowest]
        series.append(
            Series(
                label=say(FITS[given.fit]), style="line", points=[(fit.life(p), p) for p in shares]
            )
        )
        for survival in BOUNDS:
            life = fit.life(survival)
            label = say(
                _("{percent} % life: {cycles}"), percent=round(100 * survival), cycles=round(life)
            )
            corner = [(fit.life(highest), survival), (life, survival), (life, highest)]
            series.append(Series(label=label, style="guide", points=corner))
        if likeliest:
            bounds = [weibull.life_bounds(lives, likeliest, share, CONFIDENCE) for share in shares]
            for name, side in zip(
                (_("90 % confidence"), ""), zip(*bounds, strict=True), strict=True
            ):
                series.append(
                    Series(
                        label=say(name), style="bound", points=list(zip(side, shares, strict=True))
                    )
                )
    return Chart(
        title=_("Lives on Weibull paper"),
        x_label=_("Cycles N"),
        y_label=_("Springs without failure P, %"),
        paper="weibull",
        series=series,
    )


METHOD = Method(
    "stb1274.life",
    _("Lives of the product"),
    "В.5.3",
    Lives,
    evaluate,
    (SHAPE, SCALE, LIFE90, LIFE50, MINIMUM, *BOUNDS[0.9], *BOUNDS[0.5], AMPLITUDE),
    version=2,
)
