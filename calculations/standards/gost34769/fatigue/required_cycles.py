"""The cycles that three beams must withstand, with one retest (4.1.1.4 and 5.3.7)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.methods import Method
from calculations.core.results import Breach, Result
from calculations.core.text import _, say
from calculations.core.units import CYCLES
from calculations.core.working import Output, Working
from calculations.standards.gost34769 import fields
from calculations.standards.gost34769.fields import BASE_CYCLES

BEAMS = 3

REQUIRED = Output("required_cycles", _("Required cycles"), "[N]", CYCLES, "4.1.1.4 (1)", 0)


class Outcome(fields.Specimen):
    cycles: int = declare(_("Cycles"), "N", ge=0, le=10**12, role="life")
    broken: bool = declare(_("Broken"), role="failure")


class Samples(Input):
    endurance_limit_kn: Decimal = fields.force(_("Fatigue limit"), "P_95")
    test_amplitude_kn: Decimal = fields.force(_("Load amplitude"), "P_a")
    slope_m: Decimal = fields.signed_slope()
    retest_size: int = declare(_("Beams drawn for the retest"), ge=0, le=100, default=BEAMS)
    results: list[Outcome] = declare(_("First sample"), max_length=100)
    retest: list[Outcome] = declare(_("Retest"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from fields.slope_problems("slope_m", self.slope_m)
        yield from fields.serial_problems(results=self.results, retest=self.retest)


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


def decide(given: Samples) -> Result:
    working = Working(given)
    required = note_required(
        working, given.endurance_limit_kn, given.test_amplitude_kn, given.slope_m
    )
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
)
