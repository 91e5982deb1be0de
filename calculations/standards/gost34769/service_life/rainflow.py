"""The cycles of a record of stress or force, by rainflow counting (А.3 and А.4)."""

from decimal import Decimal

from calculations.sdk import (
    Input,
    Method,
    Output,
    Result,
    Sampled,
    Working,
    _,
    count_cycles,
    declare,
)

# The amplitudes are in the signal's own unit.
CYCLES = Output("cycles", _("Cycles counted"), "n", "", "А.4", 1)
LARGEST = Output("max_amplitude", _("Largest amplitude"), "a_max", "", "А.4", 2)
EQUIVALENT = Output("equivalent_amplitude", _("Equivalent amplitude"), "a_eq", "", "А.4", 2)


class Record(Input):
    slope_m: Decimal = declare(_("Exponent of the fatigue curve"), "m", ge=1, le=30)
    signal: list[Sampled] = declare(_("Stress or force, sample by sample"), min_length=1)


def count(given: Record) -> Result:
    cycles = count_cycles(given.signal)
    equivalent = cycles.equivalent_amplitude(float(given.slope_m))
    working = Working(given)
    working.value(CYCLES, cycles.count)
    working.value(LARGEST, cycles.max_amplitude)
    working.value(EQUIVALENT, equivalent, "(Σ(n_i·a_i^(m))/n)^(1/m)")
    return working.result()


METHOD = Method(
    "gost34769.rainflow",
    _("Rainflow counting"),
    "А.4",
    Record,
    count,
    (CYCLES, LARGEST, EQUIVALENT),
)
