"""The heights of one spring under its several loads, held against each other."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from statistics import linear_regression
from typing import NamedTuple

from calculations.sdk import Expectation, Near, Problem, _, say
from calculations.standards.tbt2211 import spring
from calculations.standards.tbt2211.drawing import Geometry

# Each height with the drawing's load for it, from the smallest load up.
LOADS = {
    "height_at_lower_load_mm": "lower_load_n",
    "height_mm": "reference_load_n",
    "height_at_upper_load_mm": "upper_load_n",
    "loaded_height_mm": "greatest_load_n",
}
# Each load is held within 1 % (7.2.1), so closer loads may come out in either order.
DISTINCT_LOADS = Decimal("1.02")
# How far a height may lie off the line of the others: a share of its deflection, and a margin.
OFF_LINE = {"points": 0.025, "curve": 0.15}
MARGIN_MM = 0.5
OFF_DRAWING = 0.4


class Height(NamedTuple):
    name: str
    load_n: Decimal
    measured_mm: Decimal
    nominal_mm: Decimal

    @property
    def excess_mm(self) -> Decimal:
        return self.measured_mm - self.nominal_mm


def _measured(given: Geometry) -> list[Height]:
    readings = ((name, getattr(given, load), getattr(given, name)) for name, load in LOADS.items())
    return [Height(name, n, mm, given.nominal_height_mm(n)) for name, n, mm in readings if mm]


def problems(given: Geometry) -> Iterator[Problem]:
    """Refuse a height that grows with the load. Of the two, mark the one further from nominal."""
    for light, heavy in combinations(_measured(given), 2):
        if heavy.load_n > light.load_n * DISTINCT_LOADS and heavy.measured_mm >= light.measured_mm:
            if abs(heavy.excess_mm) >= abs(light.excess_mm):
                message = _("Under the greater load the spring must be shorter than {mm} mm.")
                yield Problem(heavy.name, say(message, mm=light.measured_mm))
            else:
                message = _("Under the smaller load the spring must be taller than {mm} mm.")
                yield Problem(light.name, say(message, mm=heavy.measured_mm))
            return


def expectations(given: Geometry) -> Iterator[Expectation]:
    heights = _measured(given)

    def margin_mm(height: Height, share: float) -> float:
        return MARGIN_MM + share * float(height.load_n / given.nominal_stiffness_n_per_mm)

    if len(heights) >= 3:
        odd = min(heights, key=lambda one: _spread([h for h in heights if h is not one]))
        margin = margin_mm(odd, OFF_LINE[given.stiffness_method])
        expected = _on_line([one for one in heights if one is not odd], odd.load_n)
        yield Near(odd.name, expected, _("from the other heights"), margin=margin, clause="7.2.1")
    for one in heights:
        margin = margin_mm(one, OFF_DRAWING)
        yield Near(one.name, one.nominal_mm, spring.FROM_DRAWING, margin=margin)


def _spread(heights: Sequence[Height]) -> Decimal:
    """Return how badly these heights fit the drawing's stiffness."""
    excesses = [one.excess_mm for one in heights]
    return max(excesses) - min(excesses)


def _on_line(heights: Sequence[Height], load_n: Decimal) -> float | None:
    if heights[-1].load_n <= heights[0].load_n * DISTINCT_LOADS:
        return None
    slope, intercept = linear_regression(
        [float(one.load_n) for one in heights], [float(one.measured_mm) for one in heights]
    )
    return intercept + slope * float(load_n)
