"""One place in an input, named by a path such as `steps.2.height_mm`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from pydantic import BaseModel

from calculations.core.declarations import Declared, fields_of
from calculations.core.text import Text, _, say
from lims.numbers import Number


@dataclass(frozen=True)
class Cell:
    path: str
    field: Declared
    value: Any
    # Counted from 1, if the cell is in a table.
    row: int | None = None

    @classmethod
    def at(cls, given: BaseModel, path: str) -> Self:
        value: Any = given
        row = None
        for part in path.split("."):
            if part.isdigit():
                value, row = value[int(part)], int(part) + 1
            else:
                field, value = fields_of(type(value))[part], getattr(value, part)
        return cls(path, field, value, row)

    @property
    def name(self) -> Text:
        label = say(self.field.label)
        return say(_("{label}, row {row}"), label=label, row=self.row) if self.row else label

    @property
    def subject(self) -> Text:
        """The cell's name, with its number if it holds one."""
        if isinstance(self.value, bool) or not isinstance(self.value, Number):
            return self.name
        return say("{name} = {amount}", name=self.name, amount=amount(self.value, self.field.unit))


def amount(number: Number, unit: str) -> Text:
    if not unit:
        return say("{number}", number=number)
    return say("{number}\N{NO-BREAK SPACE}{unit}", number=number, unit=say(unit))


def rows_of(given: BaseModel, prefix: str = "") -> Iterator[tuple[str, BaseModel]]:
    """Yield the input itself and each row of its tables, with the prefix of their paths."""
    yield prefix, given
    for name, field in fields_of(type(given)).items():
        for number, row in enumerate((getattr(given, name) or ()) if field.columns else ()):
            yield from rows_of(row, f"{prefix}{name}.{number}.")
