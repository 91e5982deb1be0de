from decimal import Decimal

import numpy as np
import pytest

from calculations.core.declarations import fields_of
from calculations.importing.curves import loading_steps, loop
from calculations.registry import methods
from lims.tables.curves import Curve


def recorded(*turns_kn, noise=0.0, zero_mm=0.0, friction=0.0):
    """A spring of 2 mm/kN, driven through these loads. Friction opens its loop."""
    load = np.interp(
        np.linspace(0, len(turns_kn) - 1, 400 * len(turns_kn) - 399), range(len(turns_kn)), turns_kn
    )
    lag = np.where(
        np.diff(load, prepend=0) < 0, friction * np.minimum(load, max(turns_kn) - load), 0
    )
    jitter = np.random.default_rng(1).normal(0, noise, (2, len(load)))
    channels = load + jitter[0], 2 * load + lag + zero_mm + jitter[1]
    return Curve("", 1, *([Decimal(f"{x:.5f}") for x in channel] for channel in channels))


def kn(*loads):
    return [Decimal(load) for load in loads]


def table(key):
    return fields_of(methods()[key].input)["steps"]


def test_steps_are_read_off_the_loading_branch_from_the_chosen_zero():
    picked = loading_steps(recorded(0, 80, 0, zero_mm=7, friction=0.2), kn(15, 45), Decimal(7))
    assert picked.rows(table("gost32208.tarring"), Decimal(400)) == [
        {"load_kn": "15", "height_mm": "370"},
        {"load_kn": "45", "height_mm": "310"},
    ]
    assert picked.rows(table("tbt2211.axial_curve"), Decimal(400))[0]["load_n"] == "15000"


def test_the_last_loading_that_covers_the_loads_is_used():
    picked = loading_steps(recorded(0, 100, 0, 80, 40, 80, 0, 30, 0), kn(20, 80))
    assert picked.cycle == (800, 1200, 1600)


def test_noise_and_holds_do_not_bias_the_steps():
    curve = recorded(0, 0, 20, 20, 40, 40, 81, 81, 0, noise=0.1)
    picked = loading_steps(curve, kn(10, 20, 40, 80))
    assert [float(mm) for _kn, mm in picked.points] == pytest.approx([20, 40, 80, 160], abs=0.3)


def test_nothing_is_extrapolated():
    picked = loading_steps(recorded(10, 79.5, 10), kn(5, 40, 80, 90))
    assert picked.points == [(40, 80), (Decimal("79.5"), 159)]
    assert picked.missed_kn == [5, 90]


def test_a_load_that_never_rises_gives_no_points():
    assert not loading_steps(recorded(5, 5), kn(5)).points
    assert not loop(recorded(5, 0), Decimal(1)).points


def test_a_loop_has_both_branches_of_the_last_full_cycle():
    picked = loop(recorded(0, 10, 0, 10, 0, 10, friction=0.5), Decimal(4))
    assert picked.points == [(4, 8), (8, 16), (10, 20), (8, 17), (4, 10), (0, 0)]
    assert picked.cycle == (800, 1200, 1600)


def test_a_noisy_loop_is_accepted_by_its_method():
    curve = recorded(0, 60, 0, 48.5, 48.5, 0, 0, noise=0.05)
    picked = loop(curve, Decimal(6), reach_kn=Decimal(48))
    steps = picked.rows(table("stb1274.characteristic"))
    result = methods()["stb1274.characteristic"].run({"static_load_dan": 3000, "steps": steps})
    assert result.verdict == "pass"
    assert result.numbers["stiffness_dan_per_cm"] == pytest.approx(500, rel=0.01)
