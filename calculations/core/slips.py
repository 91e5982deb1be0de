"""The usual slips in typing a number: a lost sign, a wrong unit, a misplaced decimal point."""

from collections.abc import Callable

from calculations.core import units
from calculations.core.text import Text, _, say

TF, CM, METRE = _("tf"), _("cm"), _("m")
GRAVITY = 9.80665

# By the unit that a field asks for: what people type instead, and the factor that converts it.
MISTAKEN_UNITS: dict[str, dict[str, float]] = {
    units.KN: {TF: GRAVITY, units.DAN: 0.01, units.NEWTON: 0.001},
    units.DAN: {units.KN: 100, TF: 100 * GRAVITY, units.NEWTON: 0.1},
    units.NEWTON: {units.KN: 1000, units.DAN: 10, TF: 1000 * GRAVITY},
    units.MM: {CM: 10, METRE: 1000},
    units.MPA: {_("kgf/mm²"): GRAVITY, units.DAN_PER_CM2: 0.1},
    units.DAN_PER_CM2: {units.MPA: 10},
    units.DAN_PER_CM: {_("daN/mm"): 10},
    units.CYCLES: {_("thousands"): 1e3, _("millions"): 1e6},
}
DECIMAL_SHIFTS = 10, 0.1, 100, 0.01, 1000, 0.001


def explain(number: float, unit: str, fits: Callable[[float], bool]) -> Text | None:
    """Return a question about the slip that would explain the number, if there is one."""
    # Any negative number is "at most 25", so that says nothing about the sign of 40.
    if fits(-number) and (number < 0 or not fits(0)):
        return say(_("Is the sign wrong?"))
    for mistaken, factor in MISTAKEN_UNITS.get(unit, {}).items():
        if fits(number * factor):
            return say(_("Was it typed in {unit}?"), unit=say(mistaken))
    if any(fits(number * shift) for shift in DECIMAL_SHIFTS):
        return say(_("Is the decimal point in the wrong place?"))
    return None
