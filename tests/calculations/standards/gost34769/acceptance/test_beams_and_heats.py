"""The sheet of every beam, each heat's steel, the batch's papers and the drawing."""

import pytest

from calculations.core.inputs import RefusedError
from calculations.presentation.wording import words
from calculations.standards.gost34769.acceptance import beam, heats, measures, papers
from calculations.standards.gost34769.drawing import Drawing
from demo.gost34769 import ANALYSIS, DESIGN, DRAWING, PROPERTIES, SEEN, SEEN_TOO, figures
from tests.calculations.standards.gost34769.outcomes import refused

SOUND = dict.fromkeys((*SEEN, *SEEN_TOO), True) | {
    "made_on": "2026-02-24",
    "assigned_life_years": 22,
    "heat_treatments": 1,
    "made_year": 26,
    "end_year": 48,
}
HEATS = {"heats": [{"name": "A"}, {"name": "B"}]}
MINIMA = {name: DRAWING[name] for name in DRAWING if name.startswith("min_")}
del MINIMA["min_mass_kg"], MINIMA["min_grain_size"]


def chemistry(**of_b):
    found = {"A": ANALYSIS, "B": ANALYSIS | of_b}
    rows = [{"heat": h, "name": name, "found": x} for h in found for name, x in found[h].items()]
    return HEATS | {"chemistry": DRAWING["chemistry"], "elements": rows}


def mechanics(**of_b):
    rows = [PROPERTIES | {"heat": "A"}, PROPERTIES | of_b | {"heat": "B"}]
    return HEATS | MINIMA | {"properties": rows}


def verdicts(result):
    return [result.verdict, *(ruling.verdict for ruling in result.rulings)]


@pytest.mark.parametrize(
    ("made_on", "years", "marks", "verdict"),
    [
        ("2026-12-31", 22, (26, 48), "pass"),
        ("2026-01-01", 32, (26, 58), "pass"),
        ("2078-06-01", 22, (78, 0), "pass"),
        ("2000-06-01", 22, (0, 22), "pass"),
        *[("2026-06-01", 22, wrong, "fail") for wrong in ((26, 47), (26, 49), (25, 48), (48, 26))],
        (None, 22, (26, 48), "incomplete"),
    ],
)
def test_the_marks_give_the_years_of_making_and_of_the_lifes_end(made_on, years, marks, verdict):
    dates = {"made_on": made_on, "assigned_life_years": years}
    result = beam.METHOD.run(SOUND | dates | {"made_year": marks[0], "end_year": marks[1]})
    assert (result.verdict, "final_faults" in result.numbers) == (verdict, verdict == "fail")


@pytest.mark.parametrize("name", [*SEEN, *SEEN_TOO, "heat_treatments"])
def test_a_beam_passes_with_no_check_blank_or_failed(name):
    failed = beam.METHOD.run(SOUND | {name: 0 if name == "heat_treatments" else False})

    assert beam.METHOD.run(SOUND | {name: None}).verdict == "incomplete"
    assert failed.verdict == (
        "incomplete" if name in ("defects_are_listed", "magnetic_test_is_done") else "fail"
    )
    assert ("final_faults" in failed.numbers) == (name in ("is_stamped", "has_inspector_stamp"))


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"is_reworked": False}, "fail"),
        ({"gates_hold": False}, "fail"),
        ({"gates_hold": None}, "incomplete"),
        ({"had_legible_marks": False}, "incomplete"),
        ({"had_legible_marks": False, "marks_were_mendable": False}, "fail"),
        ({"had_legible_marks": False, "marks_were_mendable": True}, "pass"),
    ],
)
def test_the_second_test_takes_the_whole_sheet_again(changes, verdict):
    assert beam.AGAIN.run(SOUND | {"is_reworked": True} | changes).verdict == verdict


@pytest.mark.parametrize(
    ("is_reworked", "base_mm", "verdict"),
    [(True, 1752, "pass"), (True, "1752.01", "fail"), (False, 1750, "fail")],
)
def test_reworked_sizes_are_held_to_the_drawing(is_reworked, base_mm, verdict):
    given = figures("main_sizes", row_1=base_mm) | {"limits": DRAWING["main_sizes"]}
    assert measures.SIZES_AGAIN.run(given | {"is_reworked": is_reworked}).verdict == verdict


@pytest.mark.parametrize(
    ("found", "verdict"),
    [
        ({"C": "0.17", "Mn": "1.40", "S": "0.020"}, "pass"),
        *[(one, "fail") for one in ({"C": "0.169"}, {"C": "0.251"}, {"S": "0.0201"})],
        ({"S": None}, "incomplete"),
    ],
)
def test_each_heat_has_its_own_analysis(found, verdict):
    assert verdicts(heats.CHEMISTRY.run(chemistry(**found))) == [verdict, "pass", verdict]


@pytest.mark.parametrize(
    ("name", "least"), list(zip(PROPERTIES, (300, 500, 18, 25, 25, 25), strict=True))
)
def test_each_property_and_both_impact_samples_must_reach_the_least(name, least):
    for found, verdict in ((least, "pass"), (f"{least - 1}.99", "fail"), (None, "incomplete")):
        result = heats.MECHANICS.run(mechanics(**{name: found}))
        assert verdicts(result) == [verdict, "pass", verdict]


@pytest.mark.parametrize(
    ("method", "given", "table"),
    [(heats.CHEMISTRY, chemistry(), "elements"), (heats.MECHANICS, mechanics(), "properties")],
)
def test_a_heat_is_neither_left_out_nor_entered_twice(method, given, table):
    rows = given[table]

    assert method.run(given | {"heats": [*HEATS["heats"], {"name": "C"}]}).verdict == "incomplete"
    assert refused(method, given | {table: [*rows, rows[0]]}) == [f"{table}.{len(rows)}.heat"]


def test_a_yield_strength_above_the_tensile_strength_is_refused():
    assert refused(heats.MECHANICS, mechanics(yield_mpa=2850)) == ["properties.1.yield_mpa"]


def test_a_reading_without_a_limit_is_named():
    (warning,) = heats.CHEMISTRY.run(chemistry(Cr="0.9")).warnings
    assert words(warning.text).startswith("Cr = 0.9 is not judged")


def test_a_retest_judges_every_stress_that_was_read():
    first = figures("stress_points", row_2=256)["figures"]
    given = {"limits": DRAWING["stress_points"], "first_figures": first}
    assert measures.STRESSES.run(given | figures("stress_points", row_1=None)).verdict == "pass"
    assert measures.STRESSES.run(given | figures("stress_points", row_1=256)).verdict == "fail"


@pytest.mark.parametrize("name", DESIGN)
def test_a_fault_of_design_fails_and_one_that_can_be_put_right_waits(name):
    is_final = name in ("suits_climate", "has_test_lugs", "marks_are_as_drawn")
    faulty, blank = (papers.DESIGN.run(DESIGN | {name: no}).verdict for no in (False, None))
    assert faulty == ("fail" if is_final else "incomplete")
    assert blank == ("pass" if name == "is_preserved" else "incomplete")


def test_a_batch_of_two_regimes_cannot_pass():
    given = {"regime": "Normalised", "charts": "4", "is_one_regime": False}
    assert papers.TREATMENT.run(given).verdict == "incomplete"


@pytest.mark.parametrize(
    ("made_on", "deviations"),
    [("2025-12-31", 1), ("2026-01-01", 0), ("2026-12-31", 0), ("2027-01-01", 1)],
)
def test_beams_made_outside_the_certificates_term_are_a_deviation(made_on, deviations):
    texts = ("certificate", "country", "maker_details", "issuer", "consignee", "disposal")
    days = {"made_on": made_on, "certified_from": "2026-01-01", "certified_until": "2026-12-31"}
    assert len(papers.PASSPORT.run(dict.fromkeys(texts, "x") | days).deviations) == deviations


@pytest.mark.parametrize(
    ("changes", "fields"),
    [
        ({"axle_load_kn": "230.5"}, ["static_test_load_kn", "drawn_mean_force_kn"]),
        ({"axle_load_kn": 265, "static_test_load_kn": 4400}, ["drawn_mean_force_kn"]),
        ({"axle_load_kn": 250}, ["axle_load_kn"]),
        ({"static_test_load_kn": 4029}, ["static_test_load_kn"]),
        ({"axle_load_kn": 216, "static_test_load_kn": 3499}, ["static_test_load_kn"]),
        ({"drawn_mean_force_kn": 78}, ["drawn_mean_force_kn"]),
        ({"min_yield_mpa": 501}, ["min_yield_mpa"]),
        ({"max_mass_kg": 619}, ["max_mass_kg"]),
        ({"walls": [{"name": "Top"}]}, ["walls.0.maximum"]),
        ({"chemistry": [{"name": "C", "minimum": 2, "maximum": 1}]}, ["chemistry.0.maximum"]),
    ],
)
def test_a_drawing_that_cannot_be_judged_by_is_refused(changes, fields):
    Drawing.read(DRAWING | {"static_test_load_kn": 4030})
    with pytest.raises(RefusedError) as refusal:
        Drawing.read(DRAWING | changes)
    assert [problem.field for problem in refusal.value.problems] == fields
