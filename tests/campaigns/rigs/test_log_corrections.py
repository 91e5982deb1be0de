import pytest

from campaigns.review.corrections import corrected_failures, corrected_readings
from campaigns.state.progress import Progress
from lims import jobs
from tests.campaigns.actions import as_typed, entry_of, log, march, task_of, verdict_of
from tests.campaigns.pages import form_at, is_accepted, refusal, send, text_of, url


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def change(client):
    def changed(trial, view, kind, reason="Miscopied from the paper log", **typed):
        address = url(f"campaigns:{view}_entry", entry_of(trial, kind))
        response = send(client, address, typed, reason=reason)
        jobs.run_pending()
        trial.run.refresh_from_db()
        return response

    return changed


def test_a_corrected_entry_stays_in_the_log_and_the_verdict_follows(finished, change, client):
    change(finished, "correct", "end", counter="450000")

    text = text_of(client.get(finished.run.get_absolute_url()))
    assert verdict_of(finished) == "incomplete"
    assert "Struck out" in text
    assert [(e.counter, e.is_struck) for e in finished.run.entries.filter(kind="end")] == [
        (450_000, False),
        (500_000, True),
    ]


def test_the_start_can_be_corrected_after_later_entries(finished, change):
    change(finished, "correct", "start", at=as_typed(march(2, 9)))

    assert (finished.run.starts_at, verdict_of(finished)) == (march(2, 9), "pass")


@pytest.mark.parametrize("view", ["correct", "strike"])
def test_a_change_to_the_log_needs_its_reason(finished, change, view):
    assert not is_accepted(change(finished, view, "end", reason=""))


@pytest.mark.parametrize(
    ("view", "kind", "typed", "message"),
    [
        ("correct", "end", {"counter": "900000"}, "cannot get from"),
        ("correct", "start", {"at": as_typed(march(2, 12))}, "cannot get from"),
        ("correct", "start", {"frequency_hz": "4"}, "at 4 Hz"),
        ("strike", "start", {}, "A run starts once"),
    ],
)
def test_a_change_that_makes_the_log_impossible_changes_nothing(
    finished, change, view, kind, typed, message
):
    assert message in refusal(change(finished, view, kind, **typed))
    assert [entry.is_struck for entry in finished.run.entries.all()] == [False, False]


def test_an_entry_is_corrected_once_even_from_two_pages(finished, client):
    address = url("campaigns:correct_entry", entry_of(finished, "end"))
    typed = {"counter": "500010", "reason": "Miscopied"}
    first, second = (form_at(client, address) | typed for _page in range(2))

    assert is_accepted(client.post(address, first))
    assert "already corrected" in refusal(client.post(address, second))


def test_striking_the_end_lets_the_run_go_on(finished, change):
    change(finished, "strike", "end")

    assert (finished.run.status, verdict_of(finished)) == ("running", "incomplete")


def test_striking_a_lone_start_makes_the_run_a_booking_again(running, change):
    change(running, "strike", "start")

    assert (running.run.status, task_of(running, "fatigue").state) == ("booked", "to_do")


def test_striking_a_long_pause_does_not_hide_the_standstill(running, change):
    running.pause(180_000, 60, "Repair")
    running.reach("end", 500_000)

    change(running, "strike", "pause")

    assert [entry.kind for entry in running.run.standing_entries] == ["start", "end"]
    assert [check.clause for check in task_of(running, "fatigue").result.deviations] == ["9.6"]


def test_a_struck_fracture_is_still_put_before_the_reviewer(broken, change):
    change(broken, "strike", "fracture", reason="It was the rig's own spring")

    found = corrected_failures(Progress(broken.campaign))
    assert {(finding.serial, finding.clause) for finding in found} >= {("1-01", "10.2")}
    assert [line.entry.reason for line in corrected_readings(broken.campaign)] == [
        "It was the rig's own spring"
    ]


def test_a_fracture_found_on_taking_the_springs_off_overturns_the_pass(finished, client):
    typed = {"specimen": finished.specimens[1].pk, "fracture_kind": "end_coil"}

    log(client, finished, "fracture", march(3, 13, 47), 500_000, typed)

    assert verdict_of(finished) == "fail"


def test_a_forgotten_pause_can_be_put_in_its_place(running, client):
    running.log("end", march(3, 23, 47), 500_000)

    over = {"note": "Power cut", "resumed_at": "2026-03-03T06:00"}
    log(client, running, "pause", march(2, 20), 180_000, **over)

    kinds = [entry.kind for entry in running.run.standing_entries]
    assert kinds == ["start", "pause", "resume", "end"]


def test_the_log_of_a_submitted_campaign_is_closed(submitted, change):
    assert "cannot be changed" in refusal(change(submitted, "strike", "end"))
