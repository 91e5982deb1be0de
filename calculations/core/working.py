"""Collects a method's values, checks, warnings and doubts, and makes its result."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import count
from typing import TypeVar

from calculations.core.declarations import fields_of
from calculations.core.doubts import Expectation
from calculations.core.inputs import Input
from calculations.core.limits import Bound, Limit, number_of, origin_of
from calculations.core.results import (
    Allowance,
    Breach,
    Caution,
    Chart,
    Check,
    Column,
    Doubt,
    Figure,
    Result,
    Ruling,
    Value,
    Verdict,
    worst,
)
from calculations.core.text import Text, say
from lims.numbers import Number, as_decimal, comparable, format_number

MAX_TYPED_DIGITS = 9

InputT = TypeVar("InputT", bound=Input)
NumberT = TypeVar("NumberT", bound=Number)

_is_for_reading: ContextVar[bool] = ContextVar("is_for_reading", default=True)
NOT_SHOWN = Decimal()


@contextmanager
def figures_only() -> Iterator[None]:
    """Run methods for their numbers and verdicts alone, without the digits that are printed.

    Those take most of a method's time, and an uncertainty needs dozens of runs that nobody reads.
    """
    token = _is_for_reading.set(False)
    try:
        yield
    finally:
        _is_for_reading.reset(token)


@dataclass(frozen=True)
class Output:
    """A value that a method computes."""

    name: str
    label: str
    symbol: str
    unit: str
    clause: str
    digits: int
    # The symbol of the value that it is derived from, which a sheet shows above it.
    stems_from: str = ""


class Working:
    def __init__(self, given: Input) -> None:
        self._given = given
        self._fields = fields_of(type(given))
        self._is_for_reading = _is_for_reading.get()
        self._values: list[Value] = []
        self._checks: list[Check] = []
        self._warnings: list[Caution] = []
        self._columns: list[Column] = []
        self._doubts: list[Doubt] = []

    @cached_property
    def _symbols(self) -> dict[str, Decimal]:
        return {
            field.symbol: _quoted(number)
            for name, field in self._fields.items()
            if field.symbol and (number := getattr(self._given, name)) is not None
        }

    def value(
        self,
        output: Output,
        number: NumberT,
        formula: str = "",
        terms: Mapping[str, Number] | None = None,
    ) -> NumberT:
        """Note a computed number. Its formula may name inputs, earlier values and `terms`."""
        shown, substitution = NOT_SHOWN, ""
        if self._is_for_reading:
            known = self._symbols | {name: _quoted(term) for name, term in (terms or {}).items()}
            shown, substitution = as_decimal(number, output.digits), _substitute(formula, known)
            if output.symbol:
                self._symbols[output.symbol] = shown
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
                substitution=substitution,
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
        minimum: Bound | Number | None = None,
        maximum: Bound | Number | None = None,
        unit: str = "",
        digits: int = 1,
        breach: Breach = Breach.FAIL,
        field: str = "",
    ) -> None:
        """Compare exactly, with the limits included."""
        ends = number_of(minimum), number_of(maximum)
        passed = None if measured is None else _within(measured, *ends)
        if self._is_for_reading:
            figures = _rounded((measured, *ends), digits, passed=passed)
        else:
            figures = [_figure(number, None) for number in (measured, *ends)]
        self._checks.append(
            Check(
                label=_as_text(label),
                clause=clause,
                breach=breach,
                passed=passed,
                unit=unit,
                measured=figures[0],
                minimum=figures[1],
                maximum=figures[2],
                origin=origin_of(minimum, maximum),
                field=field,
            )
        )

    def limits(self, limits: Iterable[Limit]) -> None:
        for limit in limits:
            field, reading = self._fields[limit.field], getattr(self._given, limit.field)
            if field.type is bool:
                self.confirm(field.label, limit.clause, reading, limit.breach, field=field.name)
            else:
                self.check(
                    field.label,
                    limit.clause,
                    reading,
                    minimum=limit.minimum,
                    maximum=limit.maximum,
                    unit=field.unit,
                    breach=limit.breach,
                    field=field.name,
                )

    def confirm(
        self,
        label: str | Text,
        clause: str,
        holds: bool | None,
        breach: Breach = Breach.FAIL,
        field: str = "",
    ) -> None:
        """Note a check that has no figure."""
        check = Check(
            label=_as_text(label), clause=clause, breach=breach, passed=holds, field=field
        )
        self._checks.append(check)

    def warn(self, clause: str, text: Text) -> None:
        self._warnings.append(Caution(clause=clause, text=text))

    def expect(self, *expectations: Expectation) -> None:
        """Note a doubt for each miss. This is for expectations that need a computed value."""
        for expectation in expectations:
            self._doubts.extend(expectation.doubts(self._given))

    @property
    def verdict(self) -> Verdict:
        """The verdict of the checks so far."""
        return worst([Verdict.PASS, *(check.verdict for check in self._checks)])

    def result(
        self,
        chart: Chart | None = None,
        rulings: Iterable[Ruling] = (),
        allowances: Iterable[Allowance] = (),
    ) -> Result:
        return Result(
            verdict=self.verdict,
            values=self._values,
            checks=self._checks,
            warnings=self._warnings,
            columns=self._columns,
            chart=chart,
            rulings=list(rulings),
            allowances=list(allowances),
            doubts=self._doubts,
        )


def by_limits(limits_of: Callable[[InputT], Iterable[Limit]]) -> Callable[[InputT], Result]:
    """The function of a method that has plain limits and nothing else."""

    def judge(given: InputT) -> Result:
        working = Working(given)
        working.limits(limits_of(given))
        return working.result()

    return judge


def _quoted(number: Number) -> Decimal:
    """Return the number for a formula: every digit if it was typed, rounded if computed."""
    digits = as_decimal(number)
    return digits if len(digits.as_tuple().digits) <= MAX_TYPED_DIGITS else as_decimal(number, 2)


def _as_text(label: str | Text) -> Text:
    return _plain_text(label) if isinstance(label, str) else label


_plain_text = lru_cache(maxsize=1000)(say)


def _within(measured: Number, minimum: Number | None, maximum: Number | None) -> bool:
    exact = comparable(measured)
    return (minimum is None or comparable(minimum) <= exact) and (
        maximum is None or exact <= comparable(maximum)
    )


def _rounded(
    numbers: tuple[Number | None, ...], digits: int, *, passed: bool | None
) -> list[Figure | None]:
    """Round a reading and its limits, but never so far that they contradict the verdict."""
    for places in count(digits):
        figures = [_figure(number, places) for number in numbers]
        shown, low, high = (figure.shown if figure else None for figure in figures)
        if shown is None or _within(shown, low, high) == passed or places > 40:
            break
    return figures


def _figure(number: Number | None, places: int | None) -> Figure | None:
    if number is None:
        return None
    if places is None:
        return Figure(number=float(number), shown=NOT_SHOWN)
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
