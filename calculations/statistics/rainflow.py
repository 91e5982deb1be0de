"""Rainflow counting as in ASTM E1049: exact, unbinned, with the residue as half cycles.

Of four reversals in a row, the middle two close a cycle if they lie between the outer two. The
order in which cycles are taken out changes nothing. So NumPy takes most of them out of each block
many at a time, and a stack deals with the rest and joins the blocks.
"""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# Small enough to stay in the processor's cache.
BLOCK_SAMPLES = 2**16
# A pass that removes a smaller share is the last, so all the passes together take linear time.
LEAST_SHARE = 1 / 8


@dataclass(frozen=True, eq=False)
class Cycles:
    """The amplitudes (half the ranges) of the full and the half cycles, in no particular order."""

    full: Floats
    half: Floats

    @property
    def count(self) -> float:
        return len(self.full) + len(self.half) / 2

    @property
    def max_amplitude(self) -> float:
        # A full cycle always lies within a range of the residue.
        return float(self.half.max(initial=0))

    def equivalent_amplitude(self, slope: float) -> float:
        """The constant amplitude that does the same damage in as many cycles."""
        damage = sum(weight * np.sum(shares**slope) for shares, weight in self._shares())
        return self.max_amplitude * float(damage / self.count) ** (1 / slope) if damage else 0.0

    def classes(self, number: int, slope: float) -> list[tuple[float, float]]:
        """(amplitude, cycles) of equal classes, less the empty. Damage at `slope` stays exact."""
        cycles, damage = np.zeros(number), np.zeros(number)
        for shares, weight in self._shares():
            places = np.minimum((shares * number).astype(np.intp), number - 1)
            cycles += weight * np.bincount(places, minlength=number)
            damage += weight * np.bincount(places, shares**slope, minlength=number)
        cycles, damage = cycles[cycles > 0], damage[cycles > 0]
        amplitudes = self.max_amplitude * (damage / cycles) ** (1 / slope)
        return list(zip(amplitudes.tolist(), cycles.tolist(), strict=True))

    def _shares(self) -> Iterator[tuple[Floats, float]]:
        """Amplitudes as shares of the largest, so that no power overflows, and what each counts."""
        largest = self.max_amplitude or 1
        for amplitudes, weight in ((self.full, 1.0), (self.half, 0.5)):
            for block in _blocks(amplitudes):
                yield block / largest, weight


class Rainflow:
    """Counts a record of finite samples that is fed in chunks of any size."""

    def __init__(self) -> None:
        # Not lists, which take four times the memory: either may grow as long as the record.
        self._residue = array("d")
        self._amplitudes = array("d")

    def feed(self, samples: ArrayLike) -> None:
        for block in _blocks(np.asarray(samples, dtype=np.float64)):
            self._stack(self._thin_out(_reversals(block)))

    def cycles(self) -> Cycles:
        """Of the record so far."""
        half = np.diff(np.frombuffer(self._residue))
        np.abs(half, out=half)
        half /= 2
        return Cycles(np.array(self._amplitudes), half)

    def _thin_out(self, points: Floats) -> Floats:
        """Take out cycles in whole passes while that pays, and return the reversals left."""
        if len(points) < 4:
            return points
        # With the valleys negated, one exact comparison serves both directions.
        valleys = slice(int(points[0] > points[1]), None, 2)
        points[valleys] *= -1
        while True:
            amplitudes, points = _close_cycles(points)
            self._amplitudes.frombytes(amplitudes.tobytes())
            if 2 * len(amplitudes) < LEAST_SHARE * len(points):
                break
        points[valleys] *= -1
        return points

    def _stack(self, points: Floats) -> None:
        residue = self._residue
        # The ends of a block may turn out to lie on a slope.
        points = _reversals(np.concatenate((residue[-2:], points)))
        del residue[-2:]
        for d in points.tolist():
            while len(residue) >= 3:
                a, b, c = residue[-3], residue[-2], residue[-1]
                if not (a <= c < b <= d or a >= c > b >= d):
                    break
                self._amplitudes.append(abs(b - c) / 2)
                del residue[-2:]
            residue.append(d)


def count_cycles(samples: ArrayLike) -> Cycles:
    rainflow = Rainflow()
    rainflow.feed(samples)
    return rainflow.cycles()


def _blocks(values: Floats) -> Iterator[Floats]:
    for start in range(0, len(values), BLOCK_SAMPLES):
        yield values[start : start + BLOCK_SAMPLES]


def _reversals(samples: Floats) -> Floats:
    """A new array of the peaks, the valleys and both ends. A plateau is one point."""
    moves = samples[1:] != samples[:-1]
    if not moves.all():
        samples = samples.compress(np.concatenate(([True], moves)))
    rises = samples[1:] > samples[:-1]
    turns = np.ones(len(samples), dtype=bool)
    turns[1:-1] = rises[1:] != rises[:-1]
    return samples.compress(turns)


def _close_cycles(heights: Floats) -> tuple[Floats, Floats]:
    """One pass over peaks and negated valleys: the amplitudes that close, and the heights left."""
    outgrows = heights[2:] >= heights[:-2]
    # Strict on the left, so that two cycles of one pass never share a point.
    closes = ~outgrows[:-1] & outgrows[1:]
    stays = np.ones(len(heights), dtype=bool)
    stays[1:-2] = ~closes
    stays[2:-1] &= ~closes
    return (heights[1:-2] + heights[2:-1]).compress(closes) / 2, heights.compress(stays)
