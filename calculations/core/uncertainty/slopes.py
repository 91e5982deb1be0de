"""How far a method's figures move when one error moves its inputs."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from math import copysign, isclose, isfinite, sqrt
from typing import Any

from pydantic import BaseModel

from calculations.core.cells import Cell
from calculations.core.results import Breach, Check, Result
from calculations.core.units import CYCLES
from calculations.core.working import figures_only

# Inputs move by this share of their size: far too little to feel a curve, far more than rounding.
STEP = 1e-6
# A change of less than this share of a figure is the rounding of floats.
NOISE = 1e-12
# Two slopes that agree this well belong to one smooth piece of the method.
SMOOTH = 1e-2

# A value's name, or a check's identity with "measured", "minimum" or "maximum".
FigureKey = str | tuple[str, str]
Figures = dict[FigureKey, float]


def identified(result: Result) -> Iterator[tuple[str, Check]]:
    """Yield all checks, each with a name that it keeps when an input moves."""
    seen = Counter[str]()
    for subject, checks in [("", result.checks), *((r.subject, r.checks) for r in result.rulings)]:
        for check in checks:
            name = f"{subject}|{check.clause}|{check.label.template}|{check.field}"
            seen[name] += 1
            yield f"{name}|{seen[name]}", check


def figures_of(result: Result) -> Figures:
    """Return the figures that may have an uncertainty.

    A limit may itself come from a reading, so it is followed as its distance from what it limits.
    """
    figures: Figures = {one.name: one.number for one in result.values if one.unit != CYCLES}
    for name, check in identified(result):
        # A check that only asks for more data measures nothing.
        if check.measured and check.unit != CYCLES and check.breach is not Breach.INCOMPLETE:
            figures[name, "measured"] = check.measured.number
            for end in ("minimum", "maximum"):
                if limit := getattr(check, end):
                    figures[name, end] = check.measured.number - limit.number
    return figures


def responses(
    function: Callable[[Any], Result], given: BaseModel, start: Figures, shifts: Mapping[str, float]
) -> dict[FigureKey, float | None]:
    """Return how far `shifts` move each figure, to first order. None where that cannot be found."""
    numbers = {path: Cell.at(given, path).value for path in shifts}
    step = STEP * min(max(abs(float(numbers[path]) / own), 1) for path, own in shifts.items())

    @cache
    def figures_at(share: float) -> Figures:
        moved = {path: _add(numbers[path], share * step * own) for path, own in shifts.items()}
        try:
            with figures_only():
                return figures_of(function(_replaced(given, moved)))
        except Exception:
            # The moved input may be one that the method refuses, or was never meant to see.
            return {}

    def slope(key: FigureKey, share: float) -> float | None:
        if (number := figures_at(share).get(key)) is None or not isfinite(number):
            return None
        change = number - start[key]
        return change / (share * step) if abs(change) > NOISE * abs(start[key]) else 0.0

    def response(key: FigureKey) -> float | None:
        sides = {side: own for side in (1, -1) if (own := slope(key, side)) is not None}
        if len(sides) == 2 and isclose(sides[1], sides[-1], rel_tol=SMOOTH):
            return (sides[1] + sides[-1]) / 2
        # Over a jump, such as to the next row of a table, half the step gives twice the slope.
        smooth = [
            own
            for side, own in sides.items()
            if isclose(own, slope(key, side / 2) or 0, rel_tol=SMOOTH)
        ]
        return _at_kink(smooth) if sides else None

    return {key: response(key) for key in start}


def _at_kink(slopes: list[float]) -> float:
    """Return the root mean square. The plain mean would give |x| no uncertainty at zero."""
    if not slopes:
        return 0.0
    size = sqrt(sum(slope**2 for slope in slopes) / len(slopes))
    total = sum(slopes)
    return copysign(size, total) if abs(total) > SMOOTH * size else size


def _add(number: Decimal | float, change: float) -> Decimal | float:
    return number + change if isinstance(number, float) else number + Decimal(f"{change:.9e}")


def _replaced(node: Any, numbers: Mapping[str, Any]) -> Any:
    """Return a copy with other numbers at these paths.

    It is not validated. Equal heights, or a gap of zero, have an error in both directions,
    although a technician could not type the moved number.
    """
    if "" in numbers:
        return numbers[""]
    branches: dict[str, dict[str, Any]] = {}
    for path, number in numbers.items():
        head, _, rest = path.partition(".")
        branches.setdefault(head, {})[rest] = number
    if isinstance(node, list):
        rows = list(node)
        for head, own in branches.items():
            rows[int(head)] = _replaced(node[int(head)], own)
        return rows
    changes = {head: _replaced(getattr(node, head), own) for head, own in branches.items()}
    moved = node.model_copy(update=changes)
    # What a cached property worked out from the old numbers must be worked out again.
    for name in vars(node).keys() - type(node).model_fields.keys():
        del vars(moved)[name]
    return moved
