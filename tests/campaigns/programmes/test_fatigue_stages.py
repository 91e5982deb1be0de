"""Annex C of TB/T 2211: the stages in their order, and the one retest."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import run_axially, soon
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.campaigns.pages import is_accepted, refusal, send, url
from tests.campaigns.stages import remembered

# From 400.4 mm.
SUNK = {"height_after_mm": "399.8"}


def bookable(inspection, index=0):
    own = (s for s in progress_of(inspection).tasks if s.specimen == inspection.specimens[index])
    return [task.step.key for task in own if task.can_be_booked and not task.is_done]


@pytest.fixture
def retested(request, centre, fatigued, clock, client_of):
    """One spring sank, and of the second pair one has passed and one awaits its examination."""

    def play():
        fatigued.examine(fatigued.specimens[1], **SUNK)
        assert progress_of(fatigued).verdict == "retest"
        assert obstacles_of(fatigued) == ["Result of the fatigue test: retest."]
        assert is_accepted(
            send(client_of("technician"), url("campaigns:retest", fatigued.campaign))
        )
        centre.settle()
        fatigued.examine(run_axially(fatigued, clock, sample=2)[0])
        return fatigued

    return remembered(request, centre, play)


def test_class_a_runs_axially_then_at_the_large_offset_then_at_the_small(coach, clock):
    free_at, runs = soon(), []
    clock.shift(timedelta(days=8))

    for stage in ("axial", "large", "small"):
        assert bookable(coach) == [stage]
        assert progress_of(coach).task("after_fatigue", coach.specimens[0]).state == "blocked"
        free_at = coach.run_stage(stage, coach.specimens, free_at)
        runs.append(coach.run.target_cycles)

    assert runs == [2_000_000, 10_000, 300_000]
    for spring in coach.specimens:
        coach.examine(spring)
    assert progress_of(coach).task("fatigue").verdict == "pass"


def test_a_stage_cannot_start_before_the_last_one_has_ended(coach, clock):
    start = soon()
    clock.shift(timedelta(days=8))
    with pytest.raises(ValidationError):
        coach.run_stage("large", coach.specimens, start)
    coach.run_stage("axial", coach.specimens, start + timedelta(hours=3))

    # The rig itself is free for those 84 minutes.
    with pytest.raises(ValidationError, match="This stage comes after"):
        coach.run_stage("large", coach.specimens, start)


def test_a_broken_spring_skips_the_later_stages(coach, clock):
    coach.rig_step = "axial"
    coach.book(soon(), "servo_rig")
    clock.shift(timedelta(days=8))
    coach.start()
    coach.reach("fracture", 900_000, specimen=coach.specimens[0])
    coach.reach("end", 2_000_000)

    assert (bookable(coach, 0), bookable(coach, 1)) == ([], ["large"])
    coach.examine(coach.specimens[0], height_after_mm=None)
    assert progress_of(coach).task("after_fatigue", coach.specimens[0]).verdict == "fail"


def test_the_retest_takes_two_other_springs_once(retested, client_of):
    assert {*retested.sample(1), *retested.sample(2)} == set(retested.batch.specimens.all())
    assert progress_of(retested).verdict == "incomplete"
    again = send(client_of("technician"), url("campaigns:retest", retested.campaign))
    assert "drawn once" in refusal(again)


@pytest.mark.parametrize(("found", "verdict"), [({}, "pass"), (SUNK, "fail")])
def test_the_retest_decides(retested, found, verdict):
    retested.examine(retested.sample(2)[1], **found)

    assert (progress_of(retested).verdict, obstacles_of(retested)) == (verdict, [])
