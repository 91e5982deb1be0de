"""The tested beams on semi-logarithmic paper, with the lines that have been found so far."""

from collections.abc import Callable, Sequence
from math import log10

from calculations.sdk import Chart, Series, _, as_decimal, say
from calculations.standards.gost34769.fields import BASE_CYCLES

STEPS = 16

Points = Sequence[tuple[float, int]]
# The amplitude in kN that goes with a number of cycles.
Curve = Callable[[float], float]


def draw(
    fractures: Points, runouts: Points, median: Curve | None, bound: Curve | None
) -> Chart | None:
    """Return the chart. Each point is an amplitude and its cycles."""
    if not (fractures or runouts):
        return None
    series = [
        Series(label=say(_("Fractured")), style="points", points=[(n, kn) for kn, n in fractures]),
        Series(label=say(_("Run-out")), style="runouts", points=[(n, kn) for kn, n in runouts]),
    ]
    first = min([BASE_CYCLES // 10, *(cycles for kn, cycles in fractures)])
    decades = log10(BASE_CYCLES / first)
    lives = [first * 10 ** (decades * step / STEPS) for step in range(STEPS + 1)]
    if median:
        points = [(life, median(life)) for life in lives]
        series.append(Series(label=say(_("Median line")), style="line", points=points))
    if bound:
        label = say(_("Survival 0.95, limit {kn} kN"), kn=as_decimal(bound(BASE_CYCLES), 1))
        points = [(life, bound(life)) for life in lives]
        series.append(Series(label=label, style="guide", points=points))
    return Chart(
        title=_("Fatigue curve"),
        x_label=_("Cycles N"),
        y_label=_("Load amplitude P, kN"),
        paper="semilog",
        series=[one for one in series if one.points],
    )
