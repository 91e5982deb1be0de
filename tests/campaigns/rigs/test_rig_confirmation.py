"""Taking a controller's reports into the log."""

from campaigns.review.deviations import deviations_of
from campaigns.state.progress import Progress
from tests.campaigns.actions import verdict_of
from tests.campaigns.pages import form_at, is_accepted, refusal, send, text_of, url
from tests.campaigns.rigs.controllers import *  # noqa: F403
from tests.campaigns.rigs.controllers import START, minute, runs, stands
from tests.protocols.documents import words_of

BUTTON = "Confirm what the rig reported"


def confirm(rig, **typed):
    page = url("campaigns:confirm_reports", rig.trial.run)
    ticked = {"ends": "on"} if "ends" in form_at(rig.client, page) else {}
    return rig.client.post(page, ticked | typed)


def logged(rig):
    return [
        (entry.kind, round((entry.at - START).total_seconds() / 60, 1), entry.counter)
        for entry in rig.watch.log.entries[1:]
    ]


def test_the_stops_and_the_end_are_entered_under_the_technicians_name(rig, technician):
    rig.report(runs(9), stands(10, 3000, reason="Oil"), stands(39, 3000), runs(41, 3300))
    rig.report(stands(1697, 500_000), stands(1800, 500_000))
    assert BUTTON in rig.shown(1800)

    assert is_accepted(confirm(rig))

    assert logged(rig) == [("pause", 10, 3000), ("resume", 40, 3000), ("end", 1696.7, 500_000)]
    pause = rig.trial.run.entries.get(kind="pause")
    assert (pause.note, pause.recorded_by) == ("Oil", technician)
    rig.trial.laboratory.settle()
    assert verdict_of(rig.trial) == "pass"
    assert BUTTON not in rig.shown(1800)
    assert "is already in the log" in refusal(confirm(rig))


def test_a_stop_without_a_reason_needs_one_and_is_entered_once(rig):
    rig.report(stands(10, 3000), runs(21, 3300))

    assert "This field is required" in refusal(confirm(rig))
    assert is_accepted(confirm(rig, reason="A bolt came loose"))
    assert "is already in the log" in refusal(confirm(rig))
    assert logged(rig) == [("pause", 10, 3000), ("resume", 20, 3000)]


def test_a_rig_that_still_runs_cannot_be_ended_from_its_reports(rig):
    rig.report(stands(10, 3000, reason="Oil"), runs(1700, 500_100))

    assert "has not reported that it has stopped" in refusal(confirm(rig))
    assert logged(rig) == []


def test_the_counts_date_a_stop_through_which_the_rig_was_switched_off(rig):
    rig.report(runs(9), stands(500, 3000, reason="Power cut"), runs(900, 33_000))

    assert is_accepted(confirm(rig))
    assert logged(rig) == [("pause", 10, 3000), ("resume", 800, 3000)]


def test_a_rig_that_runs_down_and_stops_again_within_a_minute_can_be_confirmed(rig):
    rig.report(runs(9), stands(9.95, 2985), stands(10.1, 3000), stands(10.9, 3000))
    rig.report(stands(20.1, 3000), runs(20.5, 3090), stands(20.8, 3150), runs(31, 3450))

    assert is_accepted(confirm(rig, reason="Setting up"))
    assert logged(rig)[-1] == ("resume", 30, 3150)
    assert not rig.watch.awaits_confirmation


def test_the_count_of_the_run_before_is_no_stop(rig):
    rig.report(stands(0.1, 500_000), stands(0.3, 0), runs(10, 2800))

    assert BUTTON not in rig.shown(10)


def test_a_pause_that_was_logged_by_another_clock_is_not_entered_again(rig):
    rig.report(stands(10, 3000), runs(14, 3300))
    rig.trial.log("pause", minute(16), 3000, note="Oil", resumed_at=minute(19), settle=False)
    rig.report(runs(30, 6000))

    assert BUTTON not in rig.shown(30)


def test_a_pause_left_open_is_closed_and_the_stops_after_it_are_not_lost(rig):
    rig.trial.reach("pause", 3000, note="Oil", settle=False)
    rig.report(stands(10, 3000), runs(21, 3300), stands(30, 6000, reason="Belt"), runs(41, 6300))
    rig.report(stands(1687, 500_000))

    assert is_accepted(confirm(rig))
    assert [entry[1] for entry in logged(rig)] == [10, 20, 30, 40, 1686.7]


def test_a_logged_pause_is_closed_though_the_rig_never_reported_standing(rig):
    rig.trial.reach("pause", 3000, note="Switched off", settle=False)
    rig.report(runs(9), runs(101, 3300))

    assert is_accepted(confirm(rig))
    assert logged(rig) == [("pause", 10, 3000), ("resume", 100, 3000)]


def test_a_fracture_is_offered_the_time_and_count_at_which_the_rig_stopped(rig):
    rig.report(runs(1041), stands(1041.4, 312_400), stands(1300, 312_400))
    assert "ends" not in form_at(rig.client, url("campaigns:confirm_reports", rig.trial.run))
    page = f"{rig.trial.run.get_absolute_url()}?entry=fracture"

    broken = send(rig.client, page, specimen=rig.trial.specimens[0].pk, fracture_kind="fatigue")

    assert is_accepted(broken)
    assert is_accepted(confirm(rig, ends="on"))
    assert logged(rig) == [("fracture", 1042, 312_400), ("end", 1042, 312_400)]
    rig.trial.laboratory.settle()
    assert verdict_of(rig.trial) != "pass"


def test_a_stray_amplitude_is_a_deviation_in_the_protocol_that_no_late_report_changes(rig):
    trial, amplitude = rig.trial, "deflection_amplitude_mm"
    rig.report(runs(100, **{amplitude: 30}), runs(200, **{amplitude: 40.5}), stands(1667, 500_000))
    stray = "Deflection amplitude: the rig reported 40.50 mm"
    assert stray in text_of(rig.client.get(url("campaigns:confirm_reports", trial.run)))
    assert is_accepted(confirm(rig))
    trial.laboratory.settle()
    protocol = trial.submit("The drive was retuned")

    rig.report(runs(300, **{amplitude: 90}))

    assert deviations_of(Progress(trial.campaign)) == protocol.snapshot.contents.deviations
    assert stray in words_of(rig.client.get(url("protocols:pdf", protocol)).getvalue())
