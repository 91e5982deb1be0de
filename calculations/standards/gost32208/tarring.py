"""Tarring: the load–deflection line up to the proof load (8.2)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from calculations.sdk import (
    KN,
    MM,
    N_PER_MM,
    Breach,
    Chart,
    Expectation,
    Input,
    Method,
    Near,
    OnLine,
    Output,
    Problem,
    Result,
    Series,
    Working,
    _,
    as_decimal,
    declare,
    say,
    without_trailing_zeros,
)
from calculations.standards.gost32208 import spring

MIN_STEPS = 5
PRESS_ERROR_PERCENT = 2
# A step may miss the line of the others by this share of the static deflection.
SCATTER_SHARE = Decimal("0.022")
LEAST_SCATTER_MM = Decimal("0.7")
# The end coils settle by up to this much under the first load.
SEATING_MM = 1
# The line's start is read beyond the steps, so it scatters more than a step does.
START_SCATTER_FACTOR = 1.25

DEFLECTION = Output("deflection_mm", _("Deflection"), "s", MM, "8.2", 1)
STATIC_DEFLECTION = Output("static_deflection_mm", _("Static deflection"), "s_1", MM, "8.2", 1)
STATIC_HEIGHT = Output("static_height_mm", _("Height under the static load"), "l_1", MM, "9.1", 1)
STIFFNESS = Output("stiffness_n_per_mm", _("Stiffness"), "c", N_PER_MM, "8.2", 1)


class LoadStep(Input):
    load_kn: Decimal = declare(_("Load"), "F", KN, ge=0, le=2000)
    height_mm: Decimal = spring.length(_("Height"), "l")


class Tarring(Input):
    free_height_mm: Decimal = spring.free_height()
    static_load_kn: Decimal = spring.static_load()
    proof_load_kn: Decimal = spring.proof_load()
    steps: list[LoadStep] = declare(
        _("Load steps"),
        hint=_("The loads are suggestions: change or clear them freely."),
        curve="steps",
        counted_from="free_height_mm",
        min_length=1,
        max_length=500,
    )

    def loaded(self) -> list[tuple[int, LoadStep]]:
        """The steps by rising load, with their rows. A row without load is no step."""
        rows = ((row, step) for row, step in enumerate(self.steps) if step.load_kn)
        return sorted(rows, key=lambda numbered: numbered[1].load_kn)

    def problems(self) -> Iterator[Problem]:
        yield from spring.load_problems(self.static_load_kn, self.proof_load_kn)
        lighter = None
        for row, step in self.loaded():
            if lighter and step.load_kn == lighter.load_kn:
                yield Problem(f"steps.{row}.load_kn", say(_("This load is already in the table.")))
            elif step.height_mm >= self.free_height_mm:
                message = _("Under load the spring must be shorter than its free height, {mm} mm.")
                yield Problem(f"steps.{row}.height_mm", say(message, mm=self.free_height_mm))
            elif lighter and step.height_mm > lighter.height_mm:
                message = _("The height cannot grow under load: it was {mm} mm at {kn} kN.")
                text = say(message, mm=lighter.height_mm, kn=lighter.load_kn)
                yield Problem(f"steps.{row}.height_mm", text)
            lighter = step

    def expectations(self) -> Iterator[Expectation]:
        yield spring.usual_static_load(self.proof_load_kn)
        for row, step in enumerate(self.steps):
            if not step.load_kn:
                source = _("from the measured free height")
                yield Near(f"steps.{row}.height_mm", self.free_height_mm, source, margin=SEATING_MM)
        if len(loaded := self.loaded()) >= MIN_STEPS - 1:
            yield from self._expect_one_line(dict(loaded))

    def _expect_one_line(self, steps: Mapping[int, LoadStep]) -> Iterator[Expectation]:
        """The steps lie on one line, and that line starts at the free height."""
        mm_per_kn = median(
            (low.height_mm - high.height_mm) / (high.load_kn - low.load_kn)
            for low, high in pairwise(steps.values())
        )
        # A press scatters more at high loads, so a small static load does not narrow the scatter.
        load = max(self.static_load_kn, self.proof_load_kn / 2)
        scatter_mm = max(mm_per_kn * load * SCATTER_SHARE, LEAST_SCATTER_MM)
        line = OnLine(
            "steps",
            "load_kn",
            "height_mm",
            margin=scatter_mm,
            bends=True,
            rows=list(steps),
            clause="8.2",
        )
        yield line
        if len(steps) >= MIN_STEPS and not any(line.doubts(self)):
            start_mm = line.y_at(self, 0)
            expected = start_mm + SEATING_MM / 2
            margin = float(scatter_mm) * START_SCATTER_FACTOR
            yield Near(
                "free_height_mm", expected, _("from the load steps"), margin=margin, clause="8.2"
            )


class Point(NamedTuple):
    load_kn: Decimal
    deflection_mm: Decimal


def evaluate(tarring: Tarring) -> Result:
    working = Working(tarring)
    free_height = tarring.free_height_mm
    working.column("steps", DEFLECTION, (free_height - step.height_mm for step in tarring.steps))
    points = [Point(step.load_kn, free_height - step.height_mm) for _row, step in tarring.loaded()]
    line = [Point(Decimal(0), Decimal(0)), *points]

    static_deflection = _read_off(working, line, tarring.static_load_kn)
    if static_deflection is not None:
        working.value(STATIC_HEIGHT, Fraction(free_height) - static_deflection, "l_0 − s_1")
    _fit_stiffness(working, points)

    allowance = tarring.proof_load_kn * PRESS_ERROR_PERCENT / 100
    working.check(_("Load steps"), "8.2", len(points), minimum=MIN_STEPS, breach=Breach.INCOMPLETE)
    working.check(
        _("Last step reaches the proof load"),
        "8.2",
        line[-1].load_kn,
        # A static load within the press's error of the proof load must still be reached.
        minimum=max(tarring.proof_load_kn - allowance, tarring.static_load_kn),
        unit=KN,
        breach=Breach.INCOMPLETE,
    )
    if line[-1].load_kn > tarring.proof_load_kn + allowance:
        working.warn("7.1", say(_("The last step is more than 2 % above the proof load.")))
    if any(low.deflection_mm == high.deflection_mm for low, high in pairwise(points)):
        working.warn("8.2", say(_("Two steps have the same height: the coils may have closed.")))
    if any(not step.load_kn and step.height_mm != free_height for step in tarring.steps):
        working.warn("8.2", say(_("The row without load differs from the measured free height.")))
    return working.result(_chart(line, tarring.static_load_kn, static_deflection))


def _read_off(working: Working, line: list[Point], load_kn: Decimal) -> Fraction | None:
    """Find the deflection at a load on the broken line, if the line gets that far."""
    for low, high in pairwise(line):
        if load_kn == high.load_kn:
            return working.value(STATIC_DEFLECTION, Fraction(high.deflection_mm), "s(F_1)")
        if load_kn < high.load_kn:
            share = Fraction(load_kn - low.load_kn) / Fraction(high.load_kn - low.load_kn)
            rise = Fraction(high.deflection_mm - low.deflection_mm)
            return working.value(
                STATIC_DEFLECTION,
                Fraction(low.deflection_mm) + share * rise,
                "s_i + (s_j − s_i)·(F_1 − F_i) / (F_j − F_i)",
                dict(zip(("F_i", "s_i", "F_j", "s_j"), (*low, *high), strict=True)),
            )
    return None


def _fit_stiffness(working: Working, points: list[Point]) -> None:
    """The least-squares slope of load on deflection."""
    if len({point.deflection_mm for point in points}) < 2:
        return
    loads, deflections = ([Fraction(x) for x in column] for column in zip(*points, strict=True))
    mean_load, mean_deflection = sum(loads) / len(points), sum(deflections) / len(points)
    offsets = [deflection - mean_deflection for deflection in deflections]
    covariation = sum(ds * (load - mean_load) for ds, load in zip(offsets, loads, strict=True))
    variation = sum(ds**2 for ds in offsets)
    working.value(
        STIFFNESS,
        1000 * covariation / variation,
        "10³·Σ(Δs·ΔF) / Σ(Δs²)",
        {"Σ(Δs·ΔF)": covariation, "Σ(Δs²)": variation},
    )


def _chart(line: list[Point], static_load: Decimal, static_deflection: Fraction | None) -> Chart:
    measured = [(float(load), float(deflection)) for load, deflection in line]
    series = [Series(label=say(_("Measured")), style="measured", points=measured)]
    if static_deflection is not None:
        load, deflection = float(static_load), float(static_deflection)
        label = say(_("{mm} mm at {kn} kN"), mm=as_decimal(deflection, 1), kn=static_load)
        corner = [(load, 0.0), (load, deflection), (0.0, deflection)]
        series.append(Series(label=label, style="guide", points=corner))
    return Chart(
        title=_("Deflection against load, s = f(F)"),
        x_label=_("Load F, kN"),
        y_label=_("Deflection s, mm"),
        series=series,
    )


def suggest_steps(known: Mapping[str, Any]) -> dict[str, Any]:
    """Round loads that are easy to set on a dial, with the static and the proof load."""
    static, proof = Decimal(known["static_load_kn"]), Decimal(known["proof_load_kn"])
    widest = proof / (MIN_STEPS + 1)
    decade = Decimal(10) ** widest.adjusted()
    pitch = max(decade * times for times in (1, 2, Decimal("2.5"), 5) if decade * times <= widest)
    rounds = (pitch * count for count in range(1, int(proof / pitch) + 1))
    loads = {load for load in rounds if min(abs(load - static), proof - load) > pitch / 3}
    return {
        "steps": [
            {"load_kn": str(without_trailing_zeros(load))}
            for load in sorted(loads | {static, proof})
        ]
    }


METHOD = Method(
    "gost32208.tarring",
    _("Tarring"),
    "8.2",
    Tarring,
    evaluate,
    (STATIC_DEFLECTION, STATIC_HEIGHT, STIFFNESS),
    columns=(DEFLECTION,),
    version=2,
)
