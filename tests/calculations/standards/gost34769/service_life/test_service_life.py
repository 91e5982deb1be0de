"""Annex А, against its formulas written out plainly."""

from random import Random

import pytest

from calculations.presentation.wording import words
from calculations.standards.gost34769.service_life.life import METHOD, not_asked, suggest
from tests.calculations.standards.gost32208.springs import breached, warned
from tests.calculations.standards.gost34769.outcomes import assert_answers_at_its_bounds, refused

TRACKS = {"straight": 0.65, "large_radius": 0.2, "small_radius": 0.15}
TIMES = {
    90: (0.15, 0.30, 0.35, 0.13, 0.05, 0.02),
    100: (0.05, 0.12, 0.30, 0.20, 0.15, 0.10, 0.06, 0.02),
    120: (0.03, 0.07, 0.10, 0.18, 0.15, 0.15, 0.15, 0.09, 0.06, 0.02),
}
BEAM = {
    "purpose": "actual",
    "quantity": "force_kn",
    "endurance_limit": 310,
    "slope_m": 4,
    "wagon": "gondola",
    "design_speed_km_per_h": 90,
    "suspension_deflection_mm": 52,
    "assigned_life_years": 22,
}
FORMULA = {"static_level": 580, "design_speed_km_per_h": 120}


def table(*levels):
    return [
        {"track": t, "speed_band": j, **one} for t in TRACKS for j in range(1, 7) for one in levels
    ]


DEVIATIONS = table({"deviation": 40})
SPECTRUM = table({"amplitude": 30, "probability": "0.9"}, {"amplitude": 100, "probability": "0.1"})
COUNTED = table({"amplitude": 50, "cycles_per_s": 2})
WAYS = [FORMULA, {"deviations": DEVIATIONS}, {"spectrum": SPECTRUM}, {"counted": COUNTED}]


def life(**changes):
    return METHOD.run(BEAM | changes)


def years(damage_per_s, slope=4, speed=17.0, empty=0.2):
    return (310 / 1.6) ** slope * 1e7 / (365e3 * 210 / speed * 0.9 * (1 - empty) * damage_per_s)


@pytest.mark.parametrize(("speed", "mean"), [(90, 17.0), (100, 19.2), (120, 22.4)])
@pytest.mark.parametrize(
    ("wagon", "empty"),
    [
        ("covered", 0.31),
        ("flat", 0.37),
        ("gondola", 0.2),
        ("refrigerator", 0.49),
        ("tank", 0.5),
        ("special", 0.5),
    ],
)
def test_the_calculated_loading_follows_the_tables(speed, mean, wagon, empty):
    speeds = (6.25, 13.75, 16.25, 18.75, 21.25, 23.75, 26.25, 28.75, 31.25, 33.75)
    factors = [v / 150 if v <= 15 else 0.1 + 0.0003 * (v - 15) / 0.052 for v in speeds]
    damage = 3.716224 * sum(p * (580 * k) ** 4 for p, k in zip(TIMES[speed], factors, strict=False))
    found = life(static_level=580, design_speed_km_per_h=speed, wagon=wagon).numbers
    assert found["life_years"] == pytest.approx(years(damage, 4, mean, empty))
    assert found["life_km"] == pytest.approx(found["life_years"] * 76_650)


def test_the_design_is_held_to_a_factor_of_two():
    actual, design = life(**FORMULA), life(**FORMULA, purpose="design")
    assert (actual.verdict, design.verdict) == ("pass", "fail")
    assert design.numbers["life_years"] == pytest.approx(actual.numbers["life_years"] * 0.8**4)
    assert design.numbers["safety_factor"] == pytest.approx(1.6771477)


@pytest.mark.parametrize(
    ("slope", "printed"), [(2, 1.41), (3, 1.55), (4, 1.68), (4.4, 1.73), (10, 2.28), (20, 3.01)]
)
def test_the_narrow_band_factor_is_that_of_table_a1(slope, printed):
    found = life(deviations=DEVIATIONS, slope_m=slope).numbers
    assert round(found["narrow_band_factor"], 2) == printed


@pytest.mark.parametrize(
    ("loading", "damage", "clause"),
    [
        ({"deviations": DEVIATIONS}, 8 * 40**4, "А.2 (А.4)"),
        ({"deviations": DEVIATIONS, "quantity": "stress_mpa"}, 8 * 40**4, "А.2 (А.2)"),
        ({"spectrum": SPECTRUM}, 0.9 * 30**4 + 0.1 * 100**4, "А.2 (А.3)"),
    ],
)
def test_a_measured_loading(loading, damage, clause):
    (value,) = (v for v in life(**loading, frequency_hz=3).values if v.name == "life_years")
    assert (value.number, value.clause) == (pytest.approx(years(3 * damage)), clause)


def test_a_measured_loading_without_its_frequency_is_a_deviation():
    assert [check.clause for check in life(spectrum=SPECTRUM).deviations] == ["А.4"]
    assert not life(spectrum=SPECTRUM, purpose="design").deviations


@pytest.mark.parametrize("seed", range(10))
def test_each_counted_cell_keeps_its_own_rate(seed):
    random = Random(seed)
    slope = random.uniform(2, 9)
    rows = [
        row | {"amplitude": random.uniform(5, 150), "cycles_per_s": random.uniform(0.01, 3)}
        for row in table({}, {}, {})
    ]
    rates = [TRACKS[r["track"]] * TIMES[90][r["speed_band"] - 1] * r["cycles_per_s"] for r in rows]
    damages = [rate * row["amplitude"] ** slope for rate, row in zip(rates, rows, strict=True)]
    result = life(counted=rows, slope_m=slope, frequency_hz=99)
    found = result.numbers
    assert found["life_years"] == pytest.approx(years(sum(damages), slope))
    assert found["frequency_hz"] == pytest.approx(sum(rates))
    assert found["straight_damage_percent"] == pytest.approx(100 * sum(damages[:18]) / sum(damages))
    assert sum(y for one in result.chart.series for x, y in one.points) == pytest.approx(100)


def test_the_worst_band_is_named():
    found = life(counted=COUNTED).numbers
    assert (found["worst_speed_band"], found["worst_speed_km_per_h"]) == (3, 58.5)
    assert found["worst_band_damage_percent"] == pytest.approx(35)


@pytest.mark.parametrize(("assigned", "verdict"), [("100", "pass"), ("100.000001", "fail")])
def test_a_life_may_equal_the_assigned_one(assigned, verdict):
    # 3.65·10⁶ s a year at 1 Hz, and (584 / 1.6 / 10)·10⁷ cycles to live.
    result = life(
        counted=table({"amplitude": 10, "cycles_per_s": 1}),
        endurance_limit=584,
        slope_m=1,
        daily_run_km=170,
        load_use_factor=1,
        empty_run_factor=0,
        assigned_life_years=assigned,
    )
    assert (result.numbers["life_years"], result.verdict) == (100, verdict)
    assert warned(result) == ["А.2"] * 3 + ["6.17"]
    assert [check.field for check in result.deviations] == ["daily_run_km"]


@pytest.mark.parametrize(("assigned", "verdict"), [(22, "pass"), ("21.99", "fail")])
def test_the_assigned_life_is_at_least_22_years(assigned, verdict):
    assert life(**FORMULA, assigned_life_years=assigned).verdict == verdict


@pytest.mark.parametrize(
    ("loading", "named"),
    [
        ({"deviations": DEVIATIONS[:-1]}, "Tight curves, 81–90 km/h"),
        ({"deviations": DEVIATIONS[6:]}, "Straight track"),
        (
            {"deviations": [DEVIATIONS[0] | {"deviation": 0}, *DEVIATIONS[1:]]},
            "Straight track, 0–45 km/h",
        ),
        (
            {"counted": [*COUNTED[:-1], COUNTED[-1] | {"cycles_per_s": 0}]},
            "Tight curves, 81–90 km/h",
        ),
        (
            {"spectrum": [*SPECTRUM[:-2], SPECTRUM[-1] | {"amplitude": 0, "probability": 1}]},
            "Tight curves, 81–90 km/h",
        ),
    ],
)
def test_a_cell_without_loading_is_named(loading, named):
    result = life(**loading)
    assert (result.verdict, result.numbers) == ("incomplete", {})
    assert breached(result) == [f"{named}: an amplitude above zero"]


def test_a_band_above_the_design_speed_is_left_out_with_a_warning():
    result = life(counted=[*COUNTED, COUNTED[0] | {"speed_band": 7}])
    assert result.numbers == life(counted=COUNTED).numbers
    assert words(result.warnings[0].text).startswith("90–99 km/h")


@pytest.mark.parametrize("way", ["deviations", "spectrum", "records"])
def test_a_named_way_uses_no_other(way):
    assert life(loading=way, static_level=580).verdict == "incomplete"
    result = life(**FORMULA, loading="formula", spectrum=SPECTRUM[1:])
    assert result.numbers == life(**FORMULA).numbers
    assert [doubt.field for doubt in result.doubts] == ["spectrum"]


@pytest.mark.parametrize("loading", WAYS[1:])
@pytest.mark.parametrize(("static_kn", "verdict"), [(580, "pass"), (790, "fail")])
def test_a_measured_loading_must_also_reach_the_factor_by_formula_a14(loading, static_kn, verdict):
    speeds = (6.25, 13.75, 16.25, 18.75, 21.25, 23.75)
    factors = [v / 150 if v <= 15 else 0.1 + 0.0003 * (v - 15) / 0.052 for v in speeds]
    damage = sum(p * (static_kn * k) ** 4 for p, k in zip(TIMES[90], factors, strict=True))
    expected = 250 / 310 * 1.6 * (years(3.716224 * damage) / 22) ** (1 / 4)

    result = life(**loading, endurance_limit=250, static_level=static_kn)
    alone = life(**loading, endurance_limit=250)

    assert result.numbers["formula_safety_factor"] == pytest.approx(expected)
    assert result.numbers["safety_factor"] == alone.numbers["safety_factor"]
    assert (result.verdict, alone.verdict, warned(alone)) == (verdict, "pass", ["6.17"])
    assert life(**loading, needs_static_level=True).verdict == "incomplete"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({}, "static_level"),
        ({"spectrum": SPECTRUM, "counted": COUNTED}, "counted"),
        ({"deviations": [*DEVIATIONS, DEVIATIONS[0]]}, "deviations.18.speed_band"),
        ({"spectrum": SPECTRUM[:-1]}, "spectrum.34.probability"),
        (
            {"spectrum": table({"amplitude": 9, "probability": "0.999"})[:1]},
            "spectrum.0.probability",
        ),
        (
            {"spectrum": table({"amplitude": 9, "probability": "0.51"})[:1] * 2},
            "spectrum.1.probability",
        ),
        ({"static_level": "0.000001", "slope_m": 30}, "endurance_limit"),
    ],
)
def test_impossible_loading_is_refused(changes, field):
    assert refused(METHOD, BEAM | changes) == [field]


def test_probabilities_may_be_rounded():
    assert life(spectrum=table(*[{"amplitude": 50, "probability": "0.33"}] * 3)).verdict == "pass"


def test_the_form_follows_the_way():
    assert not_asked({"loading": "formula"}) == {"deviations", "spectrum"}
    assert not_asked({"loading": "spectrum"}) == {"deviations"}
    assert not_asked({"loading": "records"}) == {
        "frequency_hz",
        "deviations",
        "spectrum",
    }
    assert suggest(BEAM | {"loading": "deviations"}) == {"deviations": table({})}
    assert suggest(BEAM | {"loading": "records"}) == {}


@pytest.mark.parametrize("loading", WAYS)
def test_extreme_input_is_answered_or_refused(loading):
    assert_answers_at_its_bounds(METHOD, BEAM | loading, times=40)
