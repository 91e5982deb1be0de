from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from campaigns.models import Run
from lims.models import Attachment
from tests.campaigns.actions import STEPS, log, march, photo, table, task_of, verdict_of
from tests.campaigns.pages import form_at, is_accepted, refusal, send, text_of, url

# The `running` fixture started on the 2nd at 10:00, and its 5 Hz make 18 000 cycles an hour.


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def booked(measured, clock):
    measured.book(march(2))
    clock.shift(timedelta(days=6))
    return measured


def test_a_run_can_be_written_up_afterwards_from_start_to_end(booked, client):
    log(client, booked, "start", march(2, 11), 1_200_000)
    log(client, booked, "reading", march(2, 21), "1 380 000")
    assert (booked.run.status, booked.run.ends_at) == ("running", march(3, 14, 47))
    assert verdict_of(booked) == "incomplete"

    log(client, booked, "end", march(3, 14, 47), 1_700_000)

    assert (booked.run.status, verdict_of(booked)) == ("ended", "pass")
    assert task_of(booked, "fatigue").inputs["cycles"] == 500_000


def test_the_start_proposes_the_calculated_settings(booked, client):
    offered, spring = form_at(client, booked.run.get_absolute_url()), booked.specimens[0].pk

    assert offered[f"{spring}.static_deflection_mm"] == ["60.0"]
    assert offered[f"{spring}.deflection_amplitude_mm"] == ["25.2"]


def test_a_run_cannot_start_before_the_day_of_tarring(booked, client):
    response = log(client, booked, "start", march(1, 23), 0)

    assert "before its specimens were measured, on 2 Mar 2026" in refusal(response)


def test_a_run_cannot_start_while_the_tarring_is_incomplete(booked, client):
    opened = form_at(client, booked.run.get_absolute_url())
    booked.record("tarring", booked.specimens[0], table(STEPS[1:]), "One step was not read")

    response = log(client, booked, "start", march(2), 0, opened)

    assert "The regime is not up to date" in refusal(response)


def test_a_run_cannot_start_on_a_rig_that_was_then_in_another(rival, finished, client):
    rival.book(march(4))

    assert "was then in another run" in refusal(log(client, rival, "start", march(3), 0))
    assert is_accepted(log(client, rival, "start", march(3, 13, 47), 0))


@pytest.mark.parametrize(
    ("kind", "at", "counter", "message"),
    [
        ("reading", march(2, 21), 179_999, "cannot go back from 180 000 to 179 999"),
        ("reading", march(2, 15), 180_001, "cannot get from 0 to 180 001"),
        ("end", march(3, 12), 500_000, "cannot get from 180 000 to 500 000"),
        ("reading", march(9), 200_000, "This time is in the future"),
        ("reading", march(2, 9), 0, "A run starts once"),
        ("end", march(2, 15), 90_000, "Nothing can follow the end"),
        ("pause", march(2, 21), 190_000, "required"),
    ],
)
def test_an_impossible_entry_is_refused(running, client, kind, at, counter, message):
    running.log("reading", march(2, 20), 180_000)

    assert message in refusal(log(client, running, kind, at, counter))
    assert running.run.entries.count() == 2


def test_the_counter_stands_still_during_a_pause(running, client):
    log(client, running, "pause", march(2, 20), 180_000, note="Power cut")

    assert "during a pause" in refusal(log(client, running, "resume", march(3), 190_000))


@pytest.mark.parametrize(("minute", "clauses"), [(0, []), (1, ["9.6"])])
def test_a_pause_may_last_two_days_and_no_longer(running, client, minute, clauses):
    log(client, running, "pause", march(2, 20), 180_000, note="Weekend")
    log(client, running, "resume", march(4, 20, minute), 180_000)
    running.reach("end", 500_000)

    result = task_of(running, "fatigue").result
    assert [check.clause for check in result.deviations] == clauses
    assert result.verdict == "pass"


def test_two_days_are_allowed_for_each_pause(running):
    running.pause(100_000, 40, "Repair")
    running.pause(200_000, 40, "Repair")

    assert not task_of(running, "fatigue").result.deviations


def test_a_long_standstill_is_a_deviation_even_if_no_pause_was_logged(running, client):
    log(client, running, "end", march(7), 500_000)

    assert [check.clause for check in task_of(running, "fatigue").result.deviations] == ["9.6"]


@pytest.mark.parametrize(
    ("frequency", "clauses"), [("1,9", ["9.3"]), ("2", []), ("17", []), ("17,1", ["9.3"])]
)
def test_a_frequency_outside_the_standard_is_saved_as_a_deviation(
    running, client, frequency, clauses
):
    running.reach("pause", 180_000, note="Belt changed")

    assert is_accepted(
        log(client, running, "resume", march(2, 21), 180_000, frequency_hz=frequency)
    )
    assert [check.clause for check in task_of(running, "fatigue").result.deviations] == clauses


@pytest.mark.parametrize(("counter", "verdict"), [(499_999, "incomplete"), (500_000, "pass")])
def test_an_unbroken_spring_passes_at_the_base_and_not_before(running, counter, verdict):
    running.reach("end", counter)

    assert verdict_of(running) == verdict


def test_a_fracture_is_recorded_with_its_kind_and_photo(running, client):
    first = running.specimens[0]
    assert not is_accepted(log(client, running, "fracture", march(3), 400_000, specimen=first.pk))

    typed = {"specimen": first.pk, "fracture_kind": "contact", "photos": [photo()]}
    log(client, running, "fracture", march(3), 400_000, typed)

    assert "from contact with the end coil" in text_of(client.get(running.run.get_absolute_url()))
    assert Attachment.objects.get().owner == running.run.mounts.get(specimen=first).reference
    assert (running.run.status, verdict_of(running)) == ("running", "fail")


def test_a_broken_spring_gains_no_cycles_while_the_other_runs_on(running):
    running.reach("fracture", 400_000, specimen=running.specimens[0], fracture_kind="fatigue")
    running.reach("end", 600_000)

    first, second = (task_of(running, "fatigue", index) for index in (0, 1))
    assert (first.inputs["cycles"], first.verdict) == (400_000, "fail")
    assert (second.inputs["cycles"], second.verdict) == (600_000, "pass")
    assert verdict_of(running) == "fail"


@pytest.mark.parametrize(("counter", "verdict"), [(500_000, "fail"), (500_001, "pass")])
def test_a_fracture_after_the_base_is_no_failure(running, counter, verdict):
    for spring in running.specimens:
        running.reach("fracture", counter, specimen=spring, fracture_kind="fatigue")

    assert (running.run.status, verdict_of(running)) == ("ended", verdict)


def test_a_broken_spring_cannot_be_booked_again(broken):
    with pytest.raises(ValidationError, match="is whole"):
        broken.book(march(5))


@pytest.mark.parametrize(("day", "clauses"), [(4, []), (5, ["9.6"])])
def test_a_run_stopped_early_goes_on_in_a_second(running, client, lab, day, clauses):
    running.log("end", march(2, 20), 180_000)
    address = url("campaigns:book", running.campaign, "fatigue")

    send(client, address, starts_at=f"2026-03-0{day}T20:00", rig=lab.equipment["second_rig"].pk)
    running.run = Run.objects.latest("pk")
    assert running.run.target_cycles == 320_000
    running.start()
    running.reach("end", 320_000)

    assert verdict_of(running) == "pass"
    assert [check.clause for check in task_of(running, "fatigue").result.deviations] == clauses
