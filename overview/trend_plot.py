"""A trend laid out for an SVG in the page itself, so that each point can be a link."""

from typing import Any

from django.utils.translation import gettext as _

from lims.localisation import local_number
from overview.trends import Trend

WIDTH, HEIGHT = 1000, 340
LEFT, RIGHT, MARGIN = 16, 230, 18
LINE_OF_TEXT = 16


def lay_out(trend: Trend) -> dict[str, Any]:
    """Lay out the plot. Coordinates are strings, because a template would localise numbers."""
    levels = [(end, "tolerance", _("Limit")) for end in trend.tolerance if end is not None]
    if trend.control:
        levels += [(end, "control", _("Control limit")) for end in trend.control.limits]
        levels.append((trend.control.mean, "mean", _("Mean")))
    numbers = [point.number for point in trend.points] + [level[0] for level in levels]
    low, span = min(numbers), max(numbers) - min(numbers)
    pitch = (WIDTH - LEFT - RIGHT) / len(trend.points)

    def y_of(number: float) -> float:
        return HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * ((number - low) / span if span else 0.5)

    dots = [
        {
            "point": point,
            "x": f"{LEFT + (n + 0.5) * pitch:.1f}",
            "y": f"{y_of(point.number):.1f}",
            "text": figure(point.number),
            "signal": trend.signals.get(point),
        }
        for n, point in enumerate(trend.points)
    ]
    lines, last_y = [], -float(LINE_OF_TEXT)
    for number, kind, name in sorted(levels, reverse=True):
        last_y = max(y_of(number), last_y + LINE_OF_TEXT)
        place = {"y": f"{y_of(number):.1f}", "text_y": f"{last_y + 4:.1f}"}
        lines.append({"kind": kind, "text": f"{name} {figure(number)}", **place})
    box = f"0 0 {WIDTH} {max(HEIGHT, last_y + MARGIN):.0f}"
    return {"dots": dots, "lines": lines, "box": box, "right": str(WIDTH - RIGHT)}


def figure(number: float) -> str:
    return local_number(float(f"{number:.5g}"))
