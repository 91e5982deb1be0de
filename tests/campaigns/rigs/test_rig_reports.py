import re
from datetime import timedelta
from random import Random

import pytest
from django.test import Client
from django.utils import timezone

from campaigns.models import RigMinute, RigToken
from campaigns.services.rig_reports import issue_token
from lims.models import ApiToken
from tests.campaigns.pages import text_of, url
from tests.campaigns.rigs.controllers import *  # noqa: F403
from tests.campaigns.rigs.controllers import runs, stands

SILENT = "The rig has been silent"
STRAY = ": the rig reported"
BAD = {
    "at": ("2026-03-02T10:05", "2026-03-02", "2024-03-02T10:05Z", "0001-01-01T00:00+14:00", 5),
    "counter": (-1, 1.5, 10**12, "many", None),
    "running": ("perhaps",),
    "reason": ("x" * 201,),
    "frequency_hz": (-1, 1001, "NaN", "Infinity", [1]),
}


def test_a_report_is_answered_with_the_run_and_the_count_to_stop_at(rig):
    answer = {"received": 2, "run": rig.trial.run.pk, "stop_at_counter": 500_000}

    assert rig.post(runs(1), runs(2)).json() == answer


def test_a_token_reports_for_its_own_rig_alone(rig, lab, technician):
    rig.token = issue_token(technician, lab.equipment["second_rig"])

    assert rig.post(runs(10)).json()["run"] is None
    assert rig.watch.cycles == 0


def test_a_rigs_token_opens_nothing_else_and_a_person_cannot_report(rig, technician):
    bearer = Client(headers={"Authorization": f"Bearer {rig.token}"})
    assert bearer.get("/api/v1/protocols/").status_code == 401
    assert bearer.get(url("campaigns:wall")).status_code == 302

    rig.token = "personal"
    ApiToken.objects.create(user=technician, digest=ApiToken.digest_of(rig.token))
    assert rig.post(runs(1)).status_code == 401
    assert rig.client.post(url("api:rig-reports")).status_code == 401


def test_a_token_is_shown_once_and_ends_when_it_is_replaced_or_revoked(rig):
    page = url("campaigns:rig_token", rig.trial.run.rig)

    shown = text_of(rig.client.post(page, {"issue": ""}))
    assert rig.post(runs(1)).status_code == 401
    rig.token = re.search(r"rig_\S+", shown)[0]
    rig.report(runs(1))
    assert rig.token not in text_of(rig.client.get(page)) + str(list(RigToken.objects.values()))

    rig.client.post(page, {"revoke": ""})
    assert rig.post(runs(2)).status_code == 401
    assert SILENT not in rig.shown(60)


def test_a_bad_report_is_refused_by_field_and_nothing_of_its_post_is_kept(rig):
    for field, values in BAD.items():
        for value in values:
            response = rig.post(runs(1), runs(2) | {field: value})
            assert response.status_code == 400, value
            assert re.search(rf'\b{field}"', response.text), value
    assert not RigMinute.objects.exists()


def test_a_post_that_is_no_list_of_reports_is_refused(rig):
    for body in ([], {}, {"reports": []}, {"reports": [{}] * 1001}, "{"):
        assert rig.send(body).status_code == 400


@pytest.mark.parametrize(("seconds", "status"), [(119, 200), (125, 400)])
def test_a_rigs_clock_may_be_two_minutes_ahead(rig, seconds, status):
    at = timezone.now() + timedelta(seconds=seconds)

    assert rig.post(runs(1) | {"at": at.isoformat()}).status_code == status


@pytest.mark.parametrize("seed", range(3))
def test_any_order_and_repetition_of_the_same_reports_gives_the_same_state(rig, seed):
    random, reports, counter = Random(seed), [], 0
    for tick in range(24):
        is_running = random.random() < 0.6
        counter += 100 * is_running
        figures = {"deflection_amplitude_mm": random.uniform(10, 30), "reason": random.choice("ab")}
        reports.append(runs(tick / 3, counter, running=is_running, **figures))
    # It stops within the very second of its last report.
    reports += [runs(9, counter + 100), stands(9, counter + 100)]

    def state_after(posts):
        RigMinute.objects.all().delete()
        for post in posts:
            rig.report(*post)
        rows = RigMinute.objects.order_by("minute", "is_running").values()
        watch = rig.watch
        told = watch.cycles, watch.latest.is_running, watch.stops, watch.deviations()
        return [row | {"id": None} for row in rows], told

    expected = state_after([reports])
    shuffled = random.sample(reports * 2, len(reports) * 2)
    assert state_after(shuffled[n::5] for n in range(5)) == expected
    assert state_after([reports[::-1]]) == expected


@pytest.mark.parametrize("view", ["run", "wall"])
def test_progress_and_forecast_follow_the_reports_and_leave_the_log_alone(rig, view):
    rig.report(runs(600, frequency_hz=4))

    shown = rig.shown(601, view)

    assert "180 000 / 500 000" in shown
    # From 20:00, 320 000 cycles at 4 Hz take 22 h 14 min.
    assert "Expected finish 3 Mar 2026, 18:14" in shown
    assert len(rig.watch.log.entries) == 1


def test_the_forecast_moves_on_while_the_rig_stands_short_of_its_count(rig):
    rig.report(stands(1000, 299_000, frequency_hz=0.2))
    assert "Expected finish 3 Mar 2026, 14:50" in rig.shown(1060)

    rig.report(stands(1730, 500_000))
    assert "Expected finish 3 Mar 2026, 14:50" in rig.shown(2000)


def test_wild_figures_break_no_page(rig):
    rig.report(stands(10, 3000), runs(20, 10**11, frequency_hz=0.01), runs(30, frequency_hz=1e-9))

    for view in ("run", "wall", "confirm_reports"):
        assert "Run no." in rig.shown(31, view)


def test_a_rig_is_silent_after_five_minutes(rig):
    rig.report(runs(10))

    assert SILENT not in rig.shown(15)
    assert f"{SILENT} for 5 min" in rig.shown(15.02, "wall")
    assert f"3000 … Running {SILENT}" in rig.shown(15.02, "rigs")


@pytest.mark.parametrize(("counter", "is_flagged"), [(3000, False), (2999, True)])
def test_a_counter_behind_the_log_is_flagged_and_not_followed(rig, counter, is_flagged):
    rig.trial.reach("reading", 3000, settle=False)
    rig.report(runs(12, counter))

    assert ("behind the log" in rig.shown(12)) == is_flagged
    assert rig.watch.cycles == 3000


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("name", "share"), [("deflection_amplitude_mm", 0.05), ("static_deflection_mm", 0.02)]
)
def test_a_setting_is_flagged_just_past_its_tolerance_and_until_it_is_back(rig, name, share, sign):
    limit = rig.set_to(name) * (1 + sign * share)

    rig.report(runs(10, **{name: limit}))
    assert STRAY not in rig.shown(10)
    rig.report(runs(11, **{name: limit + sign * 0.001}))
    assert STRAY in rig.shown(11)
    rig.report(runs(15, **{name: limit}))
    assert STRAY not in rig.shown(15)


def test_the_amplitude_is_free_for_a_minute_about_a_start_or_a_stop(rig):
    def is_stray(at_minute, counter):
        RigMinute.objects.all().delete()
        stray = runs(at_minute, counter, deflection_amplitude_mm=1)
        rig.report(stands(10, 3000), stands(20, 3000), runs(30, 6000), stray)
        return bool(rig.watch.deviations())

    assert (is_stray(0.98, 294), is_stray(1, 300)) == (False, True)
    assert (is_stray(9.02, 2706), is_stray(9, 2700)) == (False, True)
    assert (is_stray(20.98, 3294), is_stray(21, 3300)) == (False, True)


@pytest.mark.parametrize("is_logged", [False, True])
def test_a_pause_is_flagged_past_three_quarters_of_its_limit(rig, is_logged):
    rig.report(stands(10, 3000), stands(2000, 3000))
    if is_logged:
        rig.trial.reach("pause", 3000, note="Oil", settle=False)

    assert "The pause has lasted" not in rig.shown(10 + 36 * 60)
    assert "The pause has lasted 36 h, and its limit is 48 h" in rig.shown(10.02 + 36 * 60)


@pytest.mark.parametrize(("counter", "is_flagged"), [(499_999, False), (500_000, True)])
def test_a_count_that_is_reached_is_flagged(rig, counter, is_flagged):
    rig.report(stands(1667, counter))

    assert ("The count is reached" in rig.shown(1667)) == is_flagged
