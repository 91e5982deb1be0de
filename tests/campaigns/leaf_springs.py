"""Leaf springs at the stages that several tests start from, each played once."""

from datetime import timedelta

import pytest
from django.utils import timezone

from campaigns.review.submission_blockers import blockers_of
from campaigns.state import next_action
from campaigns.state.progress import Progress
from demo.stb1274 import INSTRUMENTS, RIGS, Inspection, LifeTrial, loads_for
from equipment.models import Equipment
from tests.campaigns.stages import remembered

# 172 daN/cm and 8 % make 185.76.
TOO_STIFF = loads_for(186)
AGREED_LIVES = {
    "agreement": "Letter 7 of the designer",
    "agreed_minimum_cycles": 80_000,
    "agreed_life50_cycles": 200_000,
}
EXAMINATION = {"metallography": "Tempered troostite", "causes": "Fretting at the clamp"}
INVESTIGATION = EXAMINATION | {"measures": "Peen every leaf"}
REPORT = EXAMINATION | {"analysis": "Two points only", "conclusions": "Assign these lives"}


def progress_of(play):
    play.campaign.refresh_from_db()
    return Progress(play.campaign)


def next_step(play):
    return next_action.next_action(progress_of(play))


def obstacles_of(play):
    return [obstacle.message for obstacle in blockers_of(progress_of(play))]


def mount(trial, clock, specimens=()):
    """Start a run at 3 Hz, and move on to a day by which all of it has happened."""
    start = timezone.now().replace(second=0, microsecond=0) + timedelta(hours=1)
    trial.book(start, "leaf_rig", frequency_hz=3, specimens=specimens)
    clock.shift(timedelta(days=3))
    trial.start()


def sags(*pairs):
    return {str(specimen.pk): {"sag_mm": sag_mm} for specimen, sag_mm in pairs}


@pytest.fixture
def works(request, lab):
    """The laboratory with its rig and instruments for leaf springs."""

    def play():
        lab.equip(Equipment.Kind.RIG, RIGS, positions=5)
        lab.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
        return lab.equipment

    lab.equipment.update(remembered(request, lab, play))
    return lab


@pytest.fixture
def inspection(request, works):
    """Twelve springs, all looked at and one taken out for its paint. Three are drawn."""

    def play():
        inspection = Inspection(works, "1", language="en", size=12)
        inspection.look_at_all(paint=1)
        return inspection

    return remembered(request, works, play)


@pytest.fixture
def doubted(request, works, inspection):
    """The first spring of the sample is too stiff."""

    def play():
        inspection.inspect(**TOO_STIFF)
        return inspection

    return remembered(request, works, play)


@pytest.fixture
def doubled(request, works, doubted):
    def play():
        doubted.double()
        return doubted

    return remembered(request, works, play)


@pytest.fixture
def periodic(request, works, clock):
    """Two springs by agreement, on the rig, with lives of 80,000 and 200,000 cycles to show."""

    def play():
        trial = LifeTrial(works, "2", "periodic", "en", count=2, agreement="Letter 6")
        trial.record("required", None, AGREED_LIVES)
        trial.prepare()
        mount(trial, clock)
        return trial

    return remembered(request, works, play)


@pytest.fixture
def definitive(request, works, clock):
    """Two springs by agreement, broken at 50,000 and 100,000 cycles."""

    def play():
        trial = LifeTrial(works, "3", "definitive", "en", count=2, agreement="Letter 5")
        trial.prepare()
        mount(trial, clock)
        trial.run_to_failure(dict(zip(trial.specimens, (50_000, 100_000), strict=True)))
        return trial

    return remembered(request, works, play)


@pytest.fixture
def reported(request, works, definitive):
    def play():
        definitive.record("life", None, {"fit": "regression"})
        definitive.write("report", None, **REPORT)
        return definitive

    return remembered(request, works, play)


__all__ = ["definitive", "doubled", "doubted", "inspection", "periodic", "reported", "works"]
