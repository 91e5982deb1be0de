"""Where a step's inputs come from, and when they are there."""

import pytest

from calculations.core.ledger import Ledger
from calculations.core.results import Verdict
from calculations.core.sources import (
    DRAWING,
    REFERENCE_TEST,
    RUNS,
    SPECIMEN,
    Count,
    Each,
    Fixed,
    From,
    Mean,
    take,
)
from calculations.core.steps import Step


def step(key, **sources):
    return Step(key, key, method=None, sources=sources)


PLAN = step("plan")
RUN = step("run", **take("plan", "level"), **take(RUNS, "cycles"))
ROWS = Each("run", take(SPECIMEN, "serial", "sample") | take("run", "cycles"), needs="cycles")
CURVE = step("curve", rows=ROWS, mean=Mean("run", From("run", "stress")))


@pytest.fixture
def ledger():
    specimens = {"A": {"sample": 1}, "B": {"sample": 1}, "C": {"sample": 2}}
    return Ledger({DRAWING: {"load": "45.5", "leaves": [{}, {}]}}, specimens)


def test_inputs_come_from_the_records_under_their_own_or_another_name(ledger):
    sources = take(DRAWING, "load", nominal="load") | take(SPECIMEN, "sample")
    found = ledger.read(sources | {"leaves": Count(DRAWING, "leaves")}, "C")
    assert found == {"load": "45.5", "nominal": "45.5", "sample": 2, "leaves": 2}


def test_what_is_unknown_is_left_out_but_zero_and_no_are_kept(ledger):
    sources = take(DRAWING, "width") | take(REFERENCE_TEST, "protocol")
    fixed = {"blank": Fixed(None), "removed": Fixed(0), "seen": Fixed(False)}
    assert ledger.read(sources | fixed) == {"removed": 0, "seen": False}


def test_a_step_waits_until_the_one_before_it_is_complete(ledger):
    assert ledger.sourced(RUN, "A", {}) is None
    ledger.note(PLAN, "", {"level": 200}, Verdict.INCOMPLETE)
    assert ledger.sourced(RUN, "A", {}) is None


@pytest.mark.parametrize("verdict", [Verdict.PASS, Verdict.FAIL])
def test_a_campaigns_step_is_known_to_every_specimen(ledger, verdict):
    ledger.note(PLAN, "", {"level": 200}, verdict)
    assert ledger.sourced(RUN, "A", {"cycles": 5}) == {"level": 200, "cycles": 5}
    assert ledger.sourced(RUN, "B", {}) == {"level": 200}
    assert ledger.read(take("plan", "verdict")) == {"verdict": verdict}


def test_a_specimens_step_is_its_own(ledger):
    ledger.note(PLAN, "A", {"level": 200}, Verdict.PASS)
    assert ledger.sourced(RUN, "B", {}) is None
    assert ledger.read(take("plan", "level")) == {}


def test_a_summing_step_takes_the_results_so_far(ledger):
    assert ledger.sourced(CURVE, "", {}) is None
    assert ledger.read(CURVE.sources) == {"rows": []}
    ledger.note(RUN, "C", {"cycles": 7, "stress": "470.5"}, Verdict.INCOMPLETE)
    ledger.note(RUN, "A", {"cycles": 0, "stress": 469.5}, Verdict.INCOMPLETE)
    rows = [{"serial": "C", "sample": 2, "cycles": 7}]
    assert ledger.sourced(CURVE, "", {}) == {"rows": rows, "mean": 470}


def test_nothing_is_summed_up_while_a_result_is_on_its_way(ledger):
    ledger.note(RUN, "A", {"cycles": 7, "stress": 470}, Verdict.PASS)
    ledger.note_unsettled(RUN)
    assert ledger.sourced(CURVE, "", {}) is None
