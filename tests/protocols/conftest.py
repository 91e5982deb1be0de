import pytest

from demo.gost32208 import WAGON, Trial
from protocols.services.register import start_amendment
from tests.campaigns.actions import march
from tests.campaigns.stages import *  # noqa: F403
from tests.campaigns.stages import remembered


@pytest.fixture
def certification(request, lab, clock):
    """Annex Г's springs, measured in a cold room and submitted in Russian on 9 March."""

    def play():
        trial = Trial(lab, WAGON, "77", programme="certification", language="ru")
        trial.measure(temperature_c="12.5")
        trial.book(march(2), "second_rig")
        clock.move_to(march(9).timestamp())
        trial.start()
        trial.reach("end", 500_000)
        trial.submit("The heating was being repaired")
        return trial

    return remembered(request, lab, play)


@pytest.fixture
def amending(request, lab, manager, issued):
    """An accepted batch whose amendment is submitted. `first` is the protocol that it amends."""

    def play():
        issued.decide("accepted")
        issued.first = issued.protocol
        start_amendment(manager, issued.first, reason="The outer diameter was miscopied")
        issued.sizes(0, reason="From the paper log", outer_diameter_mm="278.3")
        issued.submit()
        return issued

    return remembered(request, lab, play)


@pytest.fixture
def amended(request, lab, amending):
    def play():
        amending.sign()
        amending.first.refresh_from_db()
        return amending

    return remembered(request, lab, play)


@pytest.fixture
def waiting(request, lab, submitted):
    """A protocol that waits for the manager's signature."""

    def play():
        submitted.sign(["technician"])
        return submitted

    return remembered(request, lab, play)
