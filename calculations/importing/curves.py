"""Rows for a method's table, read off a machine's continuous curve. Nothing is extrapolated."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.core.declarations import Declared
from calculations.core.units import KN
from lims.numbers import as_decimal, without_trailing_zeros
from lims.tables.curves import Curve
from lims.tables.units import unit_named

# Shares of the curve's range of load. A smaller reversal is noise, or relaxation during a hold.
REVERSAL_SHARE = 0.15
FULL_SHARE = 0.9
# A press that is sent to a load stops within its own error of it.
PRESS_ERROR = 0.02
LOAD_PLACES, DEFLECTION_PLACES = 4, 3
MAX_STEPS = 250

Floats = NDArray[np.float64]


class Point(NamedTuple):
    load_kn: Decimal
    # From the chosen zero.
    deflection_mm: Decimal


class Cycle(NamedTuple):
    """Indices into the curve. One that was never unloaded ends at its peak."""

    start: int
    peak: int
    end: int


@dataclass(frozen=True)
class Picked:
    points: list[Point]
    # The loads that the curve does not reach.
    missed_kn: list[Decimal]
    # None if the load never rises.
    cycle: Cycle | None

    def rows(self, table: Declared, free_height_mm: Decimal | None = None) -> list[dict[str, str]]:
        """For a table of a load with a deflection or, given the free height, with a height."""
        load, length = table.columns
        if table.curve == "steps" and free_height_mm is None:
            raise ValueError("heights need the free height")
        rows = []
        for load_kn, length_mm in self.points:
            if table.curve == "steps" and free_height_mm is not None:
                length_mm = free_height_mm - length_mm
            converted = unit_named(KN).convert(load_kn, unit_named(load.unit))
            rows.append({load.name: f"{converted:f}", length.name: f"{length_mm:f}"})
        return rows


def loading_steps(
    curve: Curve, loads_kn: Iterable[Decimal], zero_mm: Decimal = Decimal()
) -> Picked:
    """The deflections at these loads, on the last loading that covers them.

    A load that the press fell just short of gives the peak itself, at its true load.
    """
    wanted = sorted({load for load in loads_kn if load > 0})
    load, deflection = _arrays(curve, zero_mm)
    cycle = _last_full(load, float(wanted[-1]), float(wanted[0])) if wanted else None
    if cycle is None:
        return Picked([], wanted, None)
    branch = _Branch(load, deflection, cycle.start, cycle.peak, sense=1)
    found = {load_kn: branch.at(load_kn) for load_kn in wanted}
    short = [load_kn for load_kn in wanted if load_kn > branch.last.load_kn]
    if short and branch.last.load_kn >= float(short[0]) * (1 - PRESS_ERROR):
        found[short[0]] = None if branch.last.load_kn in wanted else branch.last
    points = [point for point in found.values() if point]
    return Picked(points, [load_kn for load_kn, point in found.items() if not point], cycle)


def loop(
    curve: Curve, step_kn: Decimal, zero_mm: Decimal = Decimal(), reach_kn: Decimal | None = None
) -> Picked:
    """The last full cycle, up to its peak and down again at every multiple of the step.

    Full means up to `reach_kn`, or else nearly as high as any other cycle.
    """
    load, deflection = _arrays(curve, zero_mm)
    top_kn = float(reach_kn) if reach_kn else FULL_SHARE * load.max()
    cycle = _last_full(load, top_kn, float(step_kn), must_return=True)
    if cycle is None:
        return Picked([], [], None)
    rising = _Branch(load, deflection, cycle.start, cycle.peak, sense=1)
    falling = _Branch(load, deflection, cycle.peak, cycle.end, sense=-1)
    peak = rising.last
    count = min(int(peak.load_kn / step_kn), MAX_STEPS)
    loads = [step_kn * n for n in range(1, count + 1) if step_kn * n < peak.load_kn]
    up = [rising.at(load_kn) for load_kn in loads]
    down = [falling.at(load_kn) for load_kn in reversed(loads)]
    missed = [kn for kn, point in zip(loads + loads[::-1], up + down, strict=True) if not point]
    end = falling.at(Decimal()) or falling.last
    if end.load_kn < min(point.load_kn for point in (peak, *down) if point):
        down.append(end if end.deflection_mm >= 0 else None)
    # Creep at the peak must not look like a spring that sinks as its load comes off.
    back = [Point(p.load_kn, min(p.deflection_mm, peak.deflection_mm)) for p in down if p]
    return Picked([*filter(None, up), peak, *back], missed, cycle)


def _arrays(curve: Curve, zero_mm: Decimal) -> tuple[Floats, Floats]:
    return np.array(curve.load_kn, float), np.array(curve.deflection_mm, float) - float(zero_mm)


def _last_full(
    load: Floats, top_kn: float, bottom_kn: float, *, must_return: bool = False
) -> Cycle | None:
    """The last of the cycles that best cover these loads."""
    top_kn = min(top_kn, load.max()) * (1 - PRESS_ERROR)

    def merit(cycle: Cycle) -> tuple[bool, bool, bool, int]:
        returns = not must_return or load[cycle.end] <= bottom_kn
        return load[cycle.peak] >= top_kn, returns, load[cycle.start] <= bottom_kn, cycle.start

    return max(_cycles(load), key=merit, default=None)


def _cycles(load: Floats) -> Iterator[Cycle]:
    loads: list[float] = load.tolist()
    reversal_kn = REVERSAL_SHARE * float(np.ptp(load))
    # Valleys and peaks by turns. The last is the extreme so far of the branch that is under way.
    turns = [0]
    for index, load_kn in enumerate(loads):
        is_rising = len(turns) % 2 == 0
        gain_kn = (load_kn - loads[turns[-1]]) * (1 if is_rising else -1)
        if gain_kn >= 0:
            turns[-1] = index
        elif -gain_kn > reversal_kn:
            turns.append(index)
    for n in range(1, len(turns), 2):
        yield Cycle(turns[n - 1], turns[n], turns[min(n + 1, len(turns) - 1)])


class _Branch:
    """One way of a cycle. A monotonic fit averages noise out, and leaves clean data as they are."""

    def __init__(self, load: Floats, deflection: Floats, start: int, end: int, sense: int) -> None:
        from scipy.optimize import isotonic_regression

        self.sense = sense
        self.load, self.deflection = (
            isotonic_regression(channel[start : end + 1], increasing=sense > 0).x
            for channel in (load, deflection)
        )
        self.last = Point(
            _rounded(self.load[-1], LOAD_PLACES), _rounded(self.deflection[-1], DEFLECTION_PLACES)
        )

    def at(self, load_kn: Decimal) -> Point | None:
        """Where the branch first comes to this load."""
        loads, sought = self.sense * self.load, self.sense * float(load_kn)
        if not loads[0] <= sought <= loads[-1]:
            return None
        after = int(np.searchsorted(loads, sought))
        piece = slice(max(after - 1, 0), after + 1)
        deflection_mm = np.interp(sought, loads[piece], self.deflection[piece])
        return Point(load_kn, _rounded(deflection_mm, DEFLECTION_PLACES))


def _rounded(number: float, places: int) -> Decimal:
    return without_trailing_zeros(as_decimal(float(number), places))
