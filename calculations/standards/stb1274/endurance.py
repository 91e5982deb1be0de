"""One spring on the rig: its sag, and its life to a break or to too much sag (В.1.1, В.4)."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil

from calculations.sdk import (
    CYCLES,
    MM,
    Breach,
    Expectation,
    Input,
    Method,
    Output,
    Problem,
    Result,
    Suspect,
    Unused,
    Usual,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.stb1274 import spring

SAG_INTERVAL = 100_000
# A rig is seldom stopped on the very count.
INTERVAL_SLACK = 10_000
STROKE_ERROR_MM = 1

LIFE = Output("life_cycles", _("Cycles to failure, or run without one"), "N", CYCLES, "В.1.1", 0)
BROKE_AT = Output("break_cycles", _("Cycles to a break"), "", CYCLES, "В.5.1", 0)
SAGGED_AT = Output("sag_cycles", _("Cycles to excess sag"), "", CYCLES, "В.5.1", 0)
FAILED = Output("failures", _("Failures"), "", "", "В.1.1", 0)
MILD_RUNS = Output("mild_runs", _("Runs set milder than the regime"), "", "", "В.2.1.2", 0)
NEXT_READING = Output("next_reading_cycles", _("Sag is next read at"), "", CYCLES, "В.4.2", 0)


class Stroke(Input):
    stroke_mm: Decimal = spring.length(_("Stroke"), "S", usual=(15, 400))
    preload_deflection_mm: Decimal = declare(_("Preload"), "f_p", MM, ge=0, le=5000)


class Sag(Input):
    sag_mm: Decimal = declare(_("Sag (loss of arc height)"), "Δ", MM, ge=-100, le=1000)

    def problems(self) -> Iterator[Problem]:
        if self.sag_mm < -spring.GAUGE_ERROR_MM:
            message = _("Sag is the loss of arc height. Enter it without a minus sign.")
            yield Problem("sag_mm", say(message))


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
    minimum_life_cycles: Decimal | None = spring.cycles(
        _("Minimum life"), default=None, usual=spring.USUAL_LIFE_CYCLES
    )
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
            for problem in reading.problems():
                yield Problem(f"observations.{row}.{problem.field}", problem.message)
        yield from spring.life_problems(self, "minimum_life_cycles", "life50_cycles")

    def expectations(self) -> Iterator[Expectation]:
        # The limit is a fifth of the travel beyond the static deflection.
        static_mm = self.preload_deflection_mm + self.stroke_mm / 2
        yield Usual("sag_limit_mm", spring.GAUGE_ERROR_MM, static_mm * 3 / 5, clause="В.1.1")
        if self.minimum_life_cycles is None:
            yield Unused("life50_cycles", _("No minimum life is given."))
        greatest = Decimal()
        for row, reading in sorted(enumerate(self.observations), key=lambda pair: pair[1].cycles):
            field = f"observations.{row}.sag_mm"
            if reading.sag_mm < greatest - 2 * spring.GAUGE_ERROR_MM:
                message = _(
                    "An earlier reading was {mm} mm, and a spring does not recover. "
                    "Enter the whole loss of arc height since the start of the test."
                )
                yield Suspect(field, say(message, mm=greatest), clause="В.1.1")
            yield Usual(field, None, 3 * self.sag_limit_mm, clause="В.1.1")
            greatest = max(greatest, reading.sag_mm)


def judge(run: Endurance) -> Result:
    working = Working(run)
    readings = sorted(run.observations, key=lambda reading: reading.cycles)
    sagged_at = next((r.cycles for r in readings if r.sag_mm > run.sag_limit_mm), None)
    failed = run.broken or sagged_at is not None
    life = working.value(LIFE, max(run.cycles if sagged_at is None else sagged_at, int(failed)))
    working.value(FAILED, int(failed))
    if run.broken:
        working.value(BROKE_AT, run.cycles)
    if sagged_at is not None:
        working.value(SAGGED_AT, sagged_at)
        message = _("It failed by sagging more than {mm} mm, found at {cycles} cycles.")
        working.warn("В.1.1", say(message, mm=round(run.sag_limit_mm, 1), cycles=sagged_at))
    # The counts at which the sag was read and was within its limit.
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
    _check_settings(working, run)
    return working.result()


def _check_settings(working: Working, run: Endurance) -> None:
    """A run that is milder than the regime proves nothing. A harsher one is a deviation."""
    mild_runs = set()
    for number, setting in enumerate(run.settings):
        for name, label in (("stroke_mm", _("Stroke")), ("preload_deflection_mm", _("Preload"))):
            calculated = Fraction(getattr(run, name))
            least = max(calculated - STROKE_ERROR_MM, Fraction())
            if is_mild := getattr(setting, name) < least:
                mild_runs.add(number)
            working.check(
                say(_("{quantity}, as set"), quantity=say(label)),
                "В.2.1.2",
                getattr(setting, name),
                minimum=least,
                maximum=calculated + STROKE_ERROR_MM,
                unit=MM,
                breach=Breach.INCOMPLETE if is_mild else Breach.DEVIATION,
                field=f"settings.{number}.{name}",
            )
    if mild_runs:
        working.value(MILD_RUNS, len(mild_runs))
    if not run.settings:
        working.warn("В.2.1.2", say(_("What was set on the rig is not given, so is not checked.")))


def _against_minimum(
    working: Working, run: Endurance, life: int, sound_at: int, sagged: bool
) -> None:
    """Judge a periodic test.

    Sag that is found late may have come early. So a pass needs a reading within the limit, taken
    at or after the minimum life.
    """
    minimum = ceil(run.minimum_life_cycles or 0)
    is_shown_sound = sound_at >= minimum
    failed_early = (sagged and not is_shown_sound) or (run.broken and run.cycles <= minimum)
    working.confirm(_("No failure up to the minimum life"), "В.4.3", not failed_early)
    breach = Breach.FAIL if failed_early else Breach.INCOMPLETE
    working.check(_("Cycles"), "В.4.3", life, minimum=minimum, breach=breach)
    if not failed_early:
        # The sag of a spring that has broken since can no longer be read.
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
    (LIFE, BROKE_AT, SAGGED_AT, FAILED, MILD_RUNS, NEXT_READING),
    version=2,
)
