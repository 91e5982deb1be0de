"""A programme is evaluated from its evidence alone, with no database."""

from dataclasses import replace
from types import SimpleNamespace

from calculations.core.declarations import declare
from calculations.core.entries import Computed
from calculations.core.evaluation import UNSETTLED, Evidence, Outcome, evaluate
from calculations.core.inputs import Input
from calculations.core.programmes import Programme
from calculations.core.results import Verdict
from calculations.core.sources import DRAWING, FAILURES, SPECIMEN, Each, take
from calculations.core.steps import Counts, If, Scope, Step


class Size(Input):
    limit: int = declare("Limit")
    size: int = declare("Size")


def measured(key, **options):
    method = SimpleNamespace(input=Size)
    sources = take(DRAWING, "limit")
    return Step(key, key, method, sources=sources, counts=Counts.IN_SUMMARY, **options)


COLUMNS = take(SPECIMEN, "serial") | take("again", again="verdict")
STEPS = (
    measured("first"),
    measured("again", when=If(lambda facts: bool(facts[FAILURES]["first"]))),
    Step(
        "sum",
        "",
        None,
        scope=Scope.CAMPAIGN,
        sources={"rows": Each("first", COLUMNS)},
        entry=Computed(),
    ),
)
PROGRAMME = Programme("made_up", "", None, STEPS, ())
NOTHING = Evidence(
    drawing={"limit": 10},
    batch_size=2,
    made_on=None,
    sample_size=2,
    retest_size=None,
    reference_test={},
    recordings=[],
    specimens={"A": {"sample": 1}, "B": {"sample": 1}},
    readings={},
    runs={},
)


def judge(task):
    if task.inputs is None:
        return None
    is_too_large = task.inputs.get("size", 0) > task.inputs.get("limit", 0)
    return Outcome(Verdict.FAIL if is_too_large else Verdict.PASS, {})


def with_sizes(**sizes):
    readings = {tuple(key.split("_")): {"size": size} for key, size in sizes.items()}
    return replace(NOTHING, readings=readings)


def test_nothing_entered_is_incomplete():
    found = evaluate(PROGRAMME, NOTHING, judge)
    assert found.verdict == Verdict.INCOMPLETE
    assert (found.tasks["first", "A"].sourced, found.tasks["first", "A"].inputs) == (
        {"limit": 10},
        None,
    )


def test_a_step_applies_only_when_its_condition_holds():
    assert evaluate(PROGRAMME, with_sizes(first_A=10), judge).tasks["again", "B"].is_waived
    assert not evaluate(PROGRAMME, with_sizes(first_A=11), judge).tasks["again", "B"].is_waived


def test_a_source_outweighs_a_reading_of_the_same_name():
    evidence = replace(NOTHING, readings={("first", "A"): {"size": 11, "limit": 99}})
    assert evaluate(PROGRAMME, evidence, judge).tasks["first", "A"].verdict == Verdict.FAIL


def test_a_summary_waits_for_every_step_that_fills_one_of_its_columns():
    evidence = with_sizes(first_A=11, first_B=9, again_A=9)
    rows = evaluate(PROGRAMME, evidence, judge).tasks["sum", ""].inputs["rows"]
    assert rows == [{"serial": "A", "again": "pass"}, {"serial": "B"}]

    def still_calculating(task):
        return UNSETTLED if (task.step.key, task.serial) == ("again", "A") else judge(task)

    assert evaluate(PROGRAMME, evidence, still_calculating).tasks["sum", ""].inputs is None
