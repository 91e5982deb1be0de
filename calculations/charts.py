"""Charts as SVG, in black and white: the same picture on the screen and in a protocol."""

import base64
from functools import lru_cache
from io import BytesIO
from threading import Lock
from typing import Any

from django.utils.translation import get_language

from calculations.core.results import Chart
from calculations.wording import words
from lims.localisation import local_number

SIZE_INCHES = (4.6, 3.1)
STYLES: dict[str, dict[str, Any]] = {
    "measured": {"color": "black", "linewidth": 1.3, "marker": "o", "markersize": 4},
    "guide": {"color": "0.3", "linewidth": 1, "linestyle": (0, (4, 3))},
}
SETTINGS: Any = {
    "font.size": 9,
    "svg.hashsalt": "ressora",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}

# Matplotlib's settings and font cache belong to the whole process.
_drawing = Lock()


def data_uri(chart: Chart) -> str:
    svg = _draw(chart.model_dump_json(), get_language())
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


@lru_cache(maxsize=128)
def _draw(description: str, language: str) -> bytes:
    # Imported here, since it takes longer to load than most commands take to run.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    chart = Chart.model_validate_json(description)
    with _drawing, rc_context(SETTINGS):
        figure = Figure(figsize=SIZE_INCHES)
        axes = figure.add_axes((0.125, 0.15, 0.85, 0.82))
        for series in chart.series:
            xs, ys = zip(*series.points, strict=True)
            axes.plot(xs, ys, label=words(series.label), clip_on=False, **STYLES[series.style])
        axes.set(xlabel=words(chart.x_label), ylabel=words(chart.y_label))
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=0)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda tick, position: local_number(float(tick)))
        axes.grid(color="0.88", linewidth=0.6)
        axes.legend(loc="upper left", framealpha=1, edgecolor="none")
        svg = BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
