"""Bolster beams to GOST 34769: from a heat to a passport, a life report and a suspension."""

from collections.abc import Iterator
from datetime import timedelta

from calculations.standards.gost34769.operation import service_shares
from campaigns.models import Recording
from demo.gost34769 import LONG_CRACK, REPAIR, SAND_HOLE, Acceptance, Periodic
from demo.stage import Stage, story
from lims import jobs

SCATTER = (1.04, 0.95, 1.0, 1.07, 0.93, 1.02, 0.97, 1.05, 0.98)
TRACK_FACTORS = {"straight": 1, "large_radius": 1.1, "small_radius": 1.25}


def _break_nine(stage: Stage, test: Periodic) -> None:
    levels, free_at = [test.take_level(beam) for beam in test.specimens], stage.soon()
    stage.clock.shift(timedelta(days=45))
    for beam, amplitude_kn, scatter in zip(test.specimens, levels, SCATTER, strict=True):
        cycles = round(10**7 * (285 / float(amplitude_kn)) ** 4.4 * scatter, -2)
        free_at = test.run_beam(beam, int(cycles), free_at)


@story(days_ago=118)
def cast_and_tested(stage: Stage) -> Iterator[None]:
    batch = Acceptance(stage.laboratory, "401", 18)
    batch.find(batch.specimens[2], SAND_HOLE | REPAIR, photo=True)
    batch.find(batch.specimens[6], LONG_CRACK)
    batch.finish()
    batch.submit()
    yield
    batch.sign()

    test = Periodic(batch, "fatigue")
    batch.decide("accepted")
    _break_nine(stage, test)
    for track, band in service_shares(90):
        test.upload(track, band, (20 + 4 * band) * TRACK_FACTORS[track])
    jobs.run_pending(Recording)
    test.record("curve", None, {"basis": "regression"})
    test.record("premises", None, {"loading": "records", "quantity": "force_kn"})
    test.record("life", None, {"static_level": 580})
    test.submit()
    yield
    batch.sign_release()
    test.sign()

    stage.move_to(stage.now - timedelta(days=2))
    too_light = Periodic(batch, "mass")
    too_light.weigh(too_light.specimens[0], 611)
    for beam, mass_kg in zip(too_light.retest(), (626, 614), strict=True):
        too_light.weigh(beam, mass_kg)


@story(days_ago=3)
def to_repair(stage: Stage) -> None:
    batch = Acceptance(stage.laboratory, "402", 6)
    batch.test_steel()
    batch.find(batch.specimens[1], SAND_HOLE)
