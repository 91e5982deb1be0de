"""Which beams are measured (5.2.2, 5.2.4), and which are released."""

from collections import Counter

import pytest

from calculations.core.ledger import Ledger
from calculations.core.results import Verdict
from calculations.core.sources import CAMPAIGN
from calculations.standards.gost34769.acceptance import batch
from calculations.standards.gost34769.acceptance.programme import ACCEPTANCE
from tests.calculations.standards.gost34769.acceptance.test_beams_and_heats import (
    chemistry,
    mechanics,
)

SOUND = {"serial": "1", "heat": "A", "beams": "pass", "heat_treatments": 1}


def measured(size, *failing):
    """How many beams each step falls on, if the first beam of each of these steps fails."""
    places = {str(place): {"place": place} for place in range(1, size + 1)}
    ledger, due = Ledger({CAMPAIGN: {"batch_size": size}}, places), Counter()
    for step in (step for step in ACCEPTANCE.steps if step.key.startswith(("plate", "walls"))):
        for serial in places:
            if not ledger.waive(step, serial, is_entered=False):
                due[step.key] += 1
                fails = step.key in failing and due[step.key] == 1
                ledger.note(step, serial, {}, Verdict.FAIL if fails else Verdict.PASS)
    return due


def decided(*beams, steel=None):
    return batch.METHOD.run(chemistry() | mechanics() | (steel or {}) | {"beams": list(beams)})


@pytest.mark.parametrize(
    ("size", "plate", "walls"),
    [(1, 1, 1), (25, 1, 1), (26, 1, 2), (50, 1, 2), (51, 2, 3), (100, 2, 4), (101, 3, 5)],
)
def test_one_in_50_goes_on_the_plate_and_one_in_25_has_its_walls_measured(size, plate, walls):
    assert measured(size) == {"plate": plate, "walls": walls}


@pytest.mark.parametrize(("size", "counts"), [(2, (1, 1, 0)), (50, (1, 2, 47)), (51, (2, 4, 45))])
def test_a_failure_on_the_plate_doubles_the_sample_and_a_second_takes_every_beam(size, counts):
    steps = ("plate", "plate_doubled", "plate_every")
    once, twice = measured(size, "plate"), measured(size, "plate", "plate_doubled")

    assert tuple(once[step] for step in steps) == (*counts[:2], 0)
    assert tuple(twice[step] for step in steps) == counts
    assert (once["plate_again"], twice["plate_again"]) == (1, 2)


def test_a_thin_wall_has_all_the_other_beams_measured():
    assert measured(26, "walls") == {"plate": 1, "walls": 2, "walls_every": 24}


@pytest.mark.parametrize(
    ("changes", "outcome", "clause"),
    [
        ({}, "fit", ""),
        ({"defects": "pass", "welds": 1}, "welded", ""),
        ({"defects": "incomplete"}, "incomplete", "5.2.2"),
        ({"defects": "fail", "beams": None}, "rejected", "4.3"),
        ({"beams": None}, "incomplete", "5.2.2"),
        ({"beams": "fail"}, "incomplete", "5.2.3"),
        ({"beams": "fail", "rework": "incomplete"}, "incomplete", "5.2.2"),
        ({"beams": "fail", "rework": "pass"}, "fit", ""),
        ({"beams": "fail", "rework": "fail"}, "rejected", "5.2.3"),
        ({"beams": "fail", "rework": "pass", "final_faults": 1}, "rejected", "5.2.10"),
        *[
            row
            for step in ("plate", "plate_doubled", "plate_every")
            for row in (
                ({step: "fail"}, "incomplete", "5.2.3"),
                ({step: "fail", "plate_again": "pass"}, "fit", ""),
                ({step: "fail", "plate_again": "fail"}, "rejected", "5.2.4"),
            )
        ],
        ({"walls": "incomplete"}, "incomplete", "5.2.2"),
        ({"walls": "retest"}, "incomplete", "5.2.2"),
        ({"walls": "fail"}, "rejected", "5.2.9"),
        ({"walls_every": "fail"}, "rejected", "5.2.9"),
        ({"treatments_due": 2}, "incomplete", "4.3.17"),
        ({"treatments_due": 2, "heat_treatments": 2}, "fit", ""),
        ({"treatments_due": 2, "treatments_after_rework": 2}, "fit", ""),
        ({"heat": "C"}, "incomplete", "5.2.2"),
    ],
)
def test_a_beam_is_ruled_by_all_that_fell_on_it(changes, outcome, clause):
    (ruling,) = decided(SOUND | changes).rulings
    assert (ruling.outcome, ruling.clause) == (outcome, clause)


@pytest.mark.parametrize(
    ("steel", "clause"), [(chemistry(C="0.26"), "5.2.5"), (mechanics(yield_mpa=299), "5.2.6")]
)
def test_a_failed_heat_rejects_its_own_beams_alone(steel, clause):
    result = decided(SOUND, SOUND | {"serial": "2", "heat": "B"}, steel=steel)

    assert [(one.outcome, one.clause) for one in result.rulings] == [
        ("fit", ""),
        ("rejected", clause),
    ]
    assert (result.verdict, result.numbers) == ("pass", {"fit_beams": 1, "rejected_beams": 1})


def test_a_fault_of_design_rejects_every_beam():
    result = decided(SOUND, steel={"design": "fail"})
    assert (result.verdict, result.rulings[0].outcome) == ("fail", "rejected")


def test_a_batch_waits_for_its_last_beam_and_fails_with_none_fit():
    rejected, waiting = SOUND | {"walls": "fail"}, SOUND | {"serial": "2", "beams": None}

    assert decided(SOUND, waiting).verdict == decided(rejected, waiting).verdict == "incomplete"
    assert decided(rejected).verdict == "fail"
