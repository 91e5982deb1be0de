"""The elastic characteristic: a loop of loading and unloading, and its mean line (В.3.1)."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from calculations.sdk import (
    DAN,
    DAN_PER_CM,
    MM,
    Breach,
    Chart,
    Expectation,
    Input,
    Method,
    Output,
    Problem,
    Result,
    Series,
    Working,
    _,
    as_decimal,
    declare,
    say,
)
from calculations.standards.stb1274 import loop_doubts, spring

REACH_MM = 25
MAX_STEP_SHARE = Decimal("0.2")

STATIC = Output("static_deflection_mm", _("Static deflection"), "f_st", MM, "В.3.2.2", 1)
STIFFNESS = Output("stiffness_dan_per_cm", _("Stiffness"), "C", DAN_PER_CM, "В.3.1.7", 1)
REACHED = Output("peak_deflection_mm", _("Greatest deflection measured"), "f_m", MM, "В.3.1.4", 1)


class Point(NamedTuple):
    deflection: Fraction
    load: Fraction


class LoadStep(Input):
    load_dan: Decimal = declare(_("Load"), "P", DAN, ge=0, le=100_000)
    deflection_mm: Decimal = declare(_("Deflection"), "f", MM, ge=0, le=2000)


class Characteristic(Input):
    static_load_dan: Decimal = spring.static_load()
    steps: list[LoadStep] = declare(
        _("Loading, then unloading"),
        hint=_("The loads are suggestions: change or clear them freely."),
        curve="loop",
        min_length=1,
        max_length=500,
    )

    @property
    def peak(self) -> int:
        """The row at which unloading begins."""
        return max(
            range(len(self.steps)),
            key=lambda row: (self.steps[row].load_dan, self.steps[row].deflection_mm),
        )

    def branches(self) -> tuple[list[Point], list[Point]]:
        """Return loading and unloading, each by rising deflection. Loading starts at zero."""
        points = [Point(Fraction(s.deflection_mm), Fraction(s.load_dan)) for s in self.steps]
        origin = [Point(Fraction(), Fraction())] if points[0].load else []
        return origin + points[: self.peak + 1], points[self.peak :][::-1]

    def problems(self) -> Iterator[Problem]:
        peak, disorder = self.peak, []
        for row, (before, step) in enumerate(pairwise(self.steps), start=1):
            sense = 1 if row <= peak else -1
            if sense * (step.load_dan - before.load_dan) < 0:
                message = _("The load must rise to its peak, and then only fall.")
                disorder.append(Problem(f"steps.{row}.load_dan", say(message)))
            elif sense * (step.deflection_mm - before.deflection_mm) < 0:
                message = _(
                    "The deflection cannot move against the load: it was {mm} mm at {dan} daN."
                )
                text = say(message, mm=before.deflection_mm, dan=before.load_dan)
                disorder.append(Problem(f"steps.{row}.deflection_mm", text))
        yield from disorder
        if not disorder and _static_point(self) is None:
            message = _("The loop must reach 25 mm to either side of the static deflection.")
            if self.steps[-1].load_dan == self.steps[peak].load_dan:
                message = _(
                    "The unloading branch is missing: go on entering as the load comes off."
                )
            yield Problem("steps", say(message), is_unfinished=True)

    def expectations(self) -> Iterator[Expectation]:
        rows = [
            loop_doubts.Row(number, float(step.load_dan), float(step.deflection_mm))
            for number, step in enumerate(self.steps)
        ]
        yield from loop_doubts.expectations(rows, self.peak)


def _along(low: Point, high: Point, deflection: Fraction) -> Fraction:
    return low.load + (high.load - low.load) * (deflection - low.deflection) / (
        high.deflection - low.deflection
    )


def _piece(line: Sequence[Point], start: Fraction, end: Fraction) -> tuple[Point, Point]:
    """A sloping piece of the line that spans these deflections. Friction can make upright ones."""
    first = bisect_left(line, end, key=lambda point: point.deflection)
    return next(
        (low, high)
        for low, high in pairwise(line[max(first - 1, 0) :])
        if low.deflection <= start and end <= high.deflection and low.deflection < high.deflection
    )


def mean_line(given: Characteristic) -> list[Point]:
    """The mean of the two branches' loads, at each deflection that both reach."""
    branches = given.branches()
    start = max(branch[0].deflection for branch in branches)
    knots = sorted({p.deflection for branch in branches for p in branch if p.deflection >= start})
    line = []
    for ends in pairwise(knots):
        pieces = [_piece(branch, *ends) for branch in branches]
        line += [
            Point(end, sum(_along(*piece, end) for piece in pieces) / Fraction(2)) for end in ends
        ]
    return list(dict.fromkeys(line))


def _static_point(given: Characteristic) -> tuple[Fraction, list[Point]] | None:
    """The static deflection and the mean line's points 25 mm to either side, if it has them."""
    line, load = mean_line(given), Fraction(given.static_load_dan)
    for low, high in pairwise(line):
        if low.load < load <= high.load:
            static = low.deflection + (high.deflection - low.deflection) * (load - low.load) / (
                high.load - low.load
            )
            ends = static - REACH_MM, static + REACH_MM
            if line[0].deflection <= ends[0] and ends[1] <= line[-1].deflection:
                return static, [Point(end, _along(*_piece(line, end, end), end)) for end in ends]
    return None


def evaluate(given: Characteristic) -> Result:
    working, found = Working(given), _static_point(given)
    loading, unloading = given.branches()
    series = [
        Series(label=say(_("Loading")), style="measured", points=_plotted(loading)),
        Series(
            label=say(_("Unloading")),
            style="returning",
            points=_plotted(unloading[:-1] and unloading),
        ),
        Series(label=say(_("Mean line")), style="guide", points=_plotted(mean_line(given))),
    ]
    if found:
        static, (low, high) = found
        working.value(STATIC, static, "f(P_st)")
        terms = {"P_1": as_decimal(low.load, 1), "P_2": as_decimal(high.load, 1)}
        stiffness = working.value(STIFFNESS, (high.load - low.load) / 5, "(P_2 − P_1) / 5", terms)
        working.value(REACHED, loading[-1].deflection)
        label = say(_("±25 mm: {stiffness} daN/cm"), stiffness=as_decimal(stiffness, 1))
        corner = Point(high.deflection, low.load)
        series.append(Series(label=label, style="line", points=_plotted([low, corner, high])))
    working.confirm(
        _("The loop spans ±25 mm about the static load"), "В.3.1.6", bool(found), Breach.INCOMPLETE
    )
    rises = (
        high.load - low.load for branch in (loading, unloading) for low, high in pairwise(branch)
    )
    working.check(
        _("Widest load step"),
        "В.3.1.4",
        max(rises, default=0),
        maximum=given.static_load_dan * MAX_STEP_SHARE,
        unit=DAN,
        breach=Breach.INCOMPLETE,
    )
    chart = Chart(
        title=_("Elastic characteristic"),
        x_label=_("Deflection f, mm"),
        y_label=_("Load P, daN"),
        series=[one for one in series if one.points],
    )
    return working.result(chart)


def _plotted(points: Sequence[Point]) -> list[tuple[float, float]]:
    return [(float(point.deflection), float(point.load)) for point in points]


def suggest_steps(known: Mapping[str, Any]) -> dict[str, Any]:
    """Up to 1.6 of the static load and down again, in the widest steps that are allowed."""
    widest = Decimal(known["static_load_dan"]) * MAX_STEP_SHARE
    pitch = widest // 10 * 10 or widest
    rising = [pitch * count for count in range(int(8 * widest / pitch) + 1)]
    rows = [{"load_dan": f"{load.normalize():f}"} for load in (*rising, *rising[-2::-1])]
    return {"steps": [rows[0] | {"deflection_mm": "0"}, *rows[1:]]}


METHOD = Method(
    "stb1274.characteristic",
    _("Elastic characteristic"),
    "В.3.1",
    Characteristic,
    evaluate,
    (STATIC, STIFFNESS, REACHED),
    version=2,
)
