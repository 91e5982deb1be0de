"""What a number is expected to be. A number that misses its expectation raises a doubt.

A doubt changes no verdict. It is shown at its cell, and counts as a deviation if it is left.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from itertools import pairwise
from math import inf
from statistics import median
from typing import Protocol

from pydantic import BaseModel

from calculations.core import slips
from calculations.core.cells import Cell, amount
from calculations.core.results import Doubt
from calculations.core.text import Text, _, say
from lims.numbers import Number, as_decimal

# An expected figure is printed to this many digits, or to as many places as the typed one has.
SIGNIFICANT_DIGITS = 3


class Expectation(Protocol):
    def doubts(self, given: BaseModel) -> Iterator[Doubt]: ...


class Computed(Protocol):
    """A value that a method computes, such as a `working.Output`."""

    @property
    def label(self) -> str: ...
    @property
    def unit(self) -> str: ...
    @property
    def digits(self) -> int: ...


@dataclass(frozen=True)
class Suspect:
    """A doubt in a standard's own words, for what no other expectation can say."""

    field: str
    reason: str | Text
    _: KW_ONLY
    expected: Number | None = None
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        cell = Cell.at(given, self.field)
        yield Doubt(
            field=self.field,
            clause=self.clause,
            subject=cell.subject,
            reason=_as_text(self.reason),
            expected=None if self.expected is None else _rounded(self.expected, cell),
        )


@dataclass(frozen=True)
class Unused:
    """The method has no use for this reading. If it was given, say so instead of dropping it."""

    field: str
    why: str | Text

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        if Cell.at(given, self.field).value not in (None, "", []):
            reason = _joined(say(_("This was entered, but is not used.")), _as_text(self.why))
            yield from Suspect(self.field, reason).doubts(given)


@dataclass(frozen=True)
class Usual:
    """The number lies in this range. Either end may be None."""

    field: str
    low: Number | None
    high: Number | None
    _: KW_ONLY
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        cell = Cell.at(given, self.field)
        if cell.value is not None and not self._fits(float(cell.value)):
            span = _span(self.low, self.high, cell.field.unit)
            hint = slips.explain(float(cell.value), cell.field.unit, self._fits)
            reason = _joined(say(_("It is usually {range}."), range=span), hint)
            yield from Suspect(self.field, reason, clause=self.clause).doubts(given)

    def _fits(self, number: float) -> bool:
        return _is_between(number, self.low, self.high)


@dataclass(frozen=True)
class Gives:
    """A value that is computed from the field lies in this range. The doubt marks the field."""

    field: str
    output: Computed
    number: Number
    low: Number | None
    high: Number | None
    _: KW_ONLY
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        if not _is_between(float(self.number), self.low, self.high):
            reason = say(
                _("“{quantity}” then comes to {figure}, but is usually {range}."),
                quantity=say(self.output.label),
                figure=amount(as_decimal(self.number, self.output.digits), self.output.unit),
                range=_span(self.low, self.high, self.output.unit),
            )
            yield from Suspect(self.field, reason, clause=self.clause).doubts(given)


@dataclass(frozen=True)
class Near:
    """The number lies within `percent` of the expected figure, plus `margin` in its own unit."""

    field: str
    # None if it cannot be known, and then nothing is doubted.
    expected: Number | None
    # Completes "About 340 mm is expected …", such as "from the drawing".
    source: str | Text
    _: KW_ONLY
    percent: Number = 0
    margin: Number = 0
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        cell = Cell.at(given, self.field)
        if cell.value is None or self.expected is None or self._fits(float(cell.value)):
            return
        expectation = say(
            _("About {figure} is expected {source}."),
            figure=amount(_rounded(self.expected, cell), cell.field.unit),
            source=_as_text(self.source),
        )
        reason = _joined(expectation, slips.explain(float(cell.value), cell.field.unit, self._fits))
        suspect = Suspect(self.field, reason, expected=self.expected, clause=self.clause)
        yield from suspect.doubts(given)

    def _fits(self, number: float) -> bool:
        expected = float(self.expected or 0)
        slack = abs(expected) * float(self.percent) / 100 + float(self.margin)
        # Rounded, so that a float's last bit does not put the very end outside.
        return round(abs(number - expected) - slack, 9) <= 0


@dataclass(frozen=True)
class Alike:
    """Three or more readings of one thing lie near their median."""

    fields: Sequence[str]
    _: KW_ONLY
    percent: Number = 0
    margin: Number = 0

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        cells = _filled(given, self.fields)
        for cell in cells if len(cells) >= 3 else ():
            middle = median(float(one.value) for one in cells)
            source = _("from the other readings")
            near = Near(cell.path, middle, source, percent=self.percent, margin=self.margin)
            yield from near.doubts(given)


@dataclass(frozen=True)
class InOrder:
    """The numbers rise, or fall, from each field to the next. The later field is marked."""

    fields: Sequence[str]
    _: KW_ONLY
    falling: bool = False
    may_be_equal: bool = True
    clause: str = ""

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        for earlier, later in pairwise(_filled(given, self.fields)):
            rise = earlier.value - later.value if self.falling else later.value - earlier.value
            if rise < 0 or (rise == 0 and not self.may_be_equal):
                reason = say(ORDER_MESSAGES[self.falling, self.may_be_equal], other=earlier.subject)
                yield from Suspect(later.path, reason, clause=self.clause).doubts(given)


# By `falling` and `may_be_equal`.
ORDER_MESSAGES = {
    (False, True): _("It should not be less than “{other}”."),
    (False, False): _("It should be more than “{other}”."),
    (True, True): _("It should not be more than “{other}”."),
    (True, False): _("It should be less than “{other}”."),
}


def column(given: BaseModel, table: str, name: str) -> list[str]:
    """Return the paths of one column of a table, for `Alike` and `InOrder`."""
    return [f"{table}.{row}.{name}" for row in range(len(getattr(given, table)))]


def one_per_cell(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Keep the first doubt about each cell."""
    first: dict[str, Doubt] = {}
    for doubt in doubts:
        first.setdefault(doubt.field, doubt)
    return list(first.values())


def _filled(given: BaseModel, paths: Iterable[str]) -> list[Cell]:
    return [cell for path in paths if (cell := Cell.at(given, path)).value is not None]


def _is_between(number: float, low: Number | None, high: Number | None) -> bool:
    return (-inf if low is None else float(low)) <= number <= (inf if high is None else float(high))


def _span(low: Number | None, high: Number | None, unit: str) -> Text:
    if low is None:
        return say(_("at most {figure}"), figure=amount(_rounded(high or 0), unit))
    if high is None:
        return say(_("at least {figure}"), figure=amount(_rounded(low), unit))
    ends = {"low": amount(_rounded(low), ""), "high": amount(_rounded(high), unit)}
    return say(_("between {low} and {high}"), **ends)


def _rounded(number: Number, beside: Cell | None = None) -> Decimal:
    if isinstance(number, int) or (beside and beside.field.type is int):
        return as_decimal(number, 0)
    if isinstance(number, Decimal) and len(number.as_tuple().digits) <= 2 * SIGNIFICANT_DIGITS:
        return number
    places = SIGNIFICANT_DIGITS - 1 - Decimal(float(number)).adjusted()
    typed = beside.value if beside and isinstance(beside.value, Decimal) else Decimal()
    return as_decimal(number, max(0, places, min(-int(typed.as_tuple().exponent), places + 1)))


def _as_text(words: str | Text) -> Text:
    return say(words) if isinstance(words, str) else words


def _joined(first: Text, second: Text | None) -> Text:
    return say("{first} {second}", first=first, second=second) if second else first
