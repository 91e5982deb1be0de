from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from calculations.core.runlog import Entry, Kind, Log, exposure
from tests.calculations.core.logs import START, entry, log

HOUR_S = 3600


def standstills_h(*logs):
    seen = exposure(logs, "first")
    return seen["longest_pause_s"] / HOUR_S, seen["longest_unlogged_s"] / HOUR_S


def test_a_spring_sees_nothing_after_its_own_fracture():
    run = log(
        START,
        entry("fracture", 1, 18_000, specimen="first"),
        entry("pause", 1, 18_000),
        entry("resume", 61, 18_000, hz=20),
        entry("end", 62, 90_000),
    )
    names = "cycles", "broken", "highest_frequency_hz", "longest_pause_s"
    first, second = (exposure([run], specimen) for specimen in ("first", "second"))
    assert [first[name] for name in names] == [18_000, True, "5", 0]
    assert [second[name] for name in names] == [90_000, False, "20", 60 * HOUR_S]


def test_each_pause_is_judged_alone():
    run = log(
        START,
        entry("pause", 1, 18_000),
        entry("resume", 41, 18_000),
        entry("pause", 42, 36_000),
        entry("resume", 72, 36_000),
        entry("end", 73, 54_000),
    )
    assert standstills_h(run) == (40, 0)


@pytest.mark.parametrize("resumed_hours", [0, 0.1])
def test_a_resumption_without_a_cycle_does_not_split_a_long_pause(resumed_hours):
    run = log(
        START,
        entry("pause", 1, 18_000),
        entry("resume", 41, 18_000),
        entry("pause", 41 + resumed_hours, 18_000),
        entry("resume", 81, 18_000),
        entry("end", 82, 36_000),
    )
    assert max(standstills_h(run)) == 80


def test_time_that_the_counter_does_not_account_for_is_a_standstill():
    assert standstills_h(log(START, entry("end", 60, 36_000))) == (0, 58)


def test_readings_of_an_unmoving_counter_make_one_standstill():
    readings = [entry("reading", hours, 18_000) for hours in (1, 31, 61)]
    assert standstills_h(log(START, *readings, entry("end", 62, 36_000))) == (0, 60)


def test_standing_after_the_last_cycle_is_no_interruption():
    run = log(START, entry("pause", 1, 18_000), entry("end", 100, 18_000))
    assert standstills_h(run) == (0, 0)


def test_several_runs_add_up_and_the_time_between_them_is_a_pause():
    settings = [{"static_deflection_mm": "60"}, {"static_load_kn": "45.5"}]
    earlier = log(
        entry("start", 0, 0, hz=10, readings={"first": settings[0], "second": {}}),
        entry("pause", 1, 36_000),
        entry("end", 30, 36_000),
    )
    later = log(
        entry("start", 51, 900_000, hz=2, readings={"first": settings[1]}),
        entry("end", 52, 907_200),
    )
    assert exposure([later, earlier], "first") == {
        "cycles": 43_200,
        "broken": False,
        "lowest_frequency_hz": "2",
        "highest_frequency_hz": "10",
        "longest_pause_s": 50 * HOUR_S,
        "longest_stop_s": 180_000,
        "longest_unlogged_s": 0,
        "settings": settings,
        "observations": [],
    }


@pytest.mark.parametrize(("counter", "hours"), [(36_000, 59), (1_080_000, 30)])
def test_a_pause_counts_from_when_the_rig_stopped_not_from_when_it_was_found(counter, hours):
    # At 10 Hz the first count takes 1 h and the second all 30 h.
    start = datetime(2026, 3, 1, tzinfo=UTC)
    found, resumed, ended = (start + timedelta(hours=hours) for hours in (30, 60, 61))
    entries = [
        Entry(Kind.START, start, 0, Decimal(10)),
        Entry(Kind.PAUSE, found, counter),
        Entry(Kind.RESUME, resumed, counter, Decimal(10)),
        Entry(Kind.END, ended, counter + 36_000),
    ]
    assert exposure([Log(entries, ["first"])], "first")["longest_stop_s"] == hours * 3600
