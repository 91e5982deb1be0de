"""The forces on the fatigue rig (annex Б), and a beam's run under them."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import ceil
from typing import Any

from calculations.core.declarations import declare, fields_of
from calculations.core.inputs import Input, Problem
from calculations.core.methods import Method
from calculations.core.results import Breach, Result
from calculations.core.rigs import check_settings
from calculations.core.text import _, say
from calculations.core.units import CYCLES, KN
from calculations.core.working import Output, Working
from calculations.standards.gost34769 import fields
from calculations.standards.gost34769.drawing import AMPLITUDES_KN, MEAN_FORCES_KN, Rating
from calculations.standards.gost34769.fatigue import curve, required_cycles

# Ressora's own: the rig's accuracy is left to GOST 33788.
SETTING_ERROR_PERCENT = 2
ENTERED = ("entered_limit_kn", "entered_slope_m", "source")

TARGET = Output("target_cycles", _("Cycles to run"), "", CYCLES, "4.1.1.4", 0)


class Forces(Input):
    static_load_kn: Decimal = fields.force(_("Mean force"), "P_m")
    load_amplitude_kn: Decimal = fields.force(_("Load amplitude"), "P_a")


class Level(Forces, Rating):
    def problems(self) -> Iterator[Problem]:
        if self.load_amplitude_kn > self.static_load_kn:
            message = _("With an amplitude over the mean force, the beam would lift off.")
            yield Problem("load_amplitude_kn", say(message))


class Regime(Level):
    basis_protocol: str = declare(_("Protocol of the fatigue test"), max_length=40, default="")
    basis_limit_kn: Decimal | None = fields.force(_("Fatigue limit"), default=None)
    basis_slope_m: Decimal | None = fields.signed_slope(default=None)
    entered_limit_kn: Decimal | None = fields.force(
        _("Entered endurance limit"),
        hint=_("No fatigue test of this product has been approved here."),
        default=None,
    )
    entered_slope_m: Decimal | None = fields.signed_slope(_("Entered slope"), default=None)
    source: str = declare(_("Source of the entered values"), max_length=500, default="")

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from fields.slope_problems("entered_slope_m", self.entered_slope_m)


class Run(Forces):
    target_cycles: int = declare(_("Cycles to run"), ge=1, le=10**15)
    cycles: int = declare(_("Cycles"), unit=CYCLES, ge=0, le=10**12)
    broken: bool = declare(_("Broken"))
    settings: list[Forces] = declare(_("Set on the rig, a row for each run"), default=[])


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    """Level 0 is for the short test; a curve's beams go through levels 1 to 7, in turn."""
    axle_kn = int(Decimal(known["axle_load_kn"]))
    level = (known["place"] - 1) % 7 + 1 if "place" in known else 0
    forces = {"static_load_kn": known.get("drawn_mean_force_kn") or MEAN_FORCES_KN.get(axle_kn)}
    if axle_kn in AMPLITUDES_KN:
        forces["load_amplitude_kn"] = AMPLITUDES_KN[axle_kn][level]
    return forces


def _compare(working: Working, given: Level) -> None:
    axle_kn = int(given.axle_load_kn)
    mean_kn = given.drawn_mean_force_kn or MEAN_FORCES_KN.get(axle_kn)
    if mean_kn:
        # A lower mean force would flatter the beam.
        label = fields_of(Forces)["static_load_kn"].label
        working.check(
            label, "Б.2", given.static_load_kn, minimum=mean_kn, unit=KN, breach=Breach.DEVIATION
        )
    levels = AMPLITUDES_KN.get(axle_kn)
    if levels and given.load_amplitude_kn not in levels:
        message = _("The amplitude is none of those that table Б.2 recommends: {levels} kN.")
        working.warn("Б.2", say(message, levels=", ".join(map(str, levels))))


def note_level(given: Level) -> Result:
    working = Working(given)
    _compare(working, given)
    return working.result()


def note_regime(given: Regime) -> Result:
    working = Working(given)
    _compare(working, given)
    limit_kn, slope = given.basis_limit_kn, given.basis_slope_m
    if not given.basis_protocol and given.source:
        limit_kn, slope = given.entered_limit_kn, given.entered_slope_m
    if not (limit_kn and slope):
        working.confirm(_("The limit, the slope and their source are entered"), "4.1.1.4", None)
        return working.result()
    working.value(curve.LIMIT, limit_kn)
    working.value(curve.SLOPE, abs(slope))
    required = required_cycles.note_required(working, limit_kn, given.load_amplitude_kn, slope)
    working.value(TARGET, ceil(required))
    return working.result()


def note_run(run: Run) -> Result:
    """A fracture is a result here. The step that sums the beams up judges it."""
    working = Working(run)
    is_over = run.broken or run.cycles >= run.target_cycles
    working.confirm(
        _("Run to a fracture or to its count"), "6.17, 6.18", is_over, Breach.INCOMPLETE
    )
    errors = dict.fromkeys(fields_of(Forces), SETTING_ERROR_PERCENT)
    check_settings(working, "Б.2", run, run.settings, errors)
    return working.result()


LEVEL = Method("gost34769.level", _("Level"), "Б.2", Level, note_level)
REGIME = Method(
    "gost34769.regime",
    _("Regime and required cycles"),
    "4.1.1.4, Б.2",
    Regime,
    note_regime,
    (curve.LIMIT, curve.SLOPE, required_cycles.REQUIRED, TARGET),
)
RUN = Method("gost34769.run", _("Fatigue run"), "6.17, 6.18", Run, note_run)
