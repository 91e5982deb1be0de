"""A repair's record, what is asked about a defect, and the adviser on the command line."""

import json

import pytest

from calculations.standards.gost34769.defects import adviser
from tests.calculations.standards.gost34769.defects.defects import (
    AT_THE_LIMITS,
    WELDED,
    advice,
    asked,
    crack,
    hole,
    judged,
    without,
)
from tests.calculations.standards.gost34769.outcomes import refused
from tests.protocols.documents import command

WELD = AT_THE_LIMITS["4.3.17.1"]
WHERE = {"kind", "place", "surface", "is_machined", "zone", "stage"}


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        *[({name: None}, "incomplete") for name in WELDED if name != "welder_stamp"],
        ({"welder_stamp": ""}, "incomplete"),
        ({"welder_stamp": "  "}, "incomplete"),
        ({"is_repaired": False}, "incomplete"),
        ({"is_heat_treated": False}, "incomplete"),
        ({"ndt_is_repeated": False}, "incomplete"),
        ({"is_in_ndt_zone": False, "ndt_is_repeated": None}, "incomplete"),
        ({"zone": "outside", "is_in_ndt_zone": False, "ndt_is_repeated": None}, "pass"),
        ({"zone": "outside"}, "incomplete"),
        ({"reworked_weld_is_sound": False}, "fail"),
        ({"weld_is_sound": False}, "incomplete"),
        ({"weld_is_sound": False, "reworked_weld_is_sound": True}, "pass"),
        ({"weld_is_sound": False, "reworked_weld_is_sound": False}, "fail"),
    ],
)
def test_a_weld_passes_only_with_its_whole_record(changes, verdict):
    assert judged(WELD | WELDED | changes).verdict == verdict


def test_a_weld_that_fails_twice_rejects_the_beam():
    failed = {"weld_is_sound": False, "reworked_weld_is_sound": False}
    assert advice(WELD | WELDED | failed) == ("reject", "5.2.3")


@pytest.mark.parametrize("clause", ["4.3.13.3", "4.3.15"])
def test_an_unsound_weld_counts_even_where_none_was_needed(clause):
    done = AT_THE_LIMITS[clause] | {"is_repaired": True, "is_in_ndt_zone": False}
    flawed = done | {"weld_is_sound": False}

    assert (judged(done).verdict, judged(flawed).verdict) == ("pass", "incomplete")
    assert judged(flawed | {"reworked_weld_is_sound": False}).verdict == "fail"


def test_a_sound_weld_does_not_save_a_defect_that_was_not_to_be_welded():
    assert judged(WELD | WELDED | {"cut_mm": 41}).verdict == "fail"


@pytest.mark.parametrize(
    ("clause", "untreated", "treatments"),
    [
        ("4.3.16.2", "incomplete", None),
        ("4.3.17.2", "incomplete", 2),
        ("4.3.18.2", "pass", None),
        ("4.3.19.2", "pass", None),
    ],
)
def test_each_kind_of_weld_needs_its_own_heat_treatment(clause, untreated, treatments):
    record = without(WELDED, "is_heat_treated") | {"is_in_ndt_zone": True}
    result = judged(AT_THE_LIMITS[clause] | record)
    assert (result.verdict, result.numbers.get("treatments_due")) == (untreated, treatments)


def test_dressing_needs_no_welder_but_its_ndt():
    dressed = AT_THE_LIMITS["4.3.15"] | {"is_repaired": True, "is_in_ndt_zone": True}

    assert judged(dressed).verdict == "incomplete"
    assert judged(dressed | {"ndt_is_repeated": True}).numbers == {"defect_count": 1}
    assert judged(dressed | {"ndt_is_repeated": True}).verdict == "pass"


def test_a_beam_waits_for_its_last_repair_and_sums_its_welds():
    result = judged(WELD | WELDED, AT_THE_LIMITS["4.3.5"], AT_THE_LIMITS["4.3.16.3"])

    assert result.verdict == "incomplete"
    assert (result.numbers["welds"], result.numbers["total_weld_cm3"]) == (2, 35)


@pytest.mark.parametrize(
    ("given", "fields"),
    [
        ({"kind": "through"}, {"kind", "place"}),
        ({"kind": "mistake"}, {"kind", "place"}),
        ({"kind": "tool_mark"}, {"kind", "place", "depth_mm", "width_mm"}),
        ({"kind": "hot_crack"}, WHERE - {"is_machined"} | {"length_mm"}),
        ({"kind": "sand_hole"}, WHERE),
        (
            {"kind": "gas_hole", "is_machined": True},
            WHERE | {"depth_mm", "cut_mm", "cut_depth_mm"},
        ),
        (
            {"kind": "gas_hole", "is_machined": False, "surface": "outer"},
            WHERE
            | {"depth_mm", "cut_mm", "cut_depth_mm", "wall_tolerance_mm", "is_alone_in_section"},
        ),
    ],
)
def test_only_what_the_mildest_remedy_needs_is_asked(given, fields):
    assert asked(given) == fields


def test_the_repairs_questions_come_one_after_another():
    done = WELD | {"is_repaired": True}

    assert asked(WELD) & set(WELDED) == {"is_repaired"}
    assert asked(done) - asked(WELD) == set(WELDED) - {"is_repaired"}
    outside = done | {"zone": "outside"}
    assert asked(outside | {"is_in_ndt_zone": True}) - asked(outside) == {"ndt_is_repeated"}
    assert asked(done | {"weld_is_sound": False}) - asked(done) == {"reworked_weld_is_sound"}


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (hole(surface="pivot"), "zone"),
        (hole(depth_mm=24), "depth_mm"),
        (hole(cut_depth_mm="3.9"), "cut_depth_mm"),
        (crack(cut_mm=29), "cut_mm"),
        (hole(weld_cm3=0), "weld_cm3"),
        ({"kind": "rust"}, "kind"),
        (hole(wall_mm=240), "wall_mm"),
        (hole(wall_tolerance_mm=20), "wall_tolerance_mm"),
        ({"kind": "inner_cavity", "circle_percent": 30, "surface": "outer"}, "surface"),
        ({"kind": "inner_cavity", "circle_percent": 30, "surface": "inner"}, "surface"),
        ({"kind": "inner_cavity", "circle_percent": 30, "is_machined": True}, "is_machined"),
    ],
)
def test_an_impossible_defect_is_refused_at_its_field(given, field):
    assert refused(adviser.METHOD, {"defects": [WELD, given]}) == [f"defects.1.{field}"]


def test_the_adviser_runs_on_the_command_line(tmp_path):
    file = tmp_path / "beam.json"
    file.write_text(json.dumps({"defects": [WELD, {"kind": "hot_crack", "length_mm": 51}]}))

    status, text = command("calc", "gost34769.defects", file)
    answer = json.loads(command("calc", "gost34769.defects", file, "--json")[1])

    assert (status, answer["verdict"]) == (0, "fail")
    assert all(part in text for part in ("Weld, and heat-treat again", "Reject", "4.3.20 а"))
    rulings = [(ruling["outcome"], ruling["clause"]) for ruling in answer["rulings"]]
    assert rulings == [("weld_and_treat_again", "4.3.17.1"), ("reject", "4.3.20 а")]
