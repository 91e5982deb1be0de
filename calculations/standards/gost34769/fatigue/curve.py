"""The endurance limit at 0.95 survival and the exponent, from nine beams or more (6.17)."""

from collections.abc import Iterator
from decimal import Decimal
from math import log10

from calculations.sdk import (
    KN,
    Breach,
    Expectation,
    Gives,
    Input,
    Method,
    Number,
    Output,
    Problem,
    Result,
    Unused,
    Working,
    _,
    as_decimal,
    declare,
    say,
)
from calculations.standards.gost34769 import fields
from calculations.standards.gost34769.fatigue import curve_doubts
from calculations.standards.gost34769.fatigue.curve_chart import Curve, Points, draw
from calculations.standards.gost34769.fatigue.regression import Line
from calculations.standards.gost34769.fields import BASE_CYCLES, MAX_SLOPE, MIN_SLOPE

MIN_BEAMS = 9
# Ressora's own, for its regression.
MIN_FRACTURES, MIN_LEVELS = curve_doubts.MIN_FRACTURES, 3

BASES = {"regression": _("Ressora's own regression"), "entered": _("Entered with their source")}
ENTERED = ("entered_limit_kn", "entered_slope_m", "source")

SLOPE = Output("slope_m", fields.SLOPE_LABEL, "m", "", "6.17", 3)
SCATTER = Output("scatter_lg", _("Scatter of lg N"), "s", "", "6.17", 4)
MEDIAN = Output("median_limit_kn", _("Median endurance limit"), "P_50", KN, "6.17", 1)
LIMIT = Output("endurance_limit_kn", _("Fatigue limit"), "P_95", KN, "6.17", 1)


class Beam(fields.RunSpecimen):
    amplitude_kn: Decimal = fields.amplitude()
    cycles: int = declare(_("Cycles"), "N", gt=0, le=10**12, role="life")
    broken: bool = fields.fractured(role="failure")

    @property
    def ran_out(self) -> bool:
        return not self.broken and self.cycles >= BASE_CYCLES


class Trials(Input):
    basis: str = declare(_("The limit and the exponent are"), choices=BASES, default="regression")
    entered_limit_kn: Decimal | None = fields.endurance_limit(
        _("Entered endurance limit"), default=None
    )
    entered_slope_m: Decimal | None = fields.signed_slope(_("Entered exponent"), default=None)
    source: str = declare(_("Source of the entered values"), max_length=500, default="")
    beams: list[Beam] = declare(_("Results"), max_length=1000)

    def problems(self) -> Iterator[Problem]:
        yield from fields.serial_problems(beams=self.beams)
        if self.basis == "entered":
            yield from fields.slope_problems("entered_slope_m", self.entered_slope_m)
            for name in ENTERED:
                if getattr(self, name) in (None, ""):
                    message = say(_("Enter a value."))
                    yield Problem(name, message, is_missing=True, is_unfinished=True)

    def points(self, *, broken: bool) -> curve_doubts.Rows:
        """Return the fractures or the run-outs that count, by row."""
        return {
            row: (float(beam.amplitude_kn), beam.cycles)
            for row, beam in enumerate(self.beams)
            if (beam.broken if broken else beam.ran_out) and not beam.milder_runs
        }

    def expectations(self) -> Iterator[Expectation]:
        fractures, runouts = self.points(broken=True), self.points(broken=False)
        yield from curve_doubts.off_the_line(fractures, runouts)
        if self.basis != "entered":
            yield from (Unused(name, _("The regression is chosen.")) for name in ENTERED)
        elif self.entered_limit_kn and self.entered_slope_m:
            yield from curve_doubts.denied(
                fractures, runouts, self.entered_limit_kn, self.entered_slope_m
            )
            yield fields.usual_slope("entered_slope_m", self.entered_slope_m)
        if len(fractures) + len(runouts) >= MIN_BEAMS:
            yield from curve_doubts.extrapolated(fractures, runouts)


def evaluate(given: Trials) -> Result:
    working = Working(given)
    fractures = list(given.points(broken=True).values())
    runouts = list(given.points(broken=False).values())
    for place, beam in enumerate(given.beams, start=1):
        if beam.milder_runs:
            label = say(_("{beam}: the rig was set to the full regime"), beam=beam.title(place))
            working.confirm(label, "Б.2", False, Breach.DEVIATION)
            message = _("{beam} is not counted: the rig was set too low.")
            working.warn("6.17", say(message, beam=beam.title(place)))
        elif not (beam.broken or beam.ran_out):
            message = _("{beam} is not counted: it is unbroken, but short of 10⁷ cycles.")
            working.warn("6.17", say(message, beam=beam.title(place)))
    _need(working, _("Beams that broke or ran out"), len(fractures) + len(runouts), MIN_BEAMS)
    if given.basis == "entered":
        return working.result(draw(fractures, runouts, None, _entered(working, given, fractures)))
    if (line := _fit(working, fractures)) is None:
        return working.result(draw(fractures, runouts, None, None))
    bound = _bound(working, line, fractures)
    return working.result(draw(fractures, runouts, line.median_amplitude, bound))


def _need(working: Working, label: str, found: Number, least: int, most: int | None = None) -> bool:
    """Check something that the curve cannot do without, and return whether it holds."""
    working.check(label, "6.17", found, minimum=least, maximum=most, breach=Breach.INCOMPLETE)
    return found >= least and (most is None or found <= most)


def _entered(working: Working, given: Trials, fractures: Points) -> Curve | None:
    if not (given.entered_limit_kn and given.entered_slope_m and given.source):
        working.confirm(_("The limit, the exponent and their source are entered"), "6.17", None)
        return None
    slope = float(working.value(SLOPE, abs(given.entered_slope_m)))
    limit_kn = float(working.value(LIMIT, given.entered_limit_kn))

    def bound(cycles: float) -> float:
        return float(limit_kn * (BASE_CYCLES / cycles) ** (1 / slope))

    # One beam in twenty falls short of a true line. More than a third is hardly chance.
    short = sum(kn < bound(cycles) for kn, cycles in fractures if cycles < BASE_CYCLES)
    finished = sum(beam.broken or beam.ran_out for beam in given.beams)
    label = _("Beams that broke short of the entered line")
    working.check(label, "6.17", short, maximum=finished // 3, breach=Breach.DEVIATION)
    _compare(working, limit_kn, fractures)
    return bound


def _fit(working: Working, fractures: Points) -> Line | None:
    levels = len({log10(kn) for kn, cycles in fractures})
    has_fractures = _need(working, _("Beams broken"), len(fractures), MIN_FRACTURES)
    has_levels = _need(working, _("Levels on which they broke"), levels, MIN_LEVELS)
    if not (has_fractures and has_levels):
        return None
    line = Line.through(fractures)
    working.confirm(_("Life shortens as the load rises"), "6.17", line.slope > 0, Breach.INCOMPLETE)
    if line.slope <= 0 or not _need(working, SLOPE.label, line.slope, MIN_SLOPE, MAX_SLOPE):
        return None
    sums = {"S_xx": line.sum_xx, "S_xy": -line.sum_xy, "Q": line.sum_residuals}
    terms: dict[str, Number] = {name: as_decimal(total, 6) for name, total in sums.items()}
    terms |= {"n": line.count, "P_g": 10**line.mean_x, "N_g": round(10**line.mean_y)}
    working.value(SLOPE, line.slope, "|S_xy| / S_xx", terms)
    working.expect(Gives("beams", SLOPE, line.slope, *fields.USUAL_SLOPE))
    working.value(SCATTER, line.scatter, "√(Q / (n − 2))", terms)
    working.value(MEDIAN, line.median_amplitude(BASE_CYCLES), "P_g·(N_g / 10⁷)^(1 / m)", terms)
    return line


def _bound(working: Working, line: Line, fractures: Points) -> Curve | None:
    limit_kn = line.lower_amplitude(BASE_CYCLES) if line.is_significant else 0
    is_bounded = fields.MIN_FORCE_KN <= limit_kn <= fields.MAX_FORCE_KN
    label = _("The scatter is small enough to give a limit")
    working.confirm(label, "6.17", is_bounded, Breach.INCOMPLETE)
    if not is_bounded:
        return None
    terms = {"t": line.student, "h": line.widening(limit_kn)}
    working.value(LIMIT, limit_kn, "P_50·10^(−t·s·h / m)", terms)
    # A wide scatter honestly gives a very low limit, so only a high one is doubted.
    working.expect(Gives("beams", LIMIT, limit_kn, None, fields.USUAL_LIMIT_KN[1]))
    _compare(working, limit_kn, fractures)
    return line.lower_amplitude


def _compare(working: Working, limit_kn: float, fractures: Points) -> None:
    below = sum(kn <= limit_kn and cycles < BASE_CYCLES for kn, cycles in fractures)
    label = _("Beams broken before 10⁷ cycles at the limit or under it")
    working.check(label, "6.17", below, maximum=0, breach=Breach.DEVIATION)


METHOD = Method(
    "gost34769.fatigue_curve",
    _("Fatigue curve"),
    "6.17",
    Trials,
    evaluate,
    (SLOPE, SCATTER, MEDIAN, LIMIT),
    version=2,
)
