"""A batch of bolster beams at the stages that several tests start from, each played once."""

import pytest

from demo.gost34769 import Acceptance
from tests.campaigns.leaf_springs import progress_of
from tests.campaigns.stages import remembered

FIRST_HEAT, SECOND_HEAT = "П-71", "П-81"


def outcomes(acceptance):
    return [ruling.outcome for ruling in progress_of(acceptance).task("batch").result.rulings]


def due(acceptance, step):
    return [task.specimen for task in progress_of(acceptance).due(step)]


@pytest.fixture
def cast(request, lab):
    """Four beams, the last of a second heat, in English and with nothing entered."""

    def play():
        return Acceptance(lab, "1", 4, "en"), lab.equipment

    acceptance, equipment = remembered(request, lab, play)
    lab.equipment.update(equipment)
    return acceptance


@pytest.fixture
def sound(request, lab, cast):
    """All is entered, and all is well."""

    def play():
        cast.finish()
        return cast

    return remembered(request, lab, play)


__all__ = ["cast", "sound"]
