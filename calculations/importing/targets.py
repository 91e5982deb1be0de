"""The grid that a file is to fill, as its page describes it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache
from hashlib import sha256
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, model_validator

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input
from calculations.core.methods import Method
from calculations.core.ranges import Ranges
from calculations.core.text import _
from calculations.registry import find_method, methods, standards

SERIAL = Declared("serial", str, _("Specimen"))
Newtons = Annotated[Decimal, Field(ge=Decimal("1e-30"), le=10**12)]


def key_of(table: Declared) -> str:
    names = (table.name, table.label, *(column.name for column in table.columns))
    return sha256(repr(names).encode()).hexdigest()[:12]


@cache
def _tables() -> dict[str, Declared]:
    drawings = [standard.drawing for standard in standards().values()]
    models: list[type[Input]] = [
        Ranges,
        *drawings,
        *(method.input for method in methods().values()),
    ]
    fields = (field for model in models for field in fields_of(model).values())
    return {key_of(field): field for field in fields if field.columns}


def takes_files(table: Declared) -> bool:
    return key_of(table) in _tables()


class Target(BaseModel):
    """It comes from the browser, and only ever decides what a preview shows."""

    # Of a grid: its table's key, and its first column and the free height as they are typed now.
    table: str = ""
    loads: list[str] = Field([], max_length=1000)
    free_height_mm: str | None = Field(None, coerce_numbers_to_str=True)
    # The form's field for that height, if it has one.
    counted_from: str = ""
    # Of a sheet: its method, its rows, its columns, and the loads that its heights are read at.
    method: str = ""
    fields: list[str] = []
    serials: list[str] = []
    loads_n: dict[str, Newtons] = {}
    # The press that is chosen in the form.
    press: str = Field("", pattern=r"^\d{0,12}$")

    @model_validator(mode="after")
    def _names_a_table(self) -> Self:
        known = self._method_fields()
        if self.is_sheet and not (self.serials and set(self.fields) <= set(known)):
            raise ValueError("no such table")
        if not set(self.loads_n) <= set(self.fields if self.is_sheet else ()):
            raise ValueError("no such height")
        return self

    def _method_fields(self) -> dict[str, Declared]:
        return fields_of(method.input) if (method := find_method(self.method)) else {}

    @classmethod
    def of_grid(cls, table: Declared, sourced: Mapping[str, Any]) -> Self:
        name = table.counted_from
        return cls(table=key_of(table), counted_from=name, free_height_mm=sourced.get(name))

    @classmethod
    def of_sheet(
        cls,
        method: Method[Any],
        asked: Sequence[Declared],
        serials: Sequence[str],
        sourced: Mapping[str, Any],
    ) -> Self:
        return cls(
            method=method.key,
            fields=[field.name for field in asked],
            serials=list(serials),
            loads_n={field.name: sourced[field.at_load] for field in asked if field.at_load},
        )

    @property
    def is_sheet(self) -> bool:
        return self.table not in _tables()

    @property
    def declared(self) -> Declared:
        """A sheet is read as a table with a row for each specimen."""
        if not self.is_sheet:
            return _tables()[self.table]
        known = self._method_fields()
        checks = (replace(known[name], required=False) for name in self.fields)
        return Declared("sheet", list, "", columns=(SERIAL, *checks))

    @property
    def takes_curves(self) -> bool:
        return bool(self.loads_n or self.declared.curve)

    def as_json(self) -> str:
        return self.model_dump_json(exclude_defaults=True)
