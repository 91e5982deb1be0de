"""Bolster beams that have passed acceptance, and the tests that start from them."""

from dataclasses import replace
from datetime import timedelta

import pytest

from campaigns.release import suspension
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from demo.gost34769 import (
    BEAM,
    INSTRUMENTS,
    LONG_CRACK,
    REPAIR,
    RIGS,
    SAND_HOLE,
    Acceptance,
    Periodic,
    figures,
    receive_batch,
)
from demo.play import Play
from equipment.models import Equipment
from tests.campaigns.coil_springs import soon
from tests.campaigns.stages import remembered

SOUND = {
    "load": {"load_kn": 4030, "gave_way": False},
    "sections": {"cavity_percent": 35, "cavities_are_closed": True, "inner_faces_hold": True},
    "microstructure": {"structure": "Ferrite, pearlite", "structure_holds": True, "grain_size": 8},
    "mass": {"mass_kg": 620, **figures("other_sizes")},
    "welds": {"sections": [{"place": "Bottom flange", "is_sound": True, "pore_mm": "1.5"}]},
    "strength": figures("stress_points", row_2=255),
    "strength_again": {"figures": [{"name": "Т2, режим I", "found": 255}]},
}
FAULTY = {
    "load": {"load_kn": "4029.9", "gave_way": True},
    "sections": SOUND["sections"] | {"cavity_percent": "35.1"},
    "microstructure": SOUND["microstructure"] | {"grain_size": 7},
    "mass": SOUND["mass"] | {"mass_kg": "619.9"},
    "welds": {"sections": [{"place": "Bottom flange", "is_sound": True, "pore_mm": "1.6"}]},
    "strength": figures("stress_points", row_2="255.1"),
    "strength_again": {"figures": [{"name": "Т2, режим I", "found": "255.1"}]},
}
ENTERED = {"entered_limit_kn": 300, "entered_slope_m": 4, "source": "Report 17 of the institute"}


class Beams(Periodic):
    @property
    def progress(self):
        self.campaign.refresh_from_db()
        return Progress(self.campaign)

    @property
    def verdict(self):
        return self.progress.verdict

    @property
    def suspends(self):
        return self.campaign in suspension.causes(self.batch.product)

    def due(self):
        return [(task.step.key, task.specimen) for task in self.progress.in_state(State.TO_DO)]

    def enter(self, *faulty):
        """All that is due, sound but for the first beam of each step that is named."""
        faulty = set(faulty)
        while due := self.due():
            for step, beam in due:
                self.record(step, beam, (FAULTY if step in faulty else SOUND)[step])
                faulty.discard(step)

    def fail_twice(self, step):
        self.enter(step)
        self.retest()
        self.enter("strength_again" if step == "strength" else step)

    def issue(self):
        self.submit()
        self.sign()
        self.campaign.refresh_from_db()
        self.batch.refresh_from_db()

    def set_regime(self, **typed):
        self.record("regime", None, {"static_load_kn": 765, "load_amplitude_kn": 471} | typed)

    def break_at(self, clock, beams, counts):
        free_at = soon()
        clock.shift(timedelta(seconds=sum(counts) / 8, days=1))
        for beam, cycles in zip(beams, counts, strict=True):
            free_at = self.run_beam(beam, cycles, free_at)


class Calculated(Beams):
    """The design life, which needs no acceptance."""

    def __init__(self, lab, number="9", **drawing):
        design = replace(BEAM, drawing=BEAM.drawing | drawing)
        Play.__init__(self, lab, receive_batch(lab, number, 1, design), "design_life", "en")


def accept(lab, number, size, welded=0, rejected=0):
    """The first beams are the welded ones, and the last the rejected."""
    batch = Acceptance(lab, number, size, "en")
    for beam in batch.specimens[:welded]:
        batch.find(beam, SAND_HOLE | REPAIR)
    for beam in batch.specimens[size - rejected :]:
        batch.find(beam, LONG_CRACK)
    batch.finish()
    batch.submit()
    batch.sign()
    return batch


@pytest.fixture
def foundry(request, lab):
    def play():
        lab.equip(Equipment.Kind.RIG, RIGS, positions=2)
        lab.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
        return lab.equipment

    lab.equipment.update(remembered(request, lab, play))
    return lab


@pytest.fixture
def batches(request, foundry):
    def play():
        return accept(foundry, "1", 13, welded=3, rejected=1), accept(foundry, "2", 2, welded=1)

    return remembered(request, foundry, play)


@pytest.fixture
def passed(batches):
    """Twelve fit beams, three of them welded, and a rejected one. No decision is made yet."""
    return batches[0]


@pytest.fixture
def small(batches):
    """Two fit beams of the same product, one of them welded."""
    return batches[1]


@pytest.fixture
def too_light(request, foundry, passed):
    """The mass has failed twice, and is not submitted."""

    def play():
        test = Beams(passed, "mass")
        test.fail_twice("mass")
        return test

    return remembered(request, foundry, play)


@pytest.fixture
def suspended(request, foundry, too_light):
    def play():
        too_light.issue()
        return too_light

    return remembered(request, foundry, play)


@pytest.fixture
def nine_broken(request, foundry, passed, clock):
    """On the line of 250 kN and m = 4, with the loading still to enter."""

    def play():
        test = Beams(passed, "fatigue")
        levels = [float(test.take_level(beam)) for beam in test.specimens]
        test.break_at(clock, test.specimens, [round(1e7 * (250 / kn) ** 4) + 1 for kn in levels])
        test.record("curve", None, ENTERED | {"basis": "entered", "entered_limit_kn": 250})
        return test

    return remembered(request, foundry, play)


@pytest.fixture
def design(request, foundry):
    """Its limit is 0.45 · 500 / 4.5 · (1 − 0.1645) = 41.775 MPa, at m = 4."""

    def play():
        test = Calculated(foundry)
        test.record("estimate", None, {"reduction_factor": "4.5"})
        return test

    return remembered(request, foundry, play)


__all__ = [
    "batches",
    "design",
    "foundry",
    "nine_broken",
    "passed",
    "small",
    "suspended",
    "too_light",
]
