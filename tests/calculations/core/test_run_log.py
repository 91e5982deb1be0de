import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.presentation.wording import words
from tests.calculations.core.logs import START, entry, log

PAUSE = entry("pause", 1, 18_000)
FIRST_BREAKS = entry("fracture", 1, 18_000, specimen="first")
SECOND_BREAKS = entry("fracture", 2, 36_000, specimen="second")
WHOLE_RUN = [
    START,
    PAUSE,
    entry("resume", 3, 18_000, hz=10),
    entry("reading", 4, 54_000),
    entry("fracture", 5, 90_000, specimen="first"),
    entry("end", 5, 90_000),
]


def problems(*entries):
    return [(problem.field, words(problem.message)) for problem in log(*entries).problems()]


@given(st.permutations(WHOLE_RUN))
def test_past_entries_may_be_entered_in_any_order(entries):
    assert log(*entries).entries == WHOLE_RUN
    assert problems(*entries) == []


@pytest.mark.parametrize(
    ("entries", "field", "complaint"),
    [
        ([entry("reading", 1, 0)], "at", "starts once"),
        ([START, entry("reading", -1, 0)], "at", "starts once"),
        ([START, entry("start", 1, 0)], "at", "starts once"),
        ([START, entry("end", 1, 100), entry("reading", 2, 100)], "at", "follow the end"),
        ([START, FIRST_BREAKS, SECOND_BREAKS, entry("reading", 3, 36_000)], "at", "follow the end"),
        ([START, PAUSE, entry("pause", 2, 18_000)], "at", "already paused"),
        ([START, entry("resume", 1, 100)], "at", "not paused"),
        ([START, FIRST_BREAKS, FIRST_BREAKS], "specimen", "already broken"),
        ([START, entry("reading", 1, 100), entry("reading", 2, 99)], "counter", "go back"),
        ([START, PAUSE, entry("reading", 0.5, 9000), entry("end", 2, 0)], "counter", "go back"),
        ([START, PAUSE, entry("resume", 2, 18_001)], "counter", "during a pause"),
    ],
)
def test_a_log_that_cannot_be_true_is_refused(entries, field, complaint):
    ((found_at, message),) = problems(*entries)
    assert found_at == field
    assert complaint in message


def test_the_counter_may_outrun_the_frequency_by_a_minute_and_one_per_cent_only():
    # 5 Hz · 1.01 · 3660 s
    assert problems(START, entry("reading", 1, 18_483)) == []
    ((field, message),) = problems(START, entry("reading", 1, 18_484))
    assert field == "counter"
    assert "at 5 Hz it reaches 18\N{NO-BREAK SPACE}483 at most" in message


def test_many_readings_do_not_add_their_allowances_up():
    # Ten cycles a second, a reading every minute: each alone is within the minute's allowance.
    readings = [entry("reading", minute / 60, 600 * minute) for minute in range(1, 11)]
    assert problems(START, readings[0]) == []
    assert {field for field, _ in problems(START, *readings)} == {"counter"}


def test_a_slow_stretch_does_not_pay_for_a_later_fast_one():
    found = problems(START, entry("reading", 10, 1000), entry("reading", 11, 30_000))
    assert [field for field, _ in found] == ["counter"]


@pytest.mark.parametrize(("hz", "is_possible"), [(10, True), (5, False)])
def test_after_a_pause_the_new_frequency_counts_and_the_pause_does_not(hz, is_possible):
    entries = START, PAUSE, entry("resume", 9, 18_000, hz=hz), entry("reading", 10, 54_000)
    assert (problems(*entries) == []) is is_possible


def test_a_counter_need_not_start_at_zero():
    run = log(entry("start", 0, 7_000_000), entry("reading", 1, 7_018_000))
    assert (run.cycles, list(run.problems())) == (18_000, [])


@pytest.mark.parametrize(
    ("entries", "paused", "ended"),
    [
        ([], False, False),
        ([PAUSE], True, False),
        ([PAUSE, entry("reading", 2, 18_000)], True, False),
        ([PAUSE, entry("resume", 1, 18_000)], False, False),
        ([PAUSE, entry("end", 2, 18_000)], False, True),
        ([FIRST_BREAKS], False, False),
        ([FIRST_BREAKS, SECOND_BREAKS], False, True),
    ],
)
def test_a_run_ends_by_its_entry_or_with_its_last_spring(entries, paused, ended):
    run = log(START, *entries)
    assert (run.is_paused, run.has_ended) == (paused, ended)
