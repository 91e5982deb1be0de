"""What holds for any defect, tried on seeded variations of those that lie on the limits."""

from decimal import Decimal
from random import Random

import pytest

from calculations.core.declarations import fields_of
from calculations.standards.gost34769.defects.defect import Defect
from tests.calculations.standards.gost34769.defects.defects import (
    AT_THE_LIMITS,
    PLACE,
    advice,
    asked,
    judged,
)

FIELDS = fields_of(Defect)
SEVERITY = ["allowed", "dress", "weld", "weld_before_treatment", "weld_and_treat_again", "reject"]
FIGURES = [name for name, field in FIELDS.items() if field.type is Decimal]
SIZES = [name for name in FIGURES if name not in ("wall_mm", "wall_tolerance_mm", "distance_mm")]


def possible(given):
    depth = min(given["depth_mm"], given["wall_mm"] - 1)
    is_inner = given["kind"] == "inner_cavity"
    return given | {
        "surface": None if is_inner else given["surface"],
        "is_machined": given["is_machined"] and not is_inner,
        "wall_tolerance_mm": min(given["wall_tolerance_mm"], given["wall_mm"] / 4),
        "zone": "b" if (given["surface"], given["zone"]) == ("pivot", "outside") else given["zone"],
        "depth_mm": depth,
        "cut_mm": max(given["cut_mm"], given["length_mm"]),
        "cut_depth_mm": max(given["cut_depth_mm"], depth),
    }


def variations(clause, count=6):
    """Each has an answer to every question."""
    random, usual = Random(clause), AT_THE_LIMITS[clause]
    for _ in range(count):
        given = {"place": "Rib", "welder_stamp": "W-4"}
        for name, field in FIELDS.items():
            if name in FIGURES:
                factor = Decimal(random.choice(["0.5", "1", "1", "1", "1.1"]))
                given[name] = Decimal((PLACE | usual).get(name, 2)) * factor
            elif name in usual and random.random() < 0.8:
                given[name] = usual[name]
            elif name not in given:
                options = [key for key in field.choices or (True, False) if key != "mistake"]
                given[name] = random.choice(options)
        sound_weld = dict.fromkeys(("weld_is_sound", "reworked_weld_is_sound"), True)
        is_welded = (
            advice(possible(given) | sound_weld)[0].startswith("weld") and given["is_repaired"]
        )
        yield possible(given if is_welded and not given["weld_is_sound"] else given | sound_weld)


@pytest.mark.parametrize("clause", AT_THE_LIMITS)
def test_answering_just_what_is_asked_ends_in_the_decision_that_all_the_facts_give(clause):
    for facts in variations(clause):
        told = {"kind": facts["kind"]}
        while unanswered := asked(told) - set(told):
            told |= {name: facts[name] for name in unanswered}

        assert advice(told)[0] == advice(facts)[0] != "undecided"
        assert judged(told).verdict == judged(facts).verdict


@pytest.mark.parametrize("clause", AT_THE_LIMITS)
def test_dropping_the_answers_that_are_not_asked_changes_no_decision(clause):
    whole, kept = list(variations(clause)), []
    for facts in whole:
        kept.append({name: facts[name] for name in asked(*kept, facts)})

    def decisions(result):
        return [(one.outcome, one.clause, one.verdict) for one in result.rulings], result.allowances

    assert decisions(judged(*kept)) == decisions(judged(*whole))


@pytest.mark.parametrize("clause", AT_THE_LIMITS)
def test_a_larger_defect_never_gets_a_milder_remedy(clause):
    """But for the welds that the standard itself keeps for defects deeper than 3 mm."""
    random = Random(clause)
    for varied in variations(clause):
        smaller = varied | {"is_repaired": None}
        grown = {name: smaller[name] * Decimal("1.2") for name in random.sample(SIZES, 4)}
        before, (after, cited) = advice(smaller)[0], advice(possible(smaller | grown))

        if not (smaller["depth_mm"] <= 3 and cited in ("4.3.16.1", "4.3.19.2")):
            assert SEVERITY.index(after) >= SEVERITY.index(before)
