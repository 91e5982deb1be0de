"""The cycles that three beams must withstand, with one retest (4.1.1.4 and 5.3.7)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from calculations.sdk import (
    CYCLES,
    Breach,
    Expectation,
    Gives,
    Input,
    Method,
    Output,
    Problem,
    Result,
    Usual,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.gost34769 import fields
from calculations.standards.gost34769.fields import BASE_CYCLES

BEAMS = 3
# A beam that outlasts all the others, and [N], by more times than this raises a doubt.
MOST_LEAD = 5
USUAL_LEAST_CYCLES = 50_000

REQUIRED = Output("required_cycles", _("Required cycles"), "[N]", CYCLES, "4.1.1.4 (1)", 0)


class Outcome(fields.RunSpecimen):
    cycles: int = declare(_("Cycles"), "N", ge=0, le=10**12, role="life")
    broken: bool = fields.fractured(role="failure")


class Samples(Input):
    endurance_limit_kn: Decimal = fields.endurance_limit(symbol="P_95")
    test_amplitude_kn: Decimal = fields.amplitude()
    slope_m: Decimal = fields.signed_slope()
    retest_size: int = declare(_("Beams drawn for the retest"), ge=0, le=100, default=BEAMS)
    results: list[Outcome] = declare(_("First sample"), max_length=100)
    retest: list[Outcome] = declare(_("Retest"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from fields.slope_problems("slope_m", self.slope_m)
        yield from fields.serial_problems(results=self.results, retest=self.retest)

    def expectations(self) -> Iterator[Expectation]:
        yield fields.usual_slope("slope_m", self.slope_m)


def note_required(
    working: Working, limit_kn: Decimal, amplitude_kn: Decimal, slope: Decimal
) -> Fraction:
    """Note [N], unrounded. In decimals, so that a whole number of cycles comes out whole."""
    if amplitude_kn <= limit_kn:
        message = _(
            "The amplitude is not above the endurance limit, so 10⁷ cycles or more are due."
        )
        working.warn("4.1.1.4", say(message))
    return working.value(
        REQUIRED,
        Fraction((limit_kn / amplitude_kn) ** abs(slope) * BASE_CYCLES),
        "(P_95 / P_a)^(|m|)·10⁷",
        {"P_95": limit_kn, "P_a": amplitude_kn, "m": slope},
    )


def enough_cycles(field: str, required: Fraction) -> Expectation:
    """Doubt a very low [N]. Use it only if no input is doubted, so that one slip marks one cell."""
    return Gives(field, REQUIRED, required, USUAL_LEAST_CYCLES, None)


def _lives_agree(given: Samples, required: Fraction) -> Iterator[Expectation]:
    lives = {
        f"{table}.{row}.cycles": beam.cycles
        for table in ("results", "retest")
        for row, beam in enumerate(getattr(given, table))
    }
    for cell in lives if len(lives) > 1 else ():
        longest = max(required, *(cycles for other, cycles in lives.items() if other != cell))
        yield Usual(cell, None, MOST_LEAD * round(longest))


def decide(given: Samples) -> Result:
    working = Working(given)
    required = note_required(
        working, given.endurance_limit_kn, given.test_amplitude_kn, given.slope_m
    )
    working.expect(*_lives_agree(given, required))
    if not given.doubts():
        working.expect(enough_cycles("endurance_limit_kn", required))
    on_fracture: Breach | None
    if given.retest_size < BEAMS:
        on_fracture = Breach.FAIL
    else:
        on_fracture = None if given.retest else Breach.RETEST
    _judge(working, _("Beams tested"), given.results, required, on_fracture)
    if given.retest:
        _judge(
            working, _("Beams retested"), given.retest, required, Breach.FAIL, len(given.results)
        )
    return working.result()


def _judge(
    working: Working,
    label: str,
    beams: Sequence[Outcome],
    required: Fraction,
    on_fracture: Breach | None,
    listed_before: int = 0,
) -> None:
    """`on_fracture` is what an early fracture means; None once the retest decides instead."""
    working.check(label, "5.3.7", len(beams), minimum=BEAMS, breach=Breach.INCOMPLETE)
    for place, beam in enumerate(beams, start=listed_before + 1):
        title, breach = beam.title(place), on_fracture if beam.broken else Breach.INCOMPLETE
        if breach is None and beam.cycles < required:
            message = _("{beam} broke early, at {cycles} cycles. The retest decides.")
            working.warn("5.3.7", say(message, beam=title, cycles=beam.cycles))
            continue
        if beam.milder_runs and beam.cycles >= required:
            was_full = say(_("{beam}: the rig was set to the full regime"), beam=title)
            working.confirm(was_full, "Б.2", False, Breach.INCOMPLETE)
        working.check(
            title,
            "4.1.1.4",
            beam.cycles,
            minimum=required,
            unit=CYCLES,
            digits=0,
            breach=breach or Breach.FAIL,
        )


METHOD = Method(
    "gost34769.required_cycles",
    _("Cycles to fracture"),
    "4.1.1.4, 5.3.7",
    Samples,
    decide,
    (REQUIRED,),
    version=2,
)
