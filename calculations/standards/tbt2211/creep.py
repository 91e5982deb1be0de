"""Creep under the greatest working load, and when its test may stop (5.3.4 and 7.2.3)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from calculations.sdk import (
    HOURS,
    MM,
    PERCENT,
    Breach,
    Chart,
    Expectation,
    Input,
    Limit,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Series,
    Suspect,
    Usual,
    Verdict,
    Working,
    _,
    declare,
    own_or,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import spring, usual

DAY_HOURS, LEAST_HOURS = 24, 96
# A long weekend fits between two readings.
USUAL_GAP_HOURS = 120
LOAD = _("Load held")

CREEP = Output("creep_mm", _("Creep"), "ΔL", MM, "7.2.3", 2)
SHARE = Output("creep_percent", _("Creep, of the first height"), "ε", PERCENT, "5.3.4", 2)
LAST_HEIGHT = Output("last_height_mm", _("Height at the last reading"), "L", MM, "7.2.3", 2)
FIRST_DAY = Output("first_day_mm", _("Lost in the first 24 h"), "Δ_1", MM, "7.2.3", 2)
LAST_DAY = Output("last_day_mm", _("Lost in the last 24 h"), "Δ_n", MM, "7.2.3", 2)
NEXT_READING = Output("next_reading_hours", _("Next reading due at"), "", HOURS, "7.2.3", 0)


class Reading(Input):
    hours: Decimal = declare(_("Time under load"), "t", HOURS, ge=0, le=100_000)
    height_mm: Decimal = spring.length(_("Height"), "L")


class Sampled(Input):
    name: str = declare(_("Specimen"), max_length=60)


class Creep(Input):
    serial: str = declare(
        _("Specimen"), hint=_("The serial of a spring of the sample."), max_length=60, default=""
    )
    load_n: Decimal | None = spring.force(
        LOAD, "F", hint=_("The greatest working load, within 1 %."), default=None
    )
    greatest_load_n: Decimal | None = spring.force(_("Greatest working load"), "F_B", default=None)
    reference_load_n: Decimal | None = spring.force(_("Static load"), default=None)
    reference_height_mm: Decimal | None = spring.length(_("Reference height"), default=None)
    nominal_stiffness_n_per_mm: Decimal | None = spring.nominal_stiffness(default=None)
    sample: list[Sampled] = declare(_("Specimens"), max_length=10_000, default=[])
    max_creep_percent: Decimal | None = spring.percent(_("Greatest creep"))
    readings: list[Reading] = declare(
        _("Readings"),
        hint=_("Save as you go: further readings can be added."),
        min_length=1,
        max_length=1000,
    )

    def problems(self) -> Iterator[Problem]:
        ordered = sorted(enumerate(self.readings), key=lambda numbered: numbered[1].hours)
        if ordered[0][1].hours:
            yield Problem(f"readings.{ordered[0][0]}.hours", say(_("The first reading is at 0 h.")))
        for (_row, before), (row, reading) in pairwise(ordered):
            if reading.hours == before.hours:
                yield Problem(f"readings.{row}.hours", say(_("This time is already in the table.")))
            elif reading.height_mm > before.height_mm:
                message = _("The height cannot grow under load: it was {mm} mm at {hours} h.")
                yield Problem(
                    f"readings.{row}.height_mm",
                    say(message, mm=before.height_mm, hours=before.hours),
                )

    def expectations(self) -> Iterator[Expectation]:
        yield from usual.limits_in(self)
        if self.serial and self.sample and self.serial not in {one.name for one in self.sample}:
            yield Suspect("serial", _("The sample has no spring with this serial."), clause="8.2")
        yield Near("load_n", self.greatest_load_n, spring.FROM_DRAWING, percent=20)
        ordered = sorted(enumerate(self.readings), key=lambda numbered: numbered[1].hours)
        yield from self._expect_first_height(f"readings.{ordered[0][0]}.height_mm")
        for (_row, before), (row, _reading) in pairwise(ordered):
            yield Usual(f"readings.{row}.hours", None, before.hours + USUAL_GAP_HOURS)
            source = _("from the reading before it")
            yield Near(f"readings.{row}.height_mm", before.height_mm, source, percent=5)

    def _expect_first_height(self, cell: str) -> Iterator[Expectation]:
        """Expect the drawing's height at 0 h. A much taller spring was not fully loaded."""
        load, static = self.greatest_load_n, self.reference_load_n
        height, stiffness = self.reference_height_mm, self.nominal_stiffness_n_per_mm
        if load and static and height and stiffness:
            added_mm = (load - static) / stiffness
            margin = height / 50 + abs(added_mm) / 5
            yield Near(cell, height - added_mm, spring.FROM_DRAWING, margin=margin)


def _height_at(readings: Sequence[Reading], hours: Decimal | int) -> Fraction:
    """Interpolate on a straight line. Creep slows down, so that never ends a test too early."""
    early, late = next(pair for pair in pairwise(readings) if hours <= pair[1].hours)
    share = Fraction(hours - early.hours) / Fraction(late.hours - early.hours)
    return Fraction(early.height_mm) + share * Fraction(late.height_mm - early.height_mm)


def _judge_set_up(working: Working, given: Creep) -> None:
    """Check that the test names its spring, and held it under the greatest working load."""
    if given.sample:
        label = _("The tested spring is named")
        working.confirm(label, "7.2.3", bool(given.serial), Breach.INCOMPLETE, field="serial")
    if not given.greatest_load_n:
        spring.note_unjudged(working, given, "7.2.3", ["load_n"])
        return
    least, most = (percent_of(given.greatest_load_n, share) for share in ("99", "101"))
    breach = Breach.DEVIATION if (given.load_n or 0) > most else Breach.INCOMPLETE
    working.limits([Limit("load_n", "7.2.3", least, most, breach)])


def evaluate(given: Creep) -> Result:
    working, readings = Working(given), sorted(given.readings, key=lambda reading: reading.hours)
    first, last = readings[0], readings[-1]
    working.value(LAST_HEIGHT, last.height_mm)
    terms = {"L_B": first.height_mm}
    creep = working.value(CREEP, first.height_mm - last.height_mm, "L_B − L", terms)
    share = working.value(
        SHARE, 100 * Fraction(creep) / Fraction(first.height_mm), "100·ΔL / L_B", terms
    )
    allowed = own_or(given.max_creep_percent, 1)
    working.check(SHARE.label, "5.3.4", share, maximum=allowed, unit=PERCENT, digits=2)
    working.check(
        _("Time under load"),
        "7.2.3",
        last.hours,
        minimum=LEAST_HOURS,
        unit=HOURS,
        breach=Breach.INCOMPLETE,
    )
    has_settled = False
    if last.hours >= DAY_HOURS:
        early = working.value(
            FIRST_DAY, Fraction(first.height_mm) - _height_at(readings, DAY_HOURS)
        )
        late = working.value(
            LAST_DAY, _height_at(readings, last.hours - DAY_HOURS) - Fraction(last.height_mm)
        )
        has_settled = late < early / 10 or not late
    working.confirm(
        _("Settled: the last 24 h lost under a tenth of the first"),
        "7.2.3",
        has_settled,
        Breach.INCOMPLETE,
    )
    if working.verdict == Verdict.INCOMPLETE:
        working.value(NEXT_READING, int(last.hours // DAY_HOURS + 1) * DAY_HOURS)
    _judge_set_up(working, given)
    return working.result(_chart(readings, float(first.height_mm) * float(allowed.number) / 100))


def _chart(readings: Sequence[Reading], allowed_mm: float) -> Chart:
    lost = [(float(one.hours), float(readings[0].height_mm - one.height_mm)) for one in readings]
    limit = [(0.0, allowed_mm), (max(lost[-1][0], LEAST_HOURS), allowed_mm)]
    return Chart(
        title=_("Creep"),
        x_label=_("Time under load t, h"),
        y_label=_("Height lost, mm"),
        series=[
            Series(label=say(_("Measured")), style="measured", points=lost),
            Series(label=say(_("Limit")), style="guide", points=limit),
        ],
    )


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"readings": [{"hours": 0}]}


METHOD = Method(
    "tbt2211.creep",
    _("Creep"),
    "5.3.4, 7.2.3",
    Creep,
    evaluate,
    (LAST_HEIGHT, CREEP, SHARE, FIRST_DAY, LAST_DAY, NEXT_READING),
    version=2,
)
