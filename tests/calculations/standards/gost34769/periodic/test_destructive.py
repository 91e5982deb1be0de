import pytest

from calculations.core.inputs import RefusedError
from calculations.standards.gost34769.fatigue import regime
from calculations.standards.gost34769.periodic import destructive, retest
from tests.calculations.standards.gost34769.outcomes import refused


@pytest.mark.parametrize(
    ("axle_kn", "drawn_kn", "least_kn"),
    [
        ("216", None, 3500),
        ("245", None, 4030),
        ("245", 4200, 4200),
        ("245", 3000, 4030),
        ("230.5", 3800, 3800),
        ("265", 4400, 4400),
    ],
)
def test_a_beam_must_bear_the_load_of_table_1_or_of_its_drawing(axle_kn, drawn_kn, least_kn):
    def verdict(load_kn, gave_way):
        rating = {"axle_load_kn": axle_kn, "static_test_load_kn": drawn_kn}
        return destructive.LOAD.run(rating | {"load_kn": load_kn, "gave_way": gave_way}).verdict

    assert verdict(least_kn, False) == verdict(least_kn, True) == "pass"
    assert verdict(least_kn - 1, True) == "fail"
    assert verdict(least_kn - 1, False) == "incomplete"


@pytest.mark.parametrize("axle_kn", ["230.5", "265"])
def test_an_axle_outside_the_tables_takes_its_forces_from_the_drawing_alone(axle_kn):
    with pytest.raises(RefusedError):
        destructive.LOAD.run({"axle_load_kn": axle_kn, "load_kn": 5000, "gave_way": False})
    offered = regime.suggest({"axle_load_kn": axle_kn, "drawn_mean_force_kn": 720})
    assert offered == {"static_load_kn": 720}


def test_a_fin_a_wrong_structure_or_a_flawed_weld_fails_whatever_the_figures():
    grain = {"min_grain_size": 8, "grain_size": 9, "structure": "Coarse"}
    weld = {"place": "Rib", "pore_mm": 0}
    results = (
        destructive.SECTIONS.run({"cavity_percent": 0, "inner_faces_hold": False}),
        destructive.MICROSTRUCTURE.run(grain | {"structure_holds": False}),
        destructive.WELDS.run({"sections": [weld | {"is_sound": s} for s in (True, False)]}),
    )
    assert [result.verdict for result in results] == ["fail"] * 3


@pytest.mark.parametrize(
    ("first", "drawn", "second", "verdict"),
    [
        ("pass", None, [], "pass"),
        ("incomplete", None, [], "incomplete"),
        ("fail", None, [], "retest"),
        ("fail", 0, [], "fail"),
        ("fail", 2, ["pass", "incomplete"], "incomplete"),
        ("fail", 2, ["pass", "pass"], "pass"),
        ("fail", 2, ["fail"], "fail"),
        ("fail", None, ["fail"], "fail"),
        ("pass", 2, ["fail", "pass"], "fail"),
    ],
)
def test_one_beam_decides_or_else_the_doubled_sample(first, drawn, second, verdict):
    samples = {"first": [{"verdict": first}], "second": [{"verdict": one} for one in second]}
    assert retest.METHOD.run(samples | {"retest_size": drawn}).verdict == verdict


def test_the_216_kn_axle_is_offered_its_own_row_of_annex_b():
    places = [{}, *({"place": place} for place in range(1, 9))]
    offered = [regime.suggest({"axle_load_kn": "216"} | place) for place in places]
    assert {forces["static_load_kn"] for forces in offered} == {687}
    amplitudes = [forces["load_amplitude_kn"] for forces in offered]
    assert amplitudes == [432, 412, 392, 373, 353, 334, 314, 294, 412]


@pytest.mark.parametrize(
    ("rating", "least_kn"),
    [
        ({"axle_load_kn": "245"}, 765),
        ({"axle_load_kn": "245", "drawn_mean_force_kn": 700}, 765),
        ({"axle_load_kn": "245", "drawn_mean_force_kn": 800}, 800),
        ({"axle_load_kn": "230.5"}, 687),
    ],
)
def test_a_lower_mean_force_proves_nothing(rating, least_kn):
    def verdict(mean_kn):
        forces = {"static_load_kn": mean_kn, "load_amplitude_kn": 451}
        return regime.LEVEL.run(rating | forces).verdict

    assert (verdict(least_kn), verdict(least_kn - 1)) == ("pass", "incomplete")


@pytest.mark.parametrize(("axle_kn", "drawn_kn"), [("265", 440), ("265", 4029), ("230.5", 3499)])
def test_a_drawing_cannot_ask_less_than_the_table_asks_of_a_lighter_axle(axle_kn, drawn_kn):
    given = {"axle_load_kn": axle_kn, "static_test_load_kn": drawn_kn}
    given |= {"load_kn": 4100, "gave_way": True}
    assert refused(destructive.LOAD, given) == ["static_test_load_kn"]


@pytest.mark.parametrize(
    ("percent", "is_closed", "verdict"),
    [(0, None, "pass"), (20, True, "pass"), (20, None, "incomplete"), (20, False, "fail")],
)
def test_only_a_cavity_that_reaches_no_surface_may_stay(percent, is_closed, verdict):
    given = {"cavity_percent": percent, "cavities_are_closed": is_closed, "inner_faces_hold": True}
    assert destructive.SECTIONS.run(given).verdict == verdict


@pytest.mark.parametrize(
    ("set_kn", "verdict", "deviations", "milder"),
    [(392, "pass", 0, None), ("391.9", "incomplete", 0, 1), ("408.1", "pass", 1, None)],
)
def test_a_rig_may_be_set_2_percent_off(set_kn, verdict, deviations, milder):
    forces = {"static_load_kn": 765, "load_amplitude_kn": 400}
    run = {"target_cycles": 10, "cycles": 10, "broken": False}
    settings = [forces | {"load_amplitude_kn": set_kn}]
    result = regime.RUN.run(forces | run | {"settings": settings})
    assert (result.verdict, len(result.deviations)) == (verdict, deviations)
    assert result.numbers.get("milder_runs") == milder
    assert result.numbers["set_amplitude_kn"] == float(set_kn)
