"""Worked examples, which any installation must be able to repeat."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from calculations.core.methods import Method


class Comparison(NamedTuple):
    name: str
    expected: str
    found: str
    holds: bool


@dataclass(frozen=True)
class Example:
    # Where the expected figures come from.
    source: str
    method: Method[Any]
    inputs: Mapping[str, Any]
    # By value: the figure, and how far off its source's rounding may leave it.
    values: Mapping[str, tuple[str, str]]
    verdict: str = "pass"

    def comparisons(self) -> Iterator[Comparison]:
        result = self.method.run(self.inputs)
        for name, (figure, slack) in self.values.items():
            found = result.numbers.get(name)
            holds = found is not None and abs(Decimal(found) - Decimal(figure)) <= Decimal(slack)
            shown = "none" if found is None else f"{found:.7g}"
            yield Comparison(name, f"{figure} ± {slack}", shown, holds)
        yield Comparison("verdict", self.verdict, result.verdict, result.verdict == self.verdict)
