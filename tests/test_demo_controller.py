"""The made-up controller."""

from datetime import timedelta

import pytest
from django.utils import timezone

from campaigns.models import RigMinute, Run
from campaigns.rigs.watch import Watch
from campaigns.services.rig_reports import issue_token
from demo.controller import report
from lims.models import Laboratory
from tests.campaigns.stages import *  # noqa: F403


@pytest.fixture
def later(running, clock):
    """Let time pass, have the controller report, and return how the run then looks."""
    Laboratory.objects.update(is_demo=True)
    issue_token(running.technician, running.run.rig)
    clock.move_to(max(timezone.now(), running.run.starts_at))

    def later(**time):
        clock.shift(timedelta(**time))
        report()
        return Watch(Run.objects.get(pk=running.run.pk))

    return later


def test_the_rig_runs_on_and_is_running_again_after_days_without_a_server(later):
    watch = later(hours=1)
    cycles, frequency_hz = watch.cycles, float(watch.run.frequency)
    assert later(seconds=30).cycles - cycles == pytest.approx(30 * frequency_hz, abs=frequency_hz)

    watch = later(days=9)
    assert watch.latest.is_running
    assert list(watch.alerts()) == []
    assert [stop.resumed_at is not None for stop in watch.stops] == [True]
    assert watch.cycles < later(seconds=30).cycles < watch.run.target_cycles


def test_the_rig_stops_at_its_count_and_goes_on_reporting(later):
    left = later(minutes=10).expected_finish - timezone.now()
    later(seconds=left.total_seconds() - 120)
    later(minutes=3)
    watch = later(days=2)
    assert (watch.cycles, watch.latest.is_running) == (watch.run.target_cycles, False)
    assert [alert.template for alert in watch.alerts()] == [
        "The count is reached. Confirm the end of the run."
    ]


def test_nothing_is_made_up_in_a_real_laboratory_or_for_a_token_of_ones_own(later, running):
    Laboratory.objects.update(is_demo=False)
    later(hours=1)
    Laboratory.objects.update(is_demo=True)
    issue_token(running.technician, running.run.rig)
    later(hours=1)
    assert not RigMinute.objects.exists()
