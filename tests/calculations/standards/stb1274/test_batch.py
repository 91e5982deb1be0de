"""Every spring (6.2.1), the buyer's sample (6.4) and the doubled one (6.5)."""

import pytest

from tests.calculations.standards.stb1274.leaf_springs import inspected, refused_fields, run

ONE_FAILED = inspected("pass", "fail", "pass")


@pytest.mark.parametrize(
    ("batch", "leaves", "springs", "hardness", "decarburisation"),
    [
        (1, 1, 1, 1, 1),
        (2, 1, 2, 1, 2),
        (4, 10, 4, 4, 3),
        (500, 6, 5, 3, 3),
        (501, 7, 6, 5, 3),
        (500, 15, 5, 8, 3),
        (700, 10, 7, 7, 3),
        (1900, 4, 19, 8, 4),
        (10_000, 7, 100, 70, 28),
    ],
)
def test_a_sample_rounds_up_and_never_exceeds_what_there_is(
    batch, leaves, springs, hardness, decarburisation
):
    assert run("sampling", batch_size=batch, leaves_per_spring=leaves).numbers == {
        "springs": springs,
        "hardness_leaves": hardness,
        "decarburisation_leaves": decarburisation,
    }


@pytest.mark.parametrize(
    ("springs", "verdict"),
    [
        ([], "incomplete"),
        (inspected("pass", "pass", leaves=2), "incomplete"),
        (inspected("pass", "pass", "incomplete"), "incomplete"),
        (inspected("pass", "pass", "retest"), "incomplete"),
        (inspected("pass", "pass") + inspected("pass", leaves=0), "incomplete"),
        (inspected("pass", "pass", leaves=0) + inspected("pass", leaves=3), "pass"),
        (ONE_FAILED, "retest"),
        (inspected("fail", "fail", "fail"), "retest"),
        (ONE_FAILED + inspected(*["pass"] * 6, sample=2), "pass"),
        (ONE_FAILED + inspected(*["pass"] * 5, sample=2, leaves=2), "incomplete"),
        (ONE_FAILED + inspected(*["pass"] * 5, "fail", sample=2), "fail"),
        (ONE_FAILED + inspected("fail", sample=2), "fail"),
    ],
)
def test_one_failure_calls_for_a_doubled_sample_which_is_final(springs, verdict):
    result = run("batch", springs=springs)
    assert result.verdict == verdict
    assert ("fit_springs" in result.numbers) == (verdict == "pass")


def test_the_doubled_sample_takes_twice_the_leaves():
    second = inspected(*["pass"] * 5, sample=2) + inspected("pass", sample=2, leaves=0)
    result = run("batch", springs=ONE_FAILED + second)
    assert [(c.measured.number, c.minimum.number) for c in result.checks if not c.passed] == [
        (5, 6),
        (5, 6),
    ]


def test_a_small_batch_retests_all_that_is_left():
    springs = ONE_FAILED + inspected("pass", sample=2, leaves=6)
    assert run("batch", batch_size=4, springs=springs).verdict == "pass"


def test_with_nothing_left_to_retest_the_first_sample_is_final():
    assert run("batch", batch_size=3, springs=ONE_FAILED).verdict == "fail"


def test_failed_and_removed_springs_are_not_released():
    springs = ONE_FAILED + inspected(*["pass"] * 6, sample=2)
    assert run("batch", removed=4, springs=springs).numbers == {"fit_springs": 95}


def test_a_sample_of_none_cannot_accept_a_batch():
    assert refused_fields("batch", sample_size=0, springs=[]) == ["sample_size"]


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ({}, "pass"),
        ({"examined": 99}, "incomplete"),
        ({"paint": 3, "marks": 2, "removed": 3}, "pass"),
        ({"paint": 3, "marks": 2, "removed": 5}, "pass"),
        ({"paint": 3, "marks": 2, "removed": 2}, "fail"),
        ({"paint": 100, "removed": 100}, "fail"),
    ],
)
def test_every_spring_is_examined_and_the_faulty_are_taken_out(counts, verdict):
    assert run("every_spring", **counts).verdict == verdict


@pytest.mark.parametrize(
    ("counts", "field"),
    [
        ({"examined": 101}, "examined"),
        ({"examined": 10, "grease": 11}, "grease"),
        ({"paint": 3, "marks": 2, "removed": 6}, "removed"),
    ],
)
def test_counts_that_cannot_be_are_refused(counts, field):
    assert refused_fields("every_spring", **counts) == [field]
