"""A recorded curve: where one test ends and the next begins, and which way is compression."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

# A test starts below this share of its greatest load.
START_SHARE = Decimal("0.1")


class Sample(NamedTuple):
    specimen: str
    row: int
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
    loads = _signed([s.load_kn for s in samples], max((s.load_kn for s in samples), key=abs))
    # The two channels have their own signs: deflection is whichever way goes with the load.
    mean_kn = sum(loads, Decimal()) / len(loads)
    deflections = [sample.deflection_mm for sample in samples]
    trend = sum((kn - mean_kn) * mm for kn, mm in zip(loads, deflections, strict=True))
    return Curve(samples[0].specimen, samples[0].row, loads, _signed(deflections, trend))


def _signed(numbers: list[Decimal], sense: Decimal | int) -> list[Decimal]:
    """Both unary signs turn a machine's −0 into 0."""
    return [-number if sense < 0 else +number for number in numbers]
