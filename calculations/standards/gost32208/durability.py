"""One spring's run against the control base, or for a fatigue curve (7.2, 9.3–9.6 and 10.2)."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from calculations.sdk import (
    CYCLES,
    HOURS,
    HZ,
    Breach,
    Expectation,
    Input,
    Limit,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Unused,
    Usual,
    Working,
    _,
    check_settings,
    column,
    declare,
    fields_of,
    say,
)
from calculations.standards.gost32208 import spring
from calculations.standards.gost32208.spring import CONTROL_CYCLES, ENDURANCE_CYCLES

FREQUENCY_HZ = 2, 17
MAX_PAUSE_HOURS = 48
STATIC_ERROR_PERCENT = 2
AMPLITUDE_ERROR_PERCENT = 5

ERRORS_PERCENT = {
    "static_deflection_mm": STATIC_ERROR_PERCENT,
    "deflection_amplitude_mm": AMPLITUDE_ERROR_PERCENT,
    "static_load_kn": STATIC_ERROR_PERCENT,
    "load_amplitude_kn": AMPLITUDE_ERROR_PERCENT,
}
PAIRS = ("static_deflection_mm", "deflection_amplitude_mm"), ("static_load_kn", "load_amplitude_kn")
# Formulas (7) and (10) give an amplitude of this share of the static level.
USUAL_AMPLITUDE_SHARE = Decimal("0.07"), Decimal(2)

MILD_SETTINGS = Output("mild_settings", _("Settings below the regime"), "", "", "7.2", 0)
LIFE_CYCLES = Output("life_cycles", _("Cycles withstood"), "N", CYCLES, "9.5", 0)
LIMITS = (
    Limit("lowest_frequency_hz", "9.3", minimum=FREQUENCY_HZ[0], breach=Breach.DEVIATION),
    Limit("highest_frequency_hz", "9.3", maximum=FREQUENCY_HZ[1], breach=Breach.DEVIATION),
)


class Loading(Input):
    """The regime, by deflection or by load (8.6)."""

    static_deflection_mm: Decimal | None = spring.length(
        _("Static deflection"), "s_1", default=None
    )
    deflection_amplitude_mm: Decimal | None = spring.length(
        _("Deflection amplitude"), "s_a", default=None
    )
    static_load_kn: Decimal | None = spring.static_load(default=None)
    load_amplitude_kn: Decimal | None = spring.load(_("Load amplitude"), "F_a", default=None)


class Durability(Loading):
    """The calculated regime, and what the spring went through."""

    settings: list[Loading] = declare(_("Set on the rig, a row for each run"), default=[])
    cycles: int = declare(_("Cycles"), unit=CYCLES, ge=0, le=10**12)
    broken: bool = declare(_("Broken"))
    lowest_frequency_hz: Decimal = declare(_("Lowest frequency"), unit=HZ, gt=0, le=1000)
    highest_frequency_hz: Decimal = declare(_("Highest frequency"), unit=HZ, gt=0, le=1000)
    longest_pause_s: int = declare(_("Longest pause"), unit=_("s"), ge=0, le=10**10, default=0)
    longest_stop_s: int = declare(
        _("Longest pause, counted from when the rig stopped"),
        unit=_("s"),
        ge=0,
        le=10**10,
        default=0,
    )
    longest_unlogged_s: int = declare(
        _("Longest standstill that the log does not explain"),
        unit=_("s"),
        ge=0,
        le=10**10,
        default=0,
    )

    def problems(self) -> Iterator[Problem]:
        if self.highest_frequency_hz < self.lowest_frequency_hz:
            yield Problem("highest_frequency_hz", say(_("The upper end is below the lower one.")))

    def expectations(self) -> Iterator[Expectation]:
        for static, amplitude in PAIRS:
            if level := getattr(self, static):
                yield Usual(amplitude, *(level * share for share in USUAL_AMPLITUDE_SHARE))
        if self.static_deflection_mm and self.static_load_kn and self.load_amplitude_kn:
            expected = self.static_deflection_mm * self.load_amplitude_kn / self.static_load_kn
            source = _("from the load amplitude")
            yield Near("deflection_amplitude_mm", expected, source, percent=5, clause="8.6")
        for name in ERRORS_PERCENT:
            if getattr(self, name) is None:
                why = _("The calculated regime has no such figure to compare it with.")
                yield from (Unused(path, why) for path in column(self, "settings", name))


def judge(run: Durability) -> Result:
    working = Working(run)
    # The cycle in which it broke was not survived, and a later fracture is no failure (9.4).
    failed = run.broken and run.cycles <= CONTROL_CYCLES
    working.confirm(_("No fracture within the control base"), "10.2", not failed)
    breach = Breach.FAIL if failed else Breach.INCOMPLETE
    working.check(_("Cycles"), "9.4", run.cycles, minimum=CONTROL_CYCLES, breach=breach)
    _check_conduct(working, run)
    return working.result()


def note_life(run: Durability) -> Result:
    """Return a spring's life. On a fatigue curve a fracture is a result, not a failure."""
    working = Working(run)
    # The cycle in which it broke was not survived, which matters only at the base itself.
    fell_short = run.broken and run.cycles == ENDURANCE_CYCLES
    working.value(LIFE_CYCLES, max(run.cycles - fell_short, int(run.broken)))
    is_over = run.broken or run.cycles >= ENDURANCE_CYCLES
    working.confirm(_("Run to a fracture or to 6·10⁶ cycles"), "9.5", is_over, Breach.INCOMPLETE)
    _check_conduct(working, run)
    if mild := sum(check.is_too_mild for check in working.result().checks):
        working.value(MILD_SETTINGS, mild)
    return working.result()


def _check_conduct(working: Working, run: Durability) -> None:
    fields = fields_of(Durability)
    working.limits(LIMITS)

    standstills = {"longest_pause_s": max(run.longest_pause_s, run.longest_stop_s)}
    if run.longest_unlogged_s > MAX_PAUSE_HOURS * 3600:
        standstills["longest_unlogged_s"] = run.longest_unlogged_s
    for name, seconds in standstills.items():
        working.check(
            fields[name].label,
            "9.6",
            Fraction(seconds, 3600),
            maximum=MAX_PAUSE_HOURS,
            unit=HOURS,
            breach=Breach.DEVIATION,
        )

    check_settings(working, "7.2", run, run.settings, ERRORS_PERCENT)


METHOD = Method("gost32208.durability", _("Fatigue life"), "9, 10.2", Durability, judge, version=3)
LIFE = Method(
    "gost32208.life",
    _("A spring's life"),
    "9.5",
    Durability,
    note_life,
    (LIFE_CYCLES, MILD_SETTINGS),
    version=3,
)
