"""The forces on the fatigue rig (annex Б), and a beam's run under them."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import ceil
from typing import Any

from calculations.sdk import (
    CYCLES,
    KN,
    Breach,
    Expectation,
    Input,
    Limit,
    Method,
    Output,
    Problem,
    Result,
    Unused,
    Working,
    _,
    check_settings,
    declare,
    fields_of,
    say,
)
from calculations.standards.gost34769 import fields
from calculations.standards.gost34769.drawing import AMPLITUDES_KN, MEAN_FORCES_KN, Rating
from calculations.standards.gost34769.fatigue import curve, required_cycles

# Ressora's own: the rig's accuracy is left to GOST 33788.
SETTING_ERROR_PERCENT = 2
ENTERED = ("entered_limit_kn", "entered_slope_m", "source")

TARGET = Output("target_cycles", _("Cycles to run"), "", CYCLES, "4.1.1.4", 0)
# The lowest that the rig was set to in any of the beam's runs.
AS_SET = {
    "static_load_kn": Output("set_static_load_kn", _("Mean force, as set"), "", KN, "Б.2", 1),
    "load_amplitude_kn": Output("set_amplitude_kn", _("Amplitude, as set"), "", KN, "Б.2", 1),
}
MILDER = Output("milder_runs", _("Runs set milder than the regime"), "", "", "Б.2", 0)


class Forces(Input):
    static_load_kn: Decimal = fields.force(_("Mean force"), "P_m", usual=fields.USUAL_MEAN_FORCE_KN)
    load_amplitude_kn: Decimal = fields.amplitude()


class Level(Forces, Rating):
    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.load_amplitude_kn > self.static_load_kn:
            message = _("With an amplitude over the mean force, the beam would lift off.")
            yield Problem("load_amplitude_kn", say(message))


class Regime(Level):
    basis_protocol: str = declare(_("Protocol of the fatigue test"), max_length=40, default="")
    basis_limit_kn: Decimal | None = fields.endurance_limit(default=None)
    basis_slope_m: Decimal | None = fields.signed_slope(default=None)
    entered_limit_kn: Decimal | None = fields.endurance_limit(
        _("Entered endurance limit"),
        hint=_("No fatigue test of this product has been approved here."),
        default=None,
    )
    entered_slope_m: Decimal | None = fields.signed_slope(_("Entered exponent"), default=None)
    source: str = declare(_("Source of the entered values"), max_length=500, default="")

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from fields.slope_problems("entered_slope_m", self.entered_slope_m)
        yield from fields.slope_problems("basis_slope_m", self.basis_slope_m)

    @property
    def takes_entered(self) -> bool:
        return bool(self.source) and not self.basis_protocol

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        if self.basis_limit_kn and not self.takes_entered:
            why = _("The approved fatigue test gives the limit and the exponent.")
            yield from (Unused(name, why) for name in ("entered_limit_kn", "entered_slope_m"))
        for name in ("basis_slope_m", "entered_slope_m"):
            yield fields.usual_slope(name, getattr(self, name))


class Run(Forces):
    target_cycles: int = declare(_("Cycles to run"), ge=1, le=10**15)
    cycles: int = declare(_("Cycles"), unit=CYCLES, ge=0, le=10**12)
    broken: bool = fields.fractured()
    settings: list[Forces] = declare(_("Set on the rig, a row for each run"), default=[])


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    """Offer the forces of annex Б: level 0 for the short test, and 1 to 7 in turn for a curve."""
    axle_kn = int(Decimal(known["axle_load_kn"]))
    level = (known["place"] - 1) % 7 + 1 if "place" in known else 0
    forces = {"static_load_kn": known.get("drawn_mean_force_kn") or MEAN_FORCES_KN.get(axle_kn)}
    if axle_kn in AMPLITUDES_KN:
        forces["load_amplitude_kn"] = AMPLITUDES_KN[axle_kn][level]
    return forces


def _compare(working: Working, given: Level) -> None:
    # A lower mean force makes the test milder.
    least = given.least("drawn_mean_force_kn")
    working.limits([Limit("static_load_kn", "Б.2", least, breach=Breach.INCOMPLETE)])
    levels = AMPLITUDES_KN.get(int(given.axle_load_kn))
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
    if given.takes_entered:
        limit_kn, slope = given.entered_limit_kn, given.entered_slope_m
    if not (limit_kn and slope):
        working.confirm(_("The limit, the exponent and their source are entered"), "4.1.1.4", None)
        return working.result()
    working.value(curve.LIMIT, limit_kn)
    working.value(curve.SLOPE, abs(slope))
    required = required_cycles.note_required(working, limit_kn, given.load_amplitude_kn, slope)
    if given.takes_entered and not given.doubts():
        working.expect(required_cycles.enough_cycles("entered_limit_kn", required))
    working.value(TARGET, ceil(required))
    return working.result()


def _is_milder(setting: Forces, regime: Forces) -> bool:
    least_percent = 100 - SETTING_ERROR_PERCENT
    return any(100 * getattr(setting, n) < least_percent * getattr(regime, n) for n in AS_SET)


def note_run(run: Run) -> Result:
    """Record a beam's run. A fracture is no failure here: a later step judges all the beams."""
    working = Working(run)
    is_over = run.broken or run.cycles >= run.target_cycles
    working.confirm(
        _("Run to a fracture or to its count"), "6.17, 6.18", is_over, Breach.INCOMPLETE
    )
    errors = dict.fromkeys(fields_of(Forces), SETTING_ERROR_PERCENT)
    check_settings(working, "Б.2", run, run.settings, errors)
    for name, output in AS_SET.items() if run.settings else ():
        working.value(output, min(getattr(setting, name) for setting in run.settings))
    if milder := sum(_is_milder(setting, run) for setting in run.settings):
        working.value(MILDER, milder)
    return working.result()


LEVEL = Method("gost34769.level", _("Level"), "Б.2", Level, note_level, version=2)
REGIME = Method(
    "gost34769.regime",
    _("Regime and required cycles"),
    "4.1.1.4, Б.2",
    Regime,
    note_regime,
    (curve.LIMIT, curve.SLOPE, required_cycles.REQUIRED, TARGET),
    version=2,
)
RUN = Method(
    "gost34769.run",
    _("Fatigue run"),
    "6.17, 6.18",
    Run,
    note_run,
    (*AS_SET.values(), MILDER),
    version=2,
)
