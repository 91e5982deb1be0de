"""The expectation that the rows of a table lie on one smooth line."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from pydantic import BaseModel

from calculations.core import slips
from calculations.core.cells import Cell
from calculations.core.doubts import Near
from calculations.core.results import Doubt
from calculations.core.text import _
from lims.numbers import Number

OTHER_ROWS = _("from the other rows")
# More rows than this off the line are no longer slips of the hand, and more marks would not help.
MOST_MARKED = 3


@dataclass(frozen=True)
class OnLine:
    """Each row's `y` lies near the line that the other rows give.

    A row may miss by `percent` of the range of the other rows' `y`, plus `margin`. The rows at the
    ends may miss by more, because the other rows say less about them.
    """

    table: str
    x: str
    y: str
    _: KW_ONLY
    percent: Number = 0
    margin: Number = 0
    # The line may be a parabola, where there are enough rows to fit one.
    bends: bool = False
    # The rows that belong to the line, counted from 0. By default, all.
    rows: Sequence[int] | None = None
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        points = self._points(given)
        strays: dict[int, tuple[float, ...]] = {}
        while len(strays) < MOST_MARKED and (row := self._furthest_off(points)) is not None:
            strays[row] = points.pop(row)
        for row, (x, y) in sorted(strays.items()):
            yield from self._blame(given, row, x, y, np.array(list(points.values())))

    def y_at(self, given: BaseModel, x: float) -> float:
        """Read the line through all the rows, such as where it meets an axis."""
        return self._fit(*np.array(list(self._points(given).values())).T)(x)

    def _points(self, given: BaseModel) -> dict[int, tuple[float, ...]]:
        table = getattr(given, self.table)
        pairs = {
            row: (getattr(table[row], self.x), getattr(table[row], self.y))
            for row in (range(len(table)) if self.rows is None else self.rows)
        }
        return {row: tuple(map(float, pair)) for row, pair in pairs.items() if None not in pair}

    def _degree(self, xs: Sequence[float]) -> int:
        """A parabola needs two more points than it has coefficients, to show which one is off."""
        return 2 if self.bends and len(set(xs)) >= 5 else 1

    def _slack(self, ys: Sequence[float]) -> float:
        return float(np.ptp(ys)) * float(self.percent) / 100 + float(self.margin)

    def _furthest_off(self, points: dict[int, tuple[float, ...]]) -> int | None:
        if len({x for x, _y in points.values()}) < 4:
            return None
        xs, ys = np.array(list(points.values())).T
        powers = np.vander((xs - xs.mean()) / np.ptp(xs), self._degree(xs) + 1)
        basis, _triangle = np.linalg.qr(powers)
        residuals, leverages = ys - basis @ (basis.T @ ys), (basis**2).sum(axis=1)
        # The square of this is how much the sum of squares falls when the point is left out.
        misses = np.abs(residuals) / np.sqrt(np.maximum(1 - leverages, 1e-12))
        worst = int(misses.argmax())
        is_off = misses[worst] > self._slack(np.delete(ys, worst).tolist()) + 1e-9
        return list(points)[worst] if is_off else None

    def _blame(
        self, given: BaseModel, row: int, x: float, y: float, sound: np.ndarray
    ) -> Iterator[Doubt]:
        """Mark `x` if a slip in it puts the row on the line, and otherwise mark `y`."""
        xs, ys = sound.T
        y_at, slack = self._fit(xs, ys), self._slack(ys)
        cell = Cell.at(given, f"{self.table}.{row}.{self.x}")
        if np.ptp(ys) and slips.explain(x, cell.field.unit, lambda x: abs(y_at(x) - y) <= slack):
            expected = self._fit(ys, xs)(y)
            margin = min(slack * np.ptp(xs) / np.ptp(ys), abs(x - expected) / 2)
        else:
            cell, expected = Cell.at(given, f"{self.table}.{row}.{self.y}"), y_at(x)
            margin = min(slack, abs(y - expected) / 2)
        near = Near(cell.path, expected, OTHER_ROWS, margin=float(margin), clause=self.clause)
        yield from near.doubts(given)

    def _fit(self, xs: np.ndarray, ys: np.ndarray) -> Callable[[float], float]:
        curve = np.polynomial.Polynomial.fit(xs, ys, self._degree(xs.tolist()))
        return lambda x: float(curve(x))
