"""The three stages of fatigue: their regimes, and a spring's run through one (C.2 and C.3)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from calculations.sdk import (
    CYCLES,
    HZ,
    KN,
    MM,
    Breach,
    Expectation,
    InOrder,
    Input,
    Limit,
    Method,
    Output,
    Problem,
    Result,
    Usual,
    Working,
    _,
    check_settings,
    declare,
    fields_of,
    say,
)
from calculations.standards.tbt2211 import spring, usual
from calculations.standards.tbt2211.drawing import VEHICLES, least_axial_cycles
from calculations.standards.tbt2211.drawing_doubts import not_loosened

RIG_ERROR_PERCENT = Decimal("1.5")
UNLOGGED_SLACK_S, UNLOGGED_SLACK_SHARE = 1800, 0.05
USUAL_STATIC_LOAD_N = 500, 300_000
USUAL_GREATEST_OFFSET_MM = 8, 250


class Stage(NamedTuple):
    label: str
    clause: str
    frequency_hz: tuple[Decimal | int, int]
    # For a lateral stage: its share of the greatest offset, and its cycles.
    share: Decimal = Decimal()
    cycles: int = 0


STAGES = {
    "axial": Stage(_("Axial fatigue"), "C.2", (1, 5)),
    "large": Stage(
        _("Lateral fatigue, large offset"), "C.3", (Decimal("0.5"), 2), Decimal("0.9"), 10_000
    ),
    "small": Stage(_("Lateral fatigue, small offset"), "C.3", (1, 3), Decimal("0.5"), 300_000),
}
STAGE_LABELS = {key: stage.label for key, stage in STAGES.items()}

STATIC_LOAD = Output("static_load_kn", _("Static load"), "F", KN, "C.2", 2)
LOAD_AMPLITUDE = Output("load_amplitude_kn", _("Load amplitude"), "F_a", KN, "C.2", 2)
LATERAL_AMPLITUDE = Output("lateral_amplitude_mm", _("Lateral amplitude"), "r_a", MM, "C.3", 1)
REQUIRED = Output("required_cycles", _("Cycles to run"), "N", CYCLES, "C.2, C.3", 0)
PADS = Output("pad_replacements", _("Replacements of the pads"), "", "", "C.4", 0)


class Regime(Input):
    stage: str = declare(_("Stage"), choices=STAGE_LABELS)
    vehicle: str = declare(_("Vehicle"), choices=VEHICLES)
    reference_load_n: Decimal = spring.force(_("Static load"), "F_A")
    dynamic_factor: Decimal | None = declare(_("Dynamic factor"), gt=0, le=1, default=None)
    axial_cycles: int | None = declare(_("Cycles of axial fatigue"), ge=1, le=10**8, default=None)
    max_offset_mm: Decimal | None = spring.length(
        _("Greatest offset in service"), "r_E", default=None
    )
    large_offset_mm: Decimal | None = spring.large_offset()
    large_offset_cycles: int | None = spring.large_offset_cycles()
    small_offset_mm: Decimal | None = spring.small_offset()
    small_offset_cycles: int | None = spring.small_offset_cycles()

    def expectations(self) -> Iterator[Expectation]:
        yield Usual("reference_load_n", *USUAL_STATIC_LOAD_N)
        if self.stage == "axial":
            yield Usual("dynamic_factor", *usual.LIMITS["dynamic_factor"])
            return
        yield Usual("max_offset_mm", *USUAL_GREATEST_OFFSET_MM)
        own = (*usual.limits_in(self), *usual.own_offsets(self.max_offset_mm))
        yield from (one for one in own if one.field.startswith(self.stage))

    def problems(self) -> Iterator[Problem]:
        if self.stage != "axial" and self.max_offset_mm is None:
            yield Problem("max_offset_mm", say(_("Class A needs this value.")), is_missing=True)


def calculate(given: Regime) -> Result:
    working = Working(given)
    working.value(STATIC_LOAD, given.reference_load_n / 1000, "F_A / 1000")
    note = _note_axial if given.stage == "axial" else _note_lateral
    for name in note(working, given):
        if getattr(given, name):
            label = say(fields_of(Regime)[name].label)
            message = say(_("{what}: the drawing's value is used."), what=label)
            working.warn(STAGES[given.stage].clause, message)
    return working.result()


def _note_axial(working: Working, given: Regime) -> list[str]:
    """Note the amplitude and the cycles. Return the inputs by which the drawing may set them."""
    factor = given.dynamic_factor or Decimal("0.4" if given.vehicle == "wagon" else "0.25")
    working.value(LOAD_AMPLITUDE, factor * given.reference_load_n / 1000, "k·F", {"k": factor})
    cycles = spring.stricter(max, given.axial_cycles, least_axial_cycles(given.vehicle))
    working.value(REQUIRED, cycles.number)
    working.expect(*not_loosened("axial_cycles", given.axial_cycles, cycles))
    return ["dynamic_factor", *(["axial_cycles"] if cycles.origin == "drawing" else [])]


def _note_lateral(working: Working, given: Regime) -> list[str]:
    """Note a lateral stage's amplitude and cycles. Return the drawing's inputs for them."""
    stage, own = STAGES[given.stage], [f"{given.stage}_offset_{end}" for end in ("mm", "cycles")]
    own_mm, own_cycles = (getattr(given, name) for name in own)
    amplitude_mm = own_mm or stage.share * (given.max_offset_mm or 0)
    working.value(LATERAL_AMPLITUDE, amplitude_mm, "" if own_mm else f"{stage.share}·r_E")
    working.value(REQUIRED, own_cycles or stage.cycles)
    return own


class Loading(Input):
    static_load_kn: Decimal = declare(_("Static load"), "F", KN, gt=0, le=2000)
    load_amplitude_kn: Decimal | None = declare(
        _("Load amplitude"), "F_a", KN, gt=0, le=2000, default=None
    )
    lateral_amplitude_mm: Decimal | None = declare(
        _("Lateral amplitude"), "r_a", MM, gt=0, le=3000, default=None
    )


class Pads(Input):
    pads_replaced: bool = declare(_("Rubber pads replaced"))


class PadsAt(Pads):
    cycles: int = declare(_("Cycles"), ge=0, le=10**12, role="life")


class Run(Loading):
    """The calculated regime, and what the spring went through."""

    stage: str = declare(_("Stage"), choices=STAGE_LABELS)
    required_cycles: int = declare(_("Cycles to run"), ge=1, le=10**12)
    cycles: int = declare(_("Cycles"), unit=CYCLES, ge=0, le=10**12)
    broken: bool = declare(_("Broken"))
    lowest_frequency_hz: Decimal = declare(_("Lowest frequency"), unit=HZ, gt=0, le=1000)
    highest_frequency_hz: Decimal = declare(_("Highest frequency"), unit=HZ, gt=0, le=1000)
    longest_unlogged_s: int = declare(
        _("Longest standstill that the log does not explain"),
        unit=_("s"),
        ge=0,
        le=10**10,
        default=0,
    )
    settings: list[Loading] = declare(_("Set on the rig, a row for each run"), default=[])
    observations: list[PadsAt] = declare(_("Rubber pads"), default=[])

    def problems(self) -> Iterator[Problem]:
        yield from self.refuse_unless(InOrder(["lowest_frequency_hz", "highest_frequency_hz"]))

    def expectations(self) -> Iterator[Expectation]:
        if self.stage == "axial":
            low, high = (self.static_load_kn * k for k in usual.DYNAMIC_FACTORS)
            yield Usual("load_amplitude_kn", low, high)
        else:
            yield Usual("required_cycles", *usual.LIMITS[f"{self.stage}_offset_cycles"])

    @property
    def least_cycles(self) -> int:
        """The regime's cycles, but never fewer axial cycles than C.2 asks for."""
        floor = min(map(least_axial_cycles, VEHICLES)) if self.stage == "axial" else 0
        return max(self.required_cycles, floor)


def judge(run: Run) -> Result:
    working, stage = Working(run), STAGES[run.stage]
    working.confirm(_("No fracture"), "C.4", not run.broken)
    working.limits(
        [
            *(
                []
                if run.broken
                else [Limit("cycles", stage.clause, run.least_cycles, breach=Breach.INCOMPLETE)]
            ),
            Limit(
                "lowest_frequency_hz",
                stage.clause,
                minimum=stage.frequency_hz[0],
                breach=Breach.DEVIATION,
            ),
            Limit(
                "highest_frequency_hz",
                stage.clause,
                maximum=stage.frequency_hz[1],
                breach=Breach.DEVIATION,
            ),
        ]
    )
    # The clock and the drive's true speed may account for this much.
    slack_s = UNLOGGED_SLACK_S + run.cycles / float(run.lowest_frequency_hz) * UNLOGGED_SLACK_SHARE
    working.confirm(
        _("Every stop is logged with its reason"),
        stage.clause,
        run.longest_unlogged_s <= slack_s,
        Breach.DEVIATION,
    )
    check_settings(
        working, "C.1", run, run.settings, dict.fromkeys(fields_of(Loading), RIG_ERROR_PERCENT)
    )
    swing = "load_amplitude_kn" if run.stage == "axial" else "lateral_amplitude_mm"
    if any(getattr(setting, swing) is None for setting in run.settings):
        working.confirm(_("The amplitude is recorded for each run"), "C.1", None)
    if replaced := sum(seen.pads_replaced for seen in run.observations):
        working.value(PADS, replaced)
    return working.result()


REGIME = Method(
    "tbt2211.fatigue_regime",
    _("Regime of a fatigue stage"),
    "C.2, C.3",
    Regime,
    calculate,
    (STATIC_LOAD, LOAD_AMPLITUDE, LATERAL_AMPLITUDE, REQUIRED),
    version=2,
)
RUN = Method(
    "tbt2211.fatigue_run",
    _("A spring's run through a fatigue stage"),
    "C.2, C.3",
    Run,
    judge,
    (PADS,),
    version=2,
)
