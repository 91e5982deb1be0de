"""The stress levels of a fatigue curve: their plan, the next spring's, and its regime (9.5)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import ceil, floor
from typing import Any

from calculations.sdk import MPA, Expectation, Method, Output, Result, Working, _, declare, say
from calculations.standards.gost32208 import regime, spring, wohler
from calculations.standards.gost32208.spring import ENDURANCE_CYCLES
from calculations.standards.gost32208.wohler import MIN_BREAKS, MIN_LEVELS, MIN_NEAR, MIN_SPRINGS

ROUNDING_MPA = 5
STAIR_MPA = 10

HIGH = Output("high_level_mpa", _("Upper level, up to 50 % above it"), "τ_I", MPA, "9.5", 0)
MIDDLE = Output("middle_level_mpa", _("Middle level, about 30 % above it"), "τ_II", MPA, "9.5", 0)
LOW = Output("low_level_mpa", _("Lower level, from 10 % above it"), "τ_III", MPA, "9.5", 0)
FIRST_STAIR = Output("first_stair_mpa", _("First level of the 10 MPa steps"), "τ_IV", MPA, "9.5", 0)

# Five springs find the sloping branch.
SLOPING_ORDER = (HIGH, HIGH, MIDDLE, MIDDLE, LOW)

SUSPENSIONS = {
    "0.3": _("Locomotive, axle-box stage: 0.3"),
    "0.25": _("Locomotive body stage or wagon central stage: 0.25"),
    "0.2": _("Locomotive body stage or wagon central stage: 0.2"),
    "0.35": _("Axle-box stage of a wagon or a heavy track machine: 0.35"),
}


class Plan(regime.Coil):
    """The drawing's nominal spring, and how the results are to be judged."""

    dynamic_factor: Decimal = declare(_("Stage of the suspension"), choices=SUSPENSIONS)
    service_amplitude_mpa: Decimal | None = spring.service_amplitude()
    estimate: str = spring.estimate()

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        yield wohler.usual_service_amplitude(self.geometry.stress_mpa(self.static_load_kn))


def propose(plan: Plan) -> Result:
    working = Working(plan)
    limit = regime.stresses(working, plan, "endurance")[1]
    # Rounded inwards, so that each level stays from 10 % to 50 % above the limit.
    for output, times, rounded in (
        (HIGH, 1.5, floor),
        (MIDDLE, 1.3, round),
        (LOW, 1.1, ceil),
    ):
        level = ROUNDING_MPA * rounded(limit * times / ROUNDING_MPA)
        working.value(output, level)
    working.value(FIRST_STAIR, ROUNDING_MPA * ceil(limit / ROUNDING_MPA))
    return working.result()


def suggest_level(known: Mapping[str, Any]) -> dict[str, Any]:
    """Suggest the next level: the sloping branch, then down after a break, up after a run-out."""
    so_far: Sequence[Mapping[str, Any]] = known["so_far"]
    if len(so_far) < len(SLOPING_ORDER):
        return {"stress_amplitude_mpa": round(known[SLOPING_ORDER[len(so_far)].name])}
    level = first_stair = Decimal(round(known[FIRST_STAIR.name]))
    runouts: list[Decimal] = []
    breaks: list[Decimal] = []
    for number, row in enumerate(so_far):
        amplitude, ran_out = Decimal(row["amplitude_mpa"]), row.get("cycles", 0) >= ENDURANCE_CYCLES
        if (ran_out or row.get("broken")) and not row.get("mild_settings"):
            (runouts if ran_out else breaks).append(amplitude)
            if number >= len(SLOPING_ORDER):
                level = amplitude + (STAIR_MPA if ran_out else -STAIR_MPA)
            elif ran_out:
                level = max(level, amplitude + STAIR_MPA)
    above = [amplitude for amplitude in breaks if amplitude > max(runouts, default=0)]
    lacks_slope = len(above) < MIN_BREAKS or len(set(above)) < MIN_LEVELS
    if lacks_slope and runouts and len(so_far) >= MIN_SPRINGS - MIN_BREAKS:
        # The springs are stronger than calculated: the branch lies higher than was planned.
        level = max(*runouts, *above, level) + 2 * STAIR_MPA
    elif max(runouts, default=0) >= first_stair - ROUNDING_MPA:
        # The springs may pass, and a pass needs five of them near the calculated limit.
        near = sum(abs(one - first_stair) <= STAIR_MPA for one in (*runouts, *breaks))
        if near < MIN_NEAR and MIN_SPRINGS - len(so_far) <= MIN_NEAR - near + MIN_BREAKS:
            level = min(max(level, first_stair - STAIR_MPA), first_stair + STAIR_MPA)
    return {"stress_amplitude_mpa": max(level, STAIR_MPA)}


class Level(regime.Tarred):
    stress_amplitude_mpa: Decimal = spring.stress(
        _("Stress amplitude"), "τ_a", hint=_("Suggested from the plan and the results so far.")
    )
    static_stress_mpa: Decimal = spring.static_stress()
    calculated_limit_mpa: Decimal = spring.stress(_("Calculated endurance limit"), "τ_c")

    def expectations(self) -> Iterator[Expectation]:
        yield wohler.usual_level("stress_amplitude_mpa", self.calculated_limit_mpa)


def set_level(level: Level) -> Result:
    working = Working(level)
    regime.amplitudes(working, level, float(level.stress_amplitude_mpa / level.static_stress_mpa))
    if level.stress_amplitude_mpa > Decimal("1.5") * level.calculated_limit_mpa + STAIR_MPA:
        working.warn("9.5", say(_("This level is more than 50 % above the calculated limit.")))
    return working.result()


PLAN = Method(
    "gost32208.levels",
    _("Plan of the stress levels"),
    "8.7, 9.5, 10.5",
    Plan,
    propose,
    (*regime.STRESS_OUTPUTS, regime.STRESS_AMPLITUDE, HIGH, MIDDLE, LOW, FIRST_STAIR),
    version=2,
)
LEVEL = Method(
    "gost32208.level",
    _("Regime at a stress level"),
    "8.6, 9.5",
    Level,
    set_level,
    regime.AMPLITUDE_OUTPUTS,
    version=2,
)
