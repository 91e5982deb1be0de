"""Springs to TB/T 2211 at the stages that several tests start from, each played once."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from demo.play import Play
from demo.tbt2211 import COACH, INSTRUMENTS, RIGS, WAGON, Inspection, receive_batch
from equipment.models import Equipment
from specimens.services import change_batch
from tests.campaigns.stages import remembered

# 320 mm and 1 % make 323.2.
TOO_TALL = {"height_mm": "323.3"}
HEAT = "L7-A"


def drawn_as(design, **changes):
    return replace(design, drawing=design.drawing | changes)


# A pair is its sample, whatever the batch.
PAIRED = drawn_as(WAGON, sample_springs=2, qualification_springs=2)


class Delivery(Inspection):
    """Of four springs, in English. The details are the batch's."""

    def __init__(self, lab, number, programme="delivery", design=PAIRED, language="en", **details):
        batch = receive_batch(lab, design, number, details.pop("size", 4), HEAT)
        if details:
            change_batch(lab.people["technician"], batch, reason="From its label", **details)
        Play.__init__(self, lab, batch, programme, language)


def soon():
    return timezone.now().replace(second=0, microsecond=0) + timedelta(hours=1)


def run_axially(inspection, clock, sample=1):
    pair, start = inspection.to_fatigue(sample), soon()
    clock.shift(timedelta(days=8))
    inspection.run_stage("axial", pair, start)
    return pair


@pytest.fixture
def centre(request, lab):
    """The laboratory with its rig and instruments for this standard."""

    def play():
        lab.equip(Equipment.Kind.RIG, RIGS, positions=2)
        lab.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
        return lab.equipment

    lab.equipment.update(remembered(request, lab, play))
    return lab


@pytest.fixture
def delivery(request, centre):
    """Class B, with everything entered but the springs' own readings."""

    def play():
        delivery = Delivery(centre, "1")
        delivery.test_the_rest()
        return delivery

    return remembered(request, centre, play)


@pytest.fixture
def coach(request, centre):
    """A type inspection of class A whose pair is ready for the rig."""

    def play():
        inspection = Delivery(centre, "2", "type", drawn_as(COACH, sample_springs=2))
        inspection.to_fatigue()
        return inspection

    return remembered(request, centre, play)


@pytest.fixture
def fatigued(request, centre, clock):
    """A qualification of class B, complete but for the second spring's look after fatigue."""

    def play():
        inspection = Delivery(centre, "3", "qualification")
        inspection.inspect()
        inspection.test_the_rest()
        inspection.examine(run_axially(inspection, clock)[0])
        return inspection

    return remembered(request, centre, play)


__all__ = ["centre", "coach", "delivery", "fatigued"]
