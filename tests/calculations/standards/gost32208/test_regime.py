from math import pi

import pytest

from tests.calculations.standards.gost32208.springs import (
    ANNEX_G,
    ANNEX_V,
    refused_fields,
    run,
    warned,
)


def static_stress(bar, outer, load):
    """Formulas (2), (3), (5) and (6)."""
    index = (outer - bar) / bar
    curvature = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    return 8e3 * curvature * load * (outer - bar) / (pi * bar**3)


def shown(result):
    return {value.name: str(value.shown) for value in result.values}


@pytest.mark.parametrize(
    ("name", "annex_v", "annex_g"),
    [
        ("mean_diameter_mm", "236.0", "171.0"),
        ("spring_index", "5.619", "6.333"),
        ("curvature_factor", "1.272", "1.238"),
        ("size_factor", "0.986", "1.042"),
        # The annexes round as they go, with π = 3.14, and so print 470 and 501.
        ("static_stress_mpa", "469.4", "500.3"),
    ],
)
def test_figures_are_shown_as_in_the_annexes(name, annex_v, annex_g):
    assert shown(run("regime", **ANNEX_V))[name] == annex_v
    assert shown(run("regime", **ANNEX_G))[name] == annex_g


@pytest.mark.parametrize(
    ("annex", "stress", "amplitude", "deflection"),
    [(ANNEX_V, 470, 197.3, 25.2), (ANNEX_G, 501, 201.1, 30.3)],
)
def test_regime_is_within_the_annexes_own_rounding(annex, stress, amplitude, deflection):
    numbers = run("regime", **annex).numbers
    assert numbers["static_stress_mpa"] == pytest.approx(stress, abs=0.75)
    assert numbers["stress_amplitude_mpa"] == pytest.approx(amplitude, abs=0.2)
    assert numbers["deflection_amplitude_mm"] == pytest.approx(deflection, abs=0.1)


@pytest.mark.parametrize(
    ("annex", "bar", "outer", "load", "deflection", "size_factor"),
    [(ANNEX_V, 42, 278, 45.5, 60, 0.986), (ANNEX_G, 27, 198, 18.27, 75.5, 1.042)],
)
def test_nothing_is_rounded_on_the_way(annex, bar, outer, load, deflection, size_factor):
    stress = static_stress(bar, outer, load)
    amplitude = (257 - 0.192 * stress) * size_factor * 1.2
    expected = {
        "static_stress_mpa": stress,
        "stress_amplitude_mpa": amplitude,
        "deflection_amplitude_mm": deflection * amplitude / stress,
        "load_amplitude_kn": load * amplitude / stress,
    }
    numbers = run("regime", **annex).numbers
    assert {name: numbers[name] for name in expected} == pytest.approx(expected, rel=1e-12)


def test_the_bar_is_added_to_an_inner_diameter():
    by_inner = run("regime", outer_diameter_mm=None, inner_diameter_mm=194)
    assert by_inner.numbers["mean_diameter_mm"] == 236
    assert by_inner.values[0].clause == "8.4 (4)"


@pytest.mark.parametrize("surface", [1.0, 1.2, 1.3, 1.4])
@pytest.mark.parametrize(("peened", "gain"), [(False, 1), (True, 1.15)])
def test_the_long_base_uses_formula_10_and_the_second_column(surface, peened, gain):
    result = run("regime", base="endurance", surface_factor=surface, shot_peened=peened)
    expected = (172 - 0.094 * static_stress(42, 278, 45.5)) * 0.979 * surface * gain
    (amplitude,) = (value for value in result.values if value.name == "stress_amplitude_mpa")
    assert amplitude.number == pytest.approx(expected, rel=1e-12)
    assert amplitude.clause == "8.7 (10)"
    assert warned(result) == []


def test_formula_7_gives_an_unpeened_spring_the_same_amplitude_and_a_warning():
    peened, plain = run("regime"), run("regime", shot_peened=False)
    assert plain.numbers == peened.numbers
    assert (warned(peened), warned(plain)) == ([], ["8.5"])


@pytest.mark.parametrize(("height", "warnings"), [("260.5", []), ("260.4", ["7.1"])])
def test_a_cycle_below_the_solid_height_is_warned_of(height, warnings):
    # (4.5 + 1.1) · 42 = 235.2 mm, and the amplitude is 25.24 mm.
    result = run("regime", static_height_mm=height, active_coils="4.5")
    assert result.numbers["solid_height_mm"] == 235.2
    assert warned(result) == warnings


@pytest.mark.parametrize(("load", "warnings"), [("24.1", []), ("24.0", ["9.1"])])
def test_an_amplitude_that_reaches_the_static_load_is_warned_of(load, warnings):
    # Formula (7) gives τa = τ1 at 247.8 MPa, which this spring has at 24.02 kN.
    assert warned(run("regime", static_load_kn=load)) == warnings


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"bar_diameter_mm": "10.99"}, "bar_diameter_mm"),
        ({"bar_diameter_mm": "52.01"}, "bar_diameter_mm"),
        ({"outer_diameter_mm": 84}, "outer_diameter_mm"),
        ({"outer_diameter_mm": None}, "outer_diameter_mm"),
        ({"inner_diameter_mm": 149}, "inner_diameter_mm"),
        ({"surface_factor": "1.1"}, "surface_factor"),
        ({"base": "forever"}, "base"),
        ({"static_load_kn": 0}, "static_load_kn"),
        ({"static_load_kn": 455}, "static_load_kn"),
        ({"static_deflection_mm": -60}, "static_deflection_mm"),
        ({"shot_peened": None}, "shot_peened"),
    ],
)
def test_an_impossible_spring_is_refused_at_its_field(changes, field):
    assert refused_fields("regime", **changes) == [field]


def test_a_coil_with_next_to_no_hole_is_refused():
    # Formula (5) divides by i − 1.
    changes = {"outer_diameter_mm": None, "inner_diameter_mm": 1e-28}
    assert refused_fields("regime", **changes) != []
