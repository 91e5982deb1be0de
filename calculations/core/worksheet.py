"""The sheet on which a method shows its working."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import TypeVar

from calculations.core.declarations import fields_of
from calculations.core.inputs import Input
from calculations.core.results import (
    Breach,
    Caution,
    Chart,
    Check,
    Column,
    Figure,
    Result,
    Value,
    Verdict,
    worst,
)
from calculations.core.text import Text, say
from lims.numbers import Number, as_decimal, format_number

NumberT = TypeVar("NumberT", bound=Number)


@dataclass(frozen=True)
class Output:
    """A value that a method computes."""

    name: str
    label: str
    symbol: str
    unit: str
    clause: str
    digits: int


@dataclass(frozen=True)
class Limit:
    """A plain limit on one input: a row of data instead of a function."""

    field: str
    clause: str
    minimum: Number | None = None
    maximum: Number | None = None
    breach: Breach = Breach.FAIL


class Worksheet:
    def __init__(self, given: Input) -> None:
        self._given = given
        self._fields = fields_of(type(given))
        self._symbols: dict[str, Decimal] = {
            field.symbol: as_decimal(getattr(given, name))
            for name, field in self._fields.items()
            if field.symbol and getattr(given, name) is not None
        }
        self._values: list[Value] = []
        self._checks: list[Check] = []
        self._warnings: list[Caution] = []
        self._columns: list[Column] = []

    def value(
        self,
        output: Output,
        number: NumberT,
        formula: str = "",
        terms: Mapping[str, Number] | None = None,
    ) -> NumberT:
        """Note a computed number. Its formula may name inputs, earlier values and `terms`."""
        known = self._symbols | {name: as_decimal(term) for name, term in (terms or {}).items()}
        shown = self._symbols[output.symbol] = as_decimal(number, output.digits)
        self._values.append(
            Value(
                name=output.name,
                label=output.label,
                symbol=output.symbol,
                unit=output.unit,
                clause=output.clause,
                number=float(number),
                shown=shown,
                formula=formula,
                substitution=_substitute(formula, known),
            )
        )
        return number

    def column(self, table: str, output: Output, cells: Iterable[Decimal]) -> None:
        self._columns.append(
            Column(
                table=table,
                label=output.label,
                symbol=output.symbol,
                unit=output.unit,
                cells=list(cells),
            )
        )

    def check(
        self,
        label: str | Text,
        clause: str,
        measured: Number | None,
        *,
        minimum: Number | None = None,
        maximum: Number | None = None,
        unit: str = "",
        digits: int = 1,
        breach: Breach = Breach.FAIL,
    ) -> None:
        """Compare exactly, with the limits included."""
        passed = None if measured is None else _within(measured, minimum, maximum)
        # A rounded figure must not say the opposite of the verdict.
        for places in count(digits):
            figures = [_figure(number, places) for number in (measured, minimum, maximum)]
            shown, low, high = (figure.shown if figure else None for figure in figures)
            if shown is None or _within(shown, low, high) == passed or places > 40:
                break
        self._checks.append(
            Check(
                label=say(label) if isinstance(label, str) else label,
                clause=clause,
                breach=breach,
                passed=passed,
                unit=unit,
                measured=figures[0],
                minimum=figures[1],
                maximum=figures[2],
            )
        )

    def limits(self, limits: Iterable[Limit]) -> None:
        for limit in limits:
            field = self._fields[limit.field]
            self.check(
                field.label,
                limit.clause,
                getattr(self._given, limit.field),
                minimum=limit.minimum,
                maximum=limit.maximum,
                unit=field.unit,
                breach=limit.breach,
            )

    def confirm(self, label: str, clause: str, holds: bool, breach: Breach = Breach.FAIL) -> None:
        """Note a check that has no figure."""
        self._checks.append(Check(label=say(label), clause=clause, breach=breach, passed=holds))

    def warn(self, clause: str, text: Text) -> None:
        self._warnings.append(Caution(clause=clause, text=text))

    def result(self, chart: Chart | None = None) -> Result:
        return Result(
            verdict=worst([Verdict.PASS, *(check.verdict for check in self._checks)]),
            values=self._values,
            checks=self._checks,
            warnings=self._warnings,
            columns=self._columns,
            chart=chart,
        )


def _within(measured: Number, minimum: Number | None, maximum: Number | None) -> bool:
    exact = Fraction(measured)
    return (minimum is None or Fraction(minimum) <= exact) and (
        maximum is None or exact <= Fraction(maximum)
    )


def _figure(number: Number | None, places: int) -> Figure | None:
    if number is None:
        return None
    is_typed = isinstance(number, Decimal | int)
    return Figure(number=float(number), shown=as_decimal(number, None if is_typed else places))


def _substitute(formula: str, known: Mapping[str, Decimal]) -> str:
    if not known:
        return formula
    names = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    return re.sub(
        rf"(?<![A-Za-z_])(?:{names})(?![A-Za-z0-9_])",
        lambda symbol: format_number(known[symbol[0]]),
        formula,
    )
