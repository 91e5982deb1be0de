"""Charts as SVG, in black and white: the same picture on the screen and in a protocol."""

import base64
import warnings
from functools import lru_cache
from io import BytesIO
from math import degrees, log10, radians
from threading import Lock
from typing import TYPE_CHECKING, Any

from django.core import signing
from django.urls import reverse
from django.utils.translation import get_language

from calculations.core.results import Chart
from calculations.presentation.wording import words
from calculations.statistics.weibull import ordinate
from lims.localisation import local_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKS = {"color": "black", "linestyle": "none", "marker": "o", "markersize": 4.5}
STYLES: dict[str, dict[str, Any]] = {
    "measured": {"color": "black", "linewidth": 1.3, "marker": "o", "markersize": 4},
    "returning": {**_MARKS, "linestyle": "-", "linewidth": 0.8, "markerfacecolor": "white"},
    "points": {**_MARKS, "zorder": 3},
    "runouts": {**_MARKS, "markerfacecolor": "white", "zorder": 3},
    "line": {"color": "black", "linewidth": 1.3},
    "guide": {"color": "0.3", "linewidth": 1, "linestyle": (0, (4, 3))},
    "bound": {"color": "0.3", "linewidth": 1, "linestyle": (0, (1, 2))},
}
SETTINGS: Any = {
    "font.size": 9.5,
    # Text stays text: it is lighter than outlines, can be searched, and may be in any script.
    "svg.fonttype": "none",
    "font.sans-serif": ["Liberation Sans", "Arial", "DejaVu Sans"],
    "svg.hashsalt": "ressora",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
LONGEST_ADDRESS = 3500
SURVIVALS_PERCENT = (99.9, 99, 98, 95, 90, 80, 70, 50, 30, 10, 1)

# Matplotlib's settings and font cache belong to the whole process.
_drawing = Lock()


def data_uri(chart: Chart) -> str:
    svg = _draw(chart.model_dump_json(), get_language())
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def address(chart: Chart) -> str:
    """Return a URL that draws the chart, so that a live verdict does not wait for drawing."""
    signed = signing.Signer(salt=__name__).sign_object(chart.model_dump_json(), compress=True)
    if len(signed) > LONGEST_ADDRESS:
        return data_uri(chart)
    return reverse("calculations:chart", args=[signed], query={"language": get_language()})


def svg_at(signed: str) -> bytes:
    return _draw(signing.Signer(salt=__name__).unsign_object(signed), get_language())


@lru_cache(maxsize=128)
def _draw(description: str, language: str) -> bytes:
    # Imported here, since it takes longer to load than most commands take to run.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    chart = Chart.model_validate_json(description)
    size_inches, rule, legend_place = PAPERS[chart.paper]
    is_polar = chart.paper == "polar"
    with _drawing, rc_context(SETTINGS), warnings.catch_warnings():
        # Its fonts only measure the text. The reader's fonts draw it.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = Figure(figsize=size_inches)
        left, bottom = 0.66 / size_inches[0], 0.47 / size_inches[1]
        box = (0.1, 0.24, 0.8, 0.68) if is_polar else (left, bottom, 0.965 - left, 0.97 - bottom)
        axes = figure.add_axes(box, polar=is_polar)
        _plot(axes, chart)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda tick, position: local_number(float(tick)))
        rule(axes)
        axes.set(xlabel=words(chart.x_label), ylabel=words(chart.y_label))
        axes.grid(color="0.88", linewidth=0.6, which="both")
        (figure if is_polar else axes).legend(loc=legend_place, framealpha=1, edgecolor="none")
        svg = BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _plot(axes: "Axes", chart: Chart) -> None:
    for series in chart.series:
        xs = [radians(x) if chart.paper == "polar" else x for x, y in series.points]
        ys = [ordinate(y) if chart.paper == "weibull" else y for x, y in series.points]
        axes.plot(xs, ys, label=words(series.label), clip_on=False, **STYLES[series.style])
        for point in dict.fromkeys(series.points) if series.style == "runouts" else ():
            arrow = {"arrowstyle": "<|-", "color": "black", "linewidth": 0.9, "shrinkB": 3}
            axes.annotate("", point, (20, 10), textcoords="offset points", arrowprops=arrow)
            # Run-outs of one level share a point, so their arrow says how many they are.
            if (count := series.points.count(point)) > 1:
                axes.annotate(f"×{count}", point, (20, 7), textcoords="offset points")


def _rule_plain(axes: "Axes") -> None:
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)


def _rule_semilog(axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.set_xscale("log")
    low, high = axes.get_xlim()
    decades = log10(high / low)
    labelled = (1,) if decades > 2.3 else (1, 2, 5) if decades > 0.6 else range(1, 10)
    axes.xaxis.set_major_locator(LogLocator(subs=tuple(labelled), numticks=7))
    axes.xaxis.set_major_formatter(lambda tick, position: local_number(float(tick)))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _rule_weibull(axes: "Axes") -> None:
    _rule_semilog(axes)
    low, high = axes.get_ylim()
    # The first few failures may all lie between two rules.
    low, high = axes.set_ylim(min(low, ordinate(0.95)), max(high, ordinate(0.3)))
    ticks = {ordinate(percent / 100): local_number(percent) for percent in SURVIVALS_PERCENT}
    shown = [height for height in ticks if low <= height <= high]
    axes.set_yticks(shown, [ticks[height] for height in shown])


def _rule_polar(axes: Any) -> None:
    """As a compass: zero at the top, and clockwise."""
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_ylim(bottom=0)
    axes.set_rlabel_position(160)
    axes.yaxis.get_major_locator().base.set_params(nbins=4)
    axes.set_thetagrids(range(0, 360, 30))
    axes.xaxis.set_major_formatter(lambda tick, position: f"{degrees(tick):.0f}°")


# The size in inches, the ruling of the axes, and the corner that the data leaves free.
PAPERS: dict[str, Any] = {
    "plain": ((4.6, 3.1), _rule_plain, "upper left"),
    "semilog": ((6.0, 3.7), _rule_semilog, "upper right"),
    "polar": ((4.0, 4.3), _rule_polar, "lower center"),
    "weibull": ((6.0, 4.2), _rule_weibull, "upper left"),
}
