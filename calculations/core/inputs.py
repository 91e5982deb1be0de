"""Typed input, and the refusal of what cannot be true."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from calculations.core.cells import rows_of
from calculations.core.declarations import fields_of
from calculations.core.doubts import Expectation, Usual, one_per_cell
from calculations.core.results import Doubt
from calculations.core.text import Text, _, say
from lims.dates import parse_day
from lims.numbers import parse_decimal, parse_whole

# Room for any float's digits, while exact arithmetic on the input stays quick.
MAX_EXPONENT = 30
# Tells a validator that the data is being entered, not loaded from storage.
IS_TYPED = "typed"

# By pydantic's error type. The names in braces are its context.
MESSAGES = {
    "missing": _("Enter a value."),
    "number": _("Enter a number, such as 45.5."),
    "whole": _("Enter a whole number."),
    "date": _("Enter a valid date."),
    "choice": _("Choose one of these: {options}."),
    "greater_than": _("It must be more than {gt}."),
    "greater_than_equal": _("It must be at least {ge}."),
    "less_than_equal": _("It must be at most {le}."),
    "too_short": _("The table is empty. Enter at least one row."),
    "too_long": _("The table may have at most {max_length} rows."),
    "string_too_long": _("It may have at most {max_length} characters."),
    "extra_forbidden": _("The method has no input of this name."),
}
WRONG_KIND = _("This is not the kind of value that is expected here.")


@dataclass(frozen=True)
class Problem:
    field: str
    message: Text
    is_missing: bool = False
    # It cannot be saved so, but what there is can be drawn while the rest is typed.
    is_unfinished: bool = False
    # A form insists on the answer. Stored data, and programs older than the field, may lack it.
    is_question: bool = False


class RefusedError(Exception):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(f"{p.field}: {p.message.template}" for p in problems))
        self.problems = problems


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)

    @classmethod
    def read(cls, data: object, *, partial: bool = False, asks: bool = False) -> Self:
        """Return the input, or raise `RefusedError` with every problem at its field."""
        try:
            given = cls.model_validate(data, context=IS_TYPED)
        except ValidationError as error:
            raise RefusedError(*map(_problem, error.errors())) from None
        found = (p for p in given.problems() if asks or not p.is_question)
        if problems := [p for p in found if not (partial and p.is_unfinished)]:
            raise RefusedError(*problems)
        return given

    def problems(self) -> Iterator[Problem]:
        """Yield what is impossible about the fields taken together."""
        yield from ()

    def refuse_unless(self, *expectations: Expectation) -> Iterator[Problem]:
        """For `problems`: turn these expectations from improbable into impossible."""
        for expectation in expectations:
            yield from (Problem(doubt.field, doubt.reason) for doubt in expectation.doubts(self))

    def expectations(self) -> Iterator[Expectation]:
        """Yield what the fields should be, taken together. Each miss is a doubt."""
        yield from ()

    def doubts(self) -> list[Doubt]:
        """Return the doubts from `expectations`, then from each field's usual range."""
        usual = (
            Usual(prefix + name, *field.usual)
            for prefix, row in rows_of(self)
            for name, field in fields_of(type(row)).items()
            if field.usual
        )
        expected = (*self.expectations(), *usual)
        return one_per_cell(doubt for one in expected for doubt in one.doubts(self))

    def as_json(self) -> dict[str, Any]:
        """Return the input for storing. Decimals become strings, to keep the typed digits."""
        return self.model_dump(mode="json", exclude_none=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: object, info: ValidationInfo) -> object:
        declared = fields_of(cls)[info.field_name or ""]
        if value is None:
            if declared.required:
                raise PydanticCustomError("missing", "")
            return None
        if declared.type is Decimal:
            value = _decimal(value)
        elif declared.type is int:
            value = _whole(value)
        elif declared.type is date:
            value = _date(value)
        options = [declared.type(option) for option in declared.choices]
        if options and value not in options:
            raise PydanticCustomError("choice", "", {"options": "; ".join(declared.choices)})
        return options[options.index(value)] if options else value


def _decimal(value: object) -> Decimal:
    try:
        if isinstance(value, str):
            value = parse_decimal(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            value = Decimal(repr(value))
    except ValueError:
        raise PydanticCustomError("number", "") from None
    if not isinstance(value, Decimal) or not value.is_finite():
        raise PydanticCustomError("number", "")
    if abs(int(value.as_tuple().exponent)) > MAX_EXPONENT:
        raise PydanticCustomError("number", "")
    return Decimal(f"{value:f}")


def _whole(value: object) -> int:
    try:
        number = parse_whole(value) if isinstance(value, str) else _decimal(value)
    except ValueError:
        raise PydanticCustomError("whole", "") from None
    if number != int(number):
        raise PydanticCustomError("whole", "")
    return int(number)


def _sample(value: object) -> float:
    number = float(value if isinstance(value, float | Decimal) else _decimal(value))
    if not abs(number) < 10**MAX_EXPONENT:
        raise PydanticCustomError("number", "")
    return number


# An item of a plain list of numbers. An instrument wrote it, so it has no typed digits to keep.
Sampled = Annotated[float, BeforeValidator(_sample)]


def _date(value: object) -> date:
    try:
        return parse_day(str(value))
    except ValueError:
        raise PydanticCustomError("date", "") from None


def _problem(error: ErrorDetails) -> Problem:
    template = MESSAGES.get(error["type"], WRONG_KIND)
    parts = {name: part for name, part in error.get("ctx", {}).items() if f"{{{name}}}" in template}
    return Problem(
        field=".".join(map(str, error["loc"])),
        message=say(template, **parts),
        is_missing=error["type"] in ("missing", "too_short"),
    )
