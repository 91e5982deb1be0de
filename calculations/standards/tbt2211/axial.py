"""Axial stiffness, from two points or from a curve against its band (5.2.3.1 and 7.2.2)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from calculations.sdk import (
    MM,
    N_PER_MM,
    PERCENT,
    Bound,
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
    Suspect,
    Working,
    _,
    as_decimal,
    declare,
    own_or,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import spring, usual

if TYPE_CHECKING:
    from calculations.standards.tbt2211.drawing import Geometry

TOLERANCE_PERCENT = 5
FULL_TOLERANCE_COILS = 5
# The standard asks only for steps that are small enough.
MIN_STEPS = 5

STIFFNESS = Output("stiffness_n_per_mm", _("Axial stiffness"), "K_s", N_PER_MM, "7.2.2 (4)", 1)
DEVIATION = Output(
    "deviation_percent",
    _("Deviation of the axial stiffness"),
    "δ_s",
    PERCENT,
    "5.2.3.1",
    2,
    stems_from="K_s",
)
TOLERANCE = Output("tolerance_percent", _("Tolerance, ±"), "A_R", PERCENT, "5.2.3.1", 2)
WORST = Output(
    "deviation_percent", _("Greatest deviation from the nominal curve"), "δ_s", PERCENT, "7.2.2", 2
)
DEFLECTION = Output("deflection_mm", _("Deflection"), "s", MM, "7.2.2", 1)
OFF_NOMINAL = Output("off_nominal_percent", _("Deviation"), "δ", PERCENT, "7.2.2", 1)


class Nominal(Input):
    lower_load_n: Decimal = spring.lower_load(ge=0)
    upper_load_n: Decimal = spring.upper_load()
    nominal_stiffness_n_per_mm: Decimal = spring.nominal_stiffness()
    active_coils: Decimal = spring.active_coils()
    tolerance_percent: Decimal | None = spring.stiffness_tolerance()
    few_coils_tolerance: str | None = spring.few_coils_tolerance()

    @property
    def allowed_percent(self) -> Bound:
        return tolerance(self.tolerance_percent, self.active_coils, self.few_coils_tolerance)

    def problems(self) -> Iterator[Problem]:
        if self.upper_load_n <= self.lower_load_n:
            yield Problem(
                "upper_load_n", say(_("It must be more than {gt}."), gt=self.lower_load_n)
            )


def tolerance(
    own_percent: Decimal | None, active_coils: Decimal, few_coils_tolerance: str | None = None
) -> Bound:
    """Return the tolerance of the stiffness. Formula (2) holds unless the drawing declines it."""
    is_widened = active_coils < FULL_TOLERANCE_COILS and few_coils_tolerance != "usual"
    return own_or(own_percent, 25 / Fraction(active_coils) if is_widened else TOLERANCE_PERCENT)


def is_tolerance_open(given: "Nominal | Geometry") -> bool:
    """Return whether formula (2) could apply, and the drawing does not say whether it does."""
    is_chosen = given.tolerance_percent or given.few_coils_tolerance
    return given.active_coils < FULL_TOLERANCE_COILS and not is_chosen


def doubt_open_tolerance(
    working: Working, given: "Nominal | Geometry", deviation: Fraction | None
) -> None:
    """Doubt a spring that passes only by formula (2), unless the drawing chose that formula."""
    widened = Fraction(tolerance(None, given.active_coils).number)
    if deviation and is_tolerance_open(given) and TOLERANCE_PERCENT < abs(deviation) <= widened:
        reason = _("The stiffness passes only by formula (2), which the drawing does not choose.")
        working.expect(Suspect("few_coils_tolerance", reason, clause="5.2.3.1 (2)"))


def height_problems(lower_mm: Decimal | None, upper_mm: Decimal | None) -> Iterator[Problem]:
    if lower_mm and upper_mm and upper_mm >= lower_mm:
        message = _("Under the greater load the spring must be shorter than {mm} mm.")
        yield Problem("height_at_upper_load_mm", say(message, mm=lower_mm))


def note_stiffness(
    working: Working, rise_n: Decimal, lower_mm: Decimal | None, upper_mm: Decimal | None
) -> Fraction | None:
    if lower_mm is None or upper_mm is None:
        return None
    stiffness = Fraction(rise_n) / Fraction(lower_mm - upper_mm)
    return working.value(STIFFNESS, stiffness, "(F_V − F_U) / (L_U − L_V)")


def judge_stiffness(
    working: Working, stiffness: Fraction | None, nominal: Decimal, allowed: Bound
) -> Fraction | None:
    """Check the stiffness against its tolerance, and return its deviation in per cent."""
    deviation = None
    if stiffness is not None:
        deviation = working.value(
            DEVIATION, 100 * (stiffness / Fraction(nominal) - 1), "100·(K_s / K_0 − 1)"
        )
    low, high = allowed.about()
    working.check(
        DEVIATION.label,
        "5.2.3.1",
        deviation,
        minimum=low,
        maximum=high,
        unit=PERCENT,
        digits=2,
        field="height_at_upper_load_mm",
    )
    return deviation


class Points(Nominal):
    height_at_lower_load_mm: Decimal = spring.length(_("Height under the lower test load"), "L_U")
    height_at_upper_load_mm: Decimal = spring.length(_("Height under the upper test load"), "L_V")

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from height_problems(self.height_at_lower_load_mm, self.height_at_upper_load_mm)

    def expectations(self) -> Iterator[Expectation]:
        yield from usual.limits_in(self)


def from_points(given: Points) -> Result:
    working, allowed = Working(given), given.allowed_percent
    heights = given.height_at_lower_load_mm, given.height_at_upper_load_mm
    stiffness = note_stiffness(working, given.upper_load_n - given.lower_load_n, *heights)
    deviation = judge_stiffness(working, stiffness, given.nominal_stiffness_n_per_mm, allowed)
    doubt_open_tolerance(working, given, deviation)
    working.value(
        TOLERANCE, allowed.number, "25 / n" if isinstance(allowed.number, Fraction) else ""
    )
    return working.result()


class CurvePoint(Input):
    load_n: Decimal = spring.force(_("Load"), "F")
    deflection_mm: Decimal = spring.length(_("Deflection"), "s")


class LoadStep(Input):
    load_n: Decimal = spring.force(_("Load"), "F")
    height_mm: Decimal = spring.length(_("Height"), "L")


def curve_problems(
    table: str, curve: Sequence[CurvePoint], upper_load_n: Decimal
) -> Iterator[Problem]:
    for row, (before, point) in enumerate(pairwise(curve), start=1):
        for name in ("load_n", "deflection_mm"):
            if getattr(point, name) <= (least := getattr(before, name)):
                yield Problem(
                    f"{table}.{row}.{name}", say(_("It must be more than {gt}."), gt=least)
                )
    if curve and curve[-1].load_n < upper_load_n:
        yield Problem(
            f"{table}.{len(curve) - 1}.load_n", say(_("It must be at least {ge}."), ge=upper_load_n)
        )


def expect_nominal_curve(curve: Sequence[CurvePoint], stiffness: Decimal) -> Iterator[Expectation]:
    for row, point in enumerate(curve):
        expected = point.load_n / stiffness
        source = _("from the nominal stiffness")
        yield Near(f"nominal_curve.{row}.deflection_mm", expected, source, percent=60)


class Curve(Nominal):
    free_height_mm: Decimal = spring.length(_("Free height"), "L_0")
    nominal_curve: list[CurvePoint] = declare(_("Nominal curve"), max_length=100, default=[])
    steps: list[LoadStep] = declare(
        _("Load steps"),
        hint=_("The loads are suggestions: change or clear them freely."),
        curve="steps",
        counted_from="free_height_mm",
        min_length=1,
        max_length=500,
    )

    def nominal_mm(self, load_n: Decimal) -> Fraction:
        """Return the deflection by the drawing's curve, or else by the nominal stiffness."""
        if not self.nominal_curve:
            return Fraction(load_n) / Fraction(self.nominal_stiffness_n_per_mm)
        line = [(Fraction(), Fraction())]
        line += [
            (Fraction(point.load_n), Fraction(point.deflection_mm)) for point in self.nominal_curve
        ]
        pieces = list(pairwise(line))
        low, high = next((piece for piece in pieces if Fraction(load_n) <= piece[1][0]), pieces[-1])
        return low[1] + (high[1] - low[1]) * (Fraction(load_n) - low[0]) / (high[0] - low[0])

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from curve_problems("nominal_curve", self.nominal_curve, self.upper_load_n)
        load_n, height_mm = Decimal(), self.free_height_mm
        for row, step in sorted(enumerate(self.steps), key=lambda numbered: numbered[1].load_n):
            if step.load_n == load_n:
                yield Problem(f"steps.{row}.load_n", say(_("This load is already in the table.")))
            elif step.height_mm > height_mm:
                message = _("Under the greater load the spring must be shorter than {mm} mm.")
                yield Problem(f"steps.{row}.height_mm", say(message, mm=height_mm))
            load_n, height_mm = step.load_n, step.height_mm

    def expectations(self) -> Iterator[Expectation]:
        yield from usual.limits_in(self)
        if not self.nominal_curve:
            yield OnLine("steps", "load_n", "height_mm", percent=2, margin=0.5, bends=True)
        # The band judges only the steps between the test loads. This holds for the others too.
        for row, step in enumerate(self.steps):
            deflection = self.nominal_mm(step.load_n)
            expected = Fraction(self.free_height_mm) - deflection
            margin = deflection * 3 / 10 + 2
            yield Near(f"steps.{row}.height_mm", expected, spring.FROM_DRAWING, margin=margin)


def from_curve(given: Curve) -> Result:
    working, allowed = Working(given), given.allowed_percent
    deflections = {step.load_n: given.free_height_mm - step.height_mm for step in given.steps}
    off = {
        load: 100 * (Fraction(mm) / given.nominal_mm(load) - 1) for load, mm in deflections.items()
    }
    working.column("steps", DEFLECTION, deflections.values())
    working.column("steps", OFF_NOMINAL, (as_decimal(percent, 1) for percent in off.values()))
    # A load is held to within 1 % of its nominal value (7.2.1).
    first, last = percent_of(given.lower_load_n, "99"), percent_of(given.upper_load_n, "101")
    banded = sorted(load for load in off if first <= load <= last)
    worst = max((off[load] for load in banded), key=abs, default=None)
    if worst is not None:
        working.value(WORST, worst)
    low, high = allowed.about()
    working.check(WORST.label, "5.2.3.1", worst, minimum=low, maximum=high, unit=PERCENT, digits=2)
    doubt_open_tolerance(working, given, worst)
    working.check(
        _("Load steps within the band"),
        "7.2.2",
        len(banded),
        minimum=MIN_STEPS,
        breach=Breach.INCOMPLETE,
    )
    spans = (
        bool(banded)
        and banded[0] <= percent_of(given.lower_load_n, "101")
        and banded[-1] >= percent_of(given.upper_load_n, "99")
    )
    working.confirm(
        _("The steps run from the lower test load to the upper one"),
        "7.2.2",
        spans,
        Breach.INCOMPLETE,
    )
    return working.result(_chart(given, deflections, float(allowed.number)))


def _chart(given: Curve, deflections: Mapping[Decimal, Decimal], allowed_percent: float) -> Chart:
    knees = (
        p.load_n for p in given.nominal_curve if given.lower_load_n < p.load_n < given.upper_load_n
    )
    loads = [given.lower_load_n, *knees, given.upper_load_n]
    near, far = (
        [
            (float(given.nominal_mm(load)) * (1 + sign * allowed_percent / 100), float(load) / 1000)
            for load in loads
        ]
        for sign in (-1, 1)
    )
    measured = [(float(mm), float(load) / 1000) for load, mm in sorted(deflections.items())]
    return Chart(
        title=_("Load against deflection"),
        x_label=_("Deflection s, mm"),
        y_label=_("Load F, kN"),
        series=[
            Series(label=say(_("Measured")), style="measured", points=measured),
            Series(
                label=say(_("Tolerance band")), style="guide", points=[*near, *far[::-1], near[0]]
            ),
        ],
    )


def suggest_steps(known: Mapping[str, Any]) -> dict[str, Any]:
    lower, upper = Decimal(known["lower_load_n"]), Decimal(known["upper_load_n"])
    between = (round(lower + (upper - lower) * n / MIN_STEPS, -1) for n in range(1, MIN_STEPS))
    return {"steps": [{"load_n": f"{load:f}"} for load in dict.fromkeys((lower, *between, upper))]}


POINTS = Method(
    "tbt2211.axial_stiffness",
    _("Axial stiffness from two points"),
    "7.2.2 a",
    Points,
    from_points,
    (STIFFNESS, DEVIATION, TOLERANCE),
    version=2,
)
CURVE = Method(
    "tbt2211.axial_curve",
    _("Axial stiffness from a curve"),
    "7.2.2 b",
    Curve,
    from_curve,
    (WORST,),
    columns=(DEFLECTION, OFF_NOMINAL),
    version=2,
)
