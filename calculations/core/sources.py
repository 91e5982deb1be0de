"""Where a step's inputs come from, so that nothing is typed twice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

# Numbers and words by name.
Known = Mapping[str, Any]
# What is known, by its origin: one of those below, or an earlier step's key. A step gives its
# inputs, its values and its `verdict`.
Facts = Mapping[str, Known]

DRAWING = "drawing"
# `batch_size`, `made_on`, the required `sample_size` and, once a retest is drawn, `retest_size`.
CAMPAIGN = "campaign"
# Its `serial`, `batch` and `heat`, its `sample` (1, or 2 in a retest) and its `place` in that
# sample, from 1.
SPECIMEN = "specimen"
# By step, the places of the specimens that have failed it.
FAILURES = "failures"
# By step, this specimen's verdict: `incomplete` until it has one, and none if it does not apply.
VERDICTS = "verdicts"
# The `counted` cycles of the records that were measured in service.
RECORDINGS = "recordings"
# What `runlog.exposure` gives.
RUNS = "runs"
# The values that an earlier, approved test of the product concluded with, and its `protocol`.
REFERENCE_TEST = "basis"
ORIGINS = {DRAWING, CAMPAIGN, SPECIMEN, FAILURES, VERDICTS, RECORDINGS, RUNS, REFERENCE_TEST}


@dataclass(frozen=True)
class Fixed:
    value: Any

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        return self.value


@dataclass(frozen=True)
class From:
    """One fact about the same specimen or its campaign. If a step gives it, wait for that step."""

    origin: str
    name: str

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        return own.get(self.origin, {}).get(self.name)


@dataclass(frozen=True)
class Count(From):
    """The number of rows in a table."""

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        return len(super().read(own, everyone))


@dataclass(frozen=True)
class Each:
    """A table: a row for each specimen that has a result of `step` so far; with `SPECIMEN`, all."""

    step: str
    columns: Mapping[str, From]
    # A row is left out while this column is zero, as when a run has only just started.
    needs: str = ""
    # Only the specimens of this sample.
    sample: int | None = None

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        return [gather(self.columns, facts, ()) for facts in self.members(everyone)]

    def members(self, everyone: Sequence[Facts]) -> list[Facts]:
        """Return the facts of the specimens that have a row."""
        return [
            facts
            for facts in everyone
            if self.step in facts and self.sample in (None, facts[SPECIMEN]["sample"])
            if not self.needs or self.columns[self.needs].read(facts, ())
        ]


@dataclass(frozen=True)
class Mean:
    """The mean over the specimens that have a result of `step` so far."""

    step: str
    of: From

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        numbers = [self.of.read(facts, ()) for facts in everyone if self.step in facts]
        return fmean(map(float, numbers)) if numbers else None


@dataclass(frozen=True)
class First:
    """A fact about the first specimen that has a result of `step`."""

    step: str
    name: str

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        return next((facts[self.step][self.name] for facts in everyone if self.step in facts), None)


@dataclass(frozen=True)
class Distinct:
    """A table with one column, `name`: the different values that the specimens have, sorted."""

    of: From

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        values = {self.of.read(facts, ()) for facts in everyone}
        return [{"name": value} for value in sorted(values)]


Source = Fixed | From | Each | Mean | First | Distinct


def take(origin: str, *names: str, **renamed: str) -> dict[str, From]:
    """Return sources for inputs that `origin` has under the same name, or under the one given."""
    pairs = {name: name for name in names} | renamed
    return {name: From(origin, source) for name, source in pairs.items()}


def gather(sources: Mapping[str, Source], own: Facts, everyone: Sequence[Facts]) -> dict[str, Any]:
    values = {name: source.read(own, everyone) for name, source in sources.items()}
    return {name: value for name, value in values.items() if value is not None}
