from datetime import timedelta

import pytest

from campaigns.models import RigMinute, Run
from campaigns.rigs.thinning import thin_old_minutes
from campaigns.services.runs import log_entry
from campaigns.state.disputes import dispute_of
from tests.campaigns.rigs.controllers import minute, rig, runs, stands  # noqa: F401


@pytest.fixture
def reported(rig):  # noqa: F811
    """Four hours, with a wrong amplitude, a stop, and the last hour at a changing speed."""
    usual = rig.set_to("deflection_amplitude_mm")
    amplitudes = {1: 2 * usual, 33: 1.2 * usual}
    rig.report(
        *(runs(n, deflection_amplitude_mm=amplitudes.get(n, usual)) for n in range(1, 120)),
        *(stands(n, 36_000, reason="Oil") for n in range(120, 180)),
        *(runs(n, 36_000 + (n - 179) ** 2) for n in range(180, 240)),
    )
    return rig


def told_by(controller):
    return controller.watch.stops, controller.watch.deviations(), controller.watch.cycles


def test_old_minutes_are_thinned_and_tell_the_same(reported, clock):
    before = told_by(reported)
    assert all(before)
    thin_old_minutes()
    assert RigMinute.objects.count() == 239

    clock.shift(timedelta(days=90))
    thin_old_minutes()

    assert told_by(reported) == before
    assert RigMinute.objects.filter(minute__lt=minute(180)).count() < 25
    assert RigMinute.objects.filter(minute__gte=minute(180)).count() == 60


def test_a_count_is_held_against_thinned_minutes_as_it_was_against_all(reported, clock):
    clock.shift(timedelta(days=90))
    thin_old_minutes()
    # The same report comes again, into the thinned time.
    reported.report(stands(140, 36_000, reason="Oil"))
    trial = reported.trial

    log_entry(trial.technician, trial.run, kind="end", at=minute(170), counter=37_000)

    assert dispute_of(Run.objects.get(pk=trial.run.pk))[1:] == (37_000, 36_000)
