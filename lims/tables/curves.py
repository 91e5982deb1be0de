"""A recorded curve: where one test ends and the next begins, and which way is compression."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

# A test starts below this share of its greatest load.
START_SHARE = Decimal("0.1")
# A smaller change of load, as a share of its range, says nothing about the direction.
MOVE_SHARE = Decimal("0.02")
MIN_POINTS = 3


class Sample(NamedTuple):
    specimen: str
    row: int
    # Or another break, after which a new test may begin.
    follows_header: bool
    time: float | None
    load_kn: Decimal
    deflection_mm: Decimal


@dataclass(frozen=True)
class Curve:
    """Compression is positive, and the zero is the machine's own."""

    # Its specimen's or its worksheet's, where the file has several.
    name: str
    first_row: int
    load_kn: list[Decimal]
    deflection_mm: list[Decimal]


def curves_from(samples: Sequence[Sample]) -> Iterator[Curve]:
    """Machines repeat the header both within a test and between tests."""
    start, reach_kn = 0, Decimal()
    for index, sample in enumerate(samples):
        if index and _starts_anew(samples[start], samples[index - 1], sample, reach_kn):
            yield _curve(samples[start:index])
            start, reach_kn = index, Decimal()
        reach_kn = max(reach_kn, abs(sample.load_kn - samples[start].load_kn))
    if samples:
        yield _curve(samples[start:])


def _starts_anew(first: Sample, last: Sample, sample: Sample, reach_kn: Decimal) -> bool:
    if sample.time is not None and last.time is not None and first.time is not None:
        if sample.time >= last.time or (not sample.follows_header and sample.time > first.time):
            return False
    elif not sample.follows_header:
        return False
    # The clock may start again with each block, while the load goes on from where it was.
    from_start_kn = abs(sample.load_kn - first.load_kn)
    is_nearer_start = from_start_kn < abs(sample.load_kn - last.load_kn)
    return is_nearer_start or from_start_kn < START_SHARE * reach_kn


def _curve(samples: Sequence[Sample]) -> Curve:
    loads = [sample.load_kn for sample in samples]
    deflections = [sample.deflection_mm for sample in samples]
    moves = _moves(loads)
    load_sense = _load_sense(loads, moves)
    # The channels have their own signs: deflection is whichever way the press goes while loading.
    # Each move has one vote, so neither travel after a fracture nor a late zero can outweigh them.
    votes = [
        (sense, sense * _sign(deflections[end] - deflections[start])) for sense, start, end in moves
    ]
    loading = sum(vote for sense, vote in votes if sense == load_sense)
    deflection_sense = load_sense * (loading or sum(vote for _sense, vote in votes))
    return Curve(
        samples[0].specimen,
        samples[0].row,
        _signed(loads, load_sense),
        _signed(deflections, deflection_sense),
    )


class _Move(NamedTuple):
    """A change of load that is more than noise, between two indices."""

    sense: int
    start: int
    end: int


def _moves(loads: list[Decimal]) -> list[_Move]:
    least_kn, marks = MOVE_SHARE * (max(loads) - min(loads)), [0]
    for index, load_kn in enumerate(loads):
        if abs(load_kn - loads[marks[-1]]) > least_kn:
            marks.append(index)
    return [_Move(_sign(loads[end] - loads[start]), start, end) for start, end in pairwise(marks)]


def _load_sense(loads: list[Decimal], moves: list[_Move]) -> int:
    """Compression is the side of zero that the press works on, or else the way it first goes."""
    runs = (list(run) for _sense, run in groupby(moves, key=lambda move: move.sense))
    # A single move is a jump: the load cell was zeroed, or the spring broke.
    gradual = [move for run in runs if len(run) > 1 for move in run]
    reached = [loads[move.end] for move in gradual] or loads
    low, high = min(reached), max(reached)
    if gradual and min(-low, high) > (high - low) / 4:
        return gradual[0].sense
    return -1 if -low > high else 1


def _sign(number: Decimal) -> int:
    return (number > 0) - (number < 0)


def _signed(numbers: list[Decimal], sense: Decimal | int) -> list[Decimal]:
    """Both unary signs turn a machine's −0 into 0."""
    return [-number if sense < 0 else +number for number in numbers]
