"""Coil springs to TB/T 2211, with documents in Chinese."""

from collections.abc import Iterator
from datetime import timedelta

from demo.stage import Stage, story
from demo.tbt2211 import COACH, WAGON, Inspection
from specimens.models import Specimen


def _fatigue(stage: Stage, inspection: Inspection, *stages: str) -> list[Specimen]:
    pair, free_at = inspection.to_fatigue(), stage.soon()
    stage.clock.shift(timedelta(days=8))
    for key in stages:
        free_at = inspection.run_stage(key, pair, free_at)
    return pair


@story(days_ago=119)
def type_inspection(stage: Stage) -> Iterator[None]:
    inspection = Inspection(stage.laboratory, COACH, "301", "type", size=60)
    inspection.test("conditions")
    inspection.inspect()
    for specimen in _fatigue(stage, inspection, "axial", "large", "small"):
        inspection.examine(specimen)
    stage.clock.shift(timedelta(days=10))
    inspection.test_the_rest()
    inspection.submit()
    yield
    inspection.sign()
    inspection.decide("accepted")


@story(days_ago=24)
def delivered(stage: Stage) -> Iterator[None]:
    inspection = Inspection(stage.laboratory, WAGON, "302", size=160, heat="L7302")
    inspection.inspect()
    inspection.test_the_rest()
    inspection.submit()
    yield
    inspection.sign()
    inspection.decide("accepted")


@story(days_ago=12)
def in_retest(stage: Stage) -> None:
    inspection = Inspection(stage.laboratory, WAGON, "303", "type")
    inspection.test("conditions")
    inspection.inspect()
    sound, sunk = _fatigue(stage, inspection, "axial")
    inspection.examine(sound)
    inspection.examine(sunk, height_after_mm="399.6")
    inspection.test_the_rest()


@story(days_ago=1)
def same_heat(stage: Stage) -> None:
    Inspection(stage.laboratory, WAGON, "304", size=320, heat="L7302").test("conditions")
