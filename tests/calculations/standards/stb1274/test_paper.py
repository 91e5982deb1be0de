"""Weibull and logarithmic paper, measured on the drawn SVG."""

import base64
from math import log
from xml.etree import ElementTree

import numpy as np
import pytest

from calculations.presentation.charts import data_uri
from calculations.standards.gost32208 import wohler
from tests.calculations.standards.stb1274.leaf_springs import lives, run


def drawn(chart):
    return ElementTree.fromstring(base64.b64decode(data_uri(chart).partition(",")[2]))


def ticks(svg, axis):
    """Where each labelled tick stands, by its number."""
    groups = [g for g in svg.findall(".//{*}g") if g.get("id", "").startswith(f"{axis}tick")]
    return {
        float("".join(label.text.split()).replace(",", "")): float(g.find(".//{*}use").get(axis))
        for g in groups
        if (label := g.find(".//{*}text")) is not None
    }


def assert_ruled_as(places, scale):
    assert len(places) >= 3
    rates = np.diff(list(places.values())) / np.diff([scale(number) for number in places])
    assert rates == pytest.approx(rates[0], rel=1e-4)


def test_weibull_paper_is_ruled_so_that_the_distribution_is_straight():
    svg = drawn(run("life", fit="likelihood").chart)
    assert {90, 50} <= set(ticks(svg, "y"))
    assert_ruled_as(ticks(svg, "y"), lambda percent: log(-log(percent / 100)))
    assert_ruled_as(ticks(svg, "x"), log)


def test_the_guides_meet_the_chosen_line_at_the_lives():
    line = [{"cycles": 150_000, "survival": 0.9}, {"cycles": 220_000, "survival": 0.5}]
    series = run("life", fit="drawn", line=line).chart.series
    corners = [one.points[1] for one in series if one.style == "guide"]
    assert np.array(corners) == pytest.approx(np.array([(150_000, 0.9), (220_000, 0.5)]))


def test_a_fatigue_curve_is_logarithmic_in_cycles_and_counts_its_runouts():
    rows = [(220, 300_000), (220, 400_000), (190, 1_500_000), (160, 6_000_000), (160, 7_000_000)]
    results = [{"amplitude_mpa": mpa, "cycles": n, "broken": mpa > 160} for mpa, n in rows]
    curve = {"static_stress_mpa": 470, "calculated_limit_mpa": 150, "results": results}
    svg = drawn(wohler.METHOD.run(curve).chart)
    assert_ruled_as(ticks(svg, "x"), log)
    assert_ruled_as(ticks(svg, "y"), float)
    assert "×2" in [text.text for text in svg.findall(".//{*}text")]


def test_the_first_failure_alone_is_drawn_against_a_scale():
    svg = drawn(run("life", results=lives(95, unbroken=[100] * 3)).chart)
    assert ticks(svg, "x")
    assert ticks(svg, "y")
