"""One spring on the rig: its sag, and its life to a break or to too much sag (В.1.1, В.4)."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.methods import Method
from calculations.core.results import Breach, Result
from calculations.core.text import _, say
from calculations.core.units import CYCLES, MM
from calculations.core.working import Output, Working
from calculations.standards.stb1274 import spring

SAG_INTERVAL = 100_000
# A rig is seldom stopped on the very count.
INTERVAL_SLACK = 10_000
STROKE_ERROR_MM = 1

LIFE = Output("life_cycles", _("Cycles to failure, or run without one"), "N", CYCLES, "В.1.1", 0)
FAILED = Output("failures", _("Failures"), "", "", "В.1.1", 0)
NEXT_READING = Output("next_reading_cycles", _("Sag is next read at"), "", CYCLES, "В.4.2", 0)


class Stroke(Input):
    stroke_mm: Decimal = spring.length(_("Stroke"), "S")
    preload_deflection_mm: Decimal = declare(_("Preload"), "f_p", MM, ge=0, le=5000)


class Sag(Input):
    sag_mm: Decimal = declare(_("Sag"), "Δ", MM, ge=-100, le=1000)


class SagReading(Sag):
    cycles: int = declare(_("Cycles"), ge=0, le=10**12, role="life")


class Break(Input):
    """What В.5.1 records of a break."""

    broken_leaves: str = declare(_("Numbers of the broken leaves"), min_length=1, max_length=60)
    part: str = declare(
        _("Part of the spring"), choices={"front": _("Front, +"), "rear": _("Rear, −")}
    )
    from_centre_mm: Decimal = declare(
        _("From the clamp's centre to the break"), unit=MM, ge=0, le=5000
    )
    from_edge_mm: Decimal = declare(
        _("From the leaf's edge to the crack's centre"), unit=MM, ge=0, le=500
    )
    face: str = declare(
        _("Face of the crack"), choices={"tension": _("Tension"), "compression": _("Compression")}
    )
    fretting: bool = declare(_("Contact friction where it began"))


class Endurance(Stroke):
    sag_limit_mm: Decimal = spring.length(_("Sag that is still no failure"), "Δ_max")
    minimum_life_cycles: Decimal | None = spring.cycles(_("Minimum life"), default=None)
    life50_cycles: Decimal | None = spring.cycles(_("50 % life"), default=None)
    cycles: int = declare(_("Cycles"), unit=CYCLES, ge=0, le=10**12)
    broken: bool = declare(_("Broken"))
    settings: list[Stroke] = declare(_("Set on the rig, a row for each run"), default=[])
    observations: list[SagReading] = declare(_("Sag"), default=[])

    def problems(self) -> Iterator[Problem]:
        for row, reading in enumerate(self.observations):
            if reading.cycles > self.cycles:
                message = say(_("It must be at most {le}."), le=self.cycles)
                yield Problem(f"observations.{row}.cycles", message)


def judge(run: Endurance) -> Result:
    working = Working(run)
    readings = sorted(run.observations, key=lambda reading: reading.cycles)
    sagged_at = next((r.cycles for r in readings if r.sag_mm > run.sag_limit_mm), None)
    failed = run.broken or sagged_at is not None
    life = working.value(LIFE, max(run.cycles if sagged_at is None else sagged_at, int(failed)))
    working.value(FAILED, int(failed))
    if sagged_at is not None:
        message = _("It failed by sagging more than {mm} mm, found at {cycles} cycles.")
        working.warn("В.1.1", say(message, mm=round(run.sag_limit_mm, 1), cycles=sagged_at))
    # The counts at which it was found not to have sagged too far.
    sound = [r.cycles for r in readings if sagged_at is None or r.cycles < sagged_at]

    if run.minimum_life_cycles is None:
        longest = max(later - earlier for earlier, later in pairwise([0, *sound, life]))
        maximum = SAG_INTERVAL + INTERVAL_SLACK
        working.check(
            _("Longest run without a sag reading"),
            "В.4.2",
            longest,
            maximum=maximum,
            breach=Breach.DEVIATION,
        )
        working.confirm(_("Run to failure"), "В.1.1", failed, Breach.INCOMPLETE)
        intervals = (max(sound, default=0) + INTERVAL_SLACK) // SAG_INTERVAL
        due = [(intervals + 1) * SAG_INTERVAL]
    else:
        _against_minimum(working, run, life, max(sound, default=0), sagged_at is not None)
        marks = (ceil(mark) for mark in (run.minimum_life_cycles, run.life50_cycles) if mark)
        due = [mark for mark in marks if mark > max(sound, default=0)]
    if due and not failed:
        working.value(NEXT_READING, due[0])

    for setting in run.settings:
        for name, label in (("stroke_mm", _("Stroke")), ("preload_deflection_mm", _("Preload"))):
            calculated = Fraction(getattr(run, name))
            working.check(
                say(_("{quantity}, as set"), quantity=say(label)),
                "В.2.1.2",
                getattr(setting, name),
                minimum=max(calculated - STROKE_ERROR_MM, Fraction()),
                maximum=calculated + STROKE_ERROR_MM,
                unit=MM,
                breach=Breach.DEVIATION,
            )
    return working.result()


def _against_minimum(
    working: Working, run: Endurance, life: int, sound_at: int, sagged: bool
) -> None:
    """A periodic test. Sag that is found late may have come early, so it needs a sound reading."""
    minimum = ceil(run.minimum_life_cycles or 0)
    is_shown_sound = sound_at >= minimum
    failed_early = (sagged and not is_shown_sound) or (run.broken and run.cycles <= minimum)
    working.confirm(_("No failure up to the minimum life"), "В.4.3", not failed_early)
    breach = Breach.FAIL if failed_early else Breach.INCOMPLETE
    working.check(_("Cycles"), "В.4.3", life, minimum=minimum, breach=breach)
    if not failed_early:
        # On a spring that has broken since, it can no longer be read.
        breach = Breach.DEVIATION if run.broken else Breach.INCOMPLETE
        working.confirm(_("Sag read at the minimum life"), "В.4.2", is_shown_sound, breach)
    if run.life50_cycles and life >= run.life50_cycles and not (sagged or run.broken):
        is_read = sound_at >= run.life50_cycles
        working.confirm(_("Sag read at the 50 % life"), "В.4.2", is_read, Breach.DEVIATION)
    if minimum <= life < (run.life50_cycles or 0) and not failed_early:
        message = _("It has not reached the 50 % life of {cycles} cycles.")
        working.warn("В.4.4", say(message, cycles=ceil(run.life50_cycles or 0)))


METHOD = Method(
    "stb1274.endurance",
    _("A spring's life"),
    "В.1.1, В.4.2–В.4.4",
    Endurance,
    judge,
    (LIFE, FAILED, NEXT_READING),
)
