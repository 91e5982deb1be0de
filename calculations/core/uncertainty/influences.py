"""Sources of error, and the readings that each of them moves."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from math import sqrt
from typing import Any, NamedTuple

from calculations.core.declarations import Declared, declare, fields_of
from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.text import Frozen, Text, _, say
from calculations.core.units import CYCLES, PERCENT

COVERAGE_FACTOR = 2
# A limit of error is the half-width of a rectangular distribution.
RECTANGULAR = sqrt(3)
# Enough for a gain to cancel in a ratio. Further digits would only lengthen every protocol.
KEPT_DIGITS = 10
GOLDEN_RATIO = (1 + sqrt(5)) / 2
NOT_RECORDED = _("{instrument}: the error is not recorded")


class Influence(Frozen):
    """A source of error. Influences with the same key are one and the same error."""

    key: str
    source: Text
    # By path: how far one standard uncertainty of this error moves each number.
    shifts: dict[str, float]
    # Whether one error moves all those numbers together. Otherwise each has an error of its own.
    is_shared: bool = True
    # If the error's size is not recorded, the shifts only tell which numbers depend on it.
    is_known: bool = True

    def separated(self) -> Iterator["Influence"]:
        """Yield the independent errors that it stands for."""
        if self.is_shared:
            yield self
            return
        for path, shift in self.shifts.items():
            own = {"key": f"{self.key}/{path}", "shifts": {path: shift}, "is_shared": True}
            yield self.model_copy(update=own)


class Part(NamedTuple):
    """One kind of figure that describes an instrument's accuracy."""

    source: str
    # Turns the figure into a standard uncertainty.
    divisor: float
    is_relative: bool = False
    is_shared: bool = False

    def shift(self, size: Decimal, reading: Decimal) -> float:
        """Return the standard uncertainty that a figure of this size gives the reading."""
        return float(size * reading / 100 if self.is_relative else size) / self.divisor


# By the names of `Accuracy`. A relative error of an instrument is one error of its gain.
PARTS = {
    "error": Part(_("{instrument}: absolute error"), RECTANGULAR),
    "error_percent": Part(_("{instrument}: relative error"), RECTANGULAR, True, True),
    "uncertainty": Part(_("{instrument}: calibration"), COVERAGE_FACTOR),
    "uncertainty_percent": Part(_("{instrument}: calibration"), COVERAGE_FACTOR, True, True),
    "repeatability": Part(_("{instrument}: the laboratory's estimate"), COVERAGE_FACTOR),
    "repeatability_percent": Part(
        _("{instrument}: the laboratory's estimate"), COVERAGE_FACTOR, True
    ),
}


class Reading(NamedTuple):
    number: Decimal
    # By the names of `PARTS`, in the reading's unit or in per cent. Empty if nothing is recorded.
    accuracy: Mapping[str, Decimal]


def influences_of(
    key: str, name: Text | str, readings: Mapping[str, Reading], serial: str = ""
) -> Iterator[Influence]:
    """Yield the errors of one instrument, whose `readings` are by path.

    The specimens of a step share the instrument's gain, so only the other errors name a `serial`.
    """
    for part_name, part in PARTS.items():
        shifts = {
            path: rounded(shift)
            for path, (number, accuracy) in readings.items()
            if part_name in accuracy and (shift := part.shift(accuracy[part_name], number))
        }
        if shifts:
            yield Influence(
                key=f"{key}/{part_name}" if part.is_shared else f"{key}/{part_name}/{serial}",
                source=say(part.source, instrument=name),
                shifts=shifts,
                is_shared=part.is_shared,
            )
    if unknown := [path for path, reading in readings.items() if not reading.accuracy]:
        yield as_unknown(f"{key}/unknown/{serial}", say(NOT_RECORDED, instrument=name), unknown)


def as_unknown(key: str, source: Text, paths: Iterable[str]) -> Influence:
    """Return an error of unknown size, so that nothing which uses these numbers is given a U."""
    # Equal shifts would cancel in a difference of two readings, and hide that it uses them.
    uneven = {path: rounded(1 + n**2 * GOLDEN_RATIO % 1) for n, path in enumerate(paths)}
    return Influence(key=key, source=source, shifts=uneven, is_known=False)


def rounded(shift: float) -> float:
    return float(f"{shift:.{KEPT_DIGITS}g}")


def numbers_in(inputs: Mapping[str, Any], names: Collection[str]) -> dict[str, Decimal]:
    """Return, by path, the numbers of the inputs and the columns that have these names.

    A column's name stands for it in every table, and `steps.load_n` only in that table.
    """
    found: dict[str, Any] = {}
    for name in sorted(n for n, value in inputs.items() if n in names or isinstance(value, list)):
        if not isinstance(value := inputs[name], list):
            found[name] = value
            continue
        for number, row in enumerate(value):
            if isinstance(row, Mapping):
                columns = (one for one in sorted(row) if one in names or f"{name}.{one}" in names)
                found |= {f"{name}.{number}.{column}": row[column] for column in columns}
            elif name in names:
                found[f"{name}.{number}"] = row
    return {path: Decimal(str(value)) for path, value in found.items() if value is not None}


def _size(label: str, unit: str = "") -> Any:
    return declare(label, "", unit, ge=0, le=100 if unit else 10**9, default=None)


class Accuracy(Input):
    """One instrument, as the `accuracy` of a method's input describes it."""

    reads: list[str] = declare(_("Readings"), min_length=1, max_length=200)
    name: str = declare(_("Name"), max_length=120, default="")
    error: Decimal | None = _size(_("Absolute error"))
    error_percent: Decimal | None = _size(_("Relative error"), PERCENT)
    uncertainty: Decimal | None = _size(_("Absolute uncertainty"))
    uncertainty_percent: Decimal | None = _size(_("Relative uncertainty"), PERCENT)
    repeatability: Decimal | None = _size(_("Absolute uncertainty"))
    repeatability_percent: Decimal | None = _size(_("Relative uncertainty"), PERCENT)


class Accuracies(Input):
    accuracy: list[Accuracy] = declare(_("Ranges and accuracy"), max_length=50)

    def influences_on(self, given: Input) -> list[Influence]:
        if problems := list(self._problems_with(type(given))):
            raise RefusedError(*problems)
        inputs, found = given.as_json(), list[Influence]()
        for number, one in enumerate(self.accuracy):
            accuracy = one.model_dump(include=set(PARTS), exclude_none=True)
            numbers = numbers_in(inputs, one.reads)
            readings = {path: Reading(value, accuracy) for path, value in numbers.items()}
            found += influences_of(str(number), one.name or ", ".join(one.reads), readings)
        return found

    def _problems_with(self, model: type[Input]) -> Iterator[Problem]:
        measurable = list(dict.fromkeys(_measurable(fields_of(model).values())))
        for number, one in enumerate(self.accuracy):
            if all(getattr(one, name) is None for name in PARTS):
                yield Problem(f"accuracy.{number}.error", say(_("Enter a value.")))
            if not set(one.reads) <= set(measurable):
                text = say(_("Choose one of these: {options}."), options="; ".join(measurable))
                yield Problem(f"accuracy.{number}.reads", text)


def _measurable(fields: Iterable[Declared]) -> Iterator[str]:
    """Yield the names of the numbers that an instrument can read: no choices, and no counts."""
    for field in fields:
        is_count = field.unit == CYCLES or (field.type is int and not field.unit)
        if field.columns:
            for column in _measurable(field.columns):
                yield from (column, f"{field.name}.{column}")
        elif field.type in (Decimal, int, list) and not (is_count or field.choices):
            yield field.name
