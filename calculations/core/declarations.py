"""Declaring an input's fields once, for validation, forms, tables and help alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, Field

from lims.numbers import Number


def declare(
    label: str,
    symbol: str = "",
    unit: str = "",
    *,
    hint: str = "",
    choices: Mapping[Any, str] | None = None,
    starts_row: bool = False,
    is_long: bool = False,
    section: str = "",
    needed_for: str = "",
    curve: Literal["", "steps", "loop"] = "",
    counted_from: str = "",
    at_load: str = "",
    taken_at: tuple[str | tuple[str, ...], ...] = (),
    role: Literal["", "life", "failure"] = "",
    usual: tuple[Number | None, Number | None] | None = None,
    **constraints: Any,
) -> Any:
    """A pydantic field with its wording. `constraints` are `Field`'s: `gt`, `le`, `default`."""
    options: Any = {str(value): name for value, name in (choices or {}).items()}
    extra = {"symbol": symbol, "unit": unit, "choices": options}
    extra |= {"starts_row": starts_row, "is_long": is_long, "section": section}
    extra |= {"curve": curve, "counted_from": counted_from, "at_load": at_load, "role": role}
    extra |= {"usual": usual, "taken_at": taken_at, "needed_for": needed_for}
    return Field(title=label, description=hint, json_schema_extra=extra, **constraints)


@dataclass(frozen=True)
class Declared:
    """One field of an input, as `declare` described it."""

    name: str
    type: type
    label: str
    symbol: str = ""
    unit: str = ""
    hint: str = ""
    required: bool = True
    # In a form, it opens a group of fields that belong together.
    starts_row: bool = False
    # A text of several lines.
    is_long: bool = False
    # In a long form, the heading of the fields that it opens.
    section: str = ""
    # The case in which an otherwise optional input is required. `problems` enforces it.
    needed_for: str = ""
    # How a testing machine's curve fills this table, if it can.
    curve: str = ""
    # For a table of heights under load: the input with the free height.
    counted_from: str = ""
    # For a height that such a curve can give: the input with its load, in newtons.
    at_load: str = ""
    # Other inputs that say how this is read, such as a load. Of a tuple, the first that is given.
    taken_at: tuple[str | tuple[str, ...], ...] = ()
    # In a table of fatigue results: the count of cycles, or whether the specimen failed.
    role: str = ""
    # A number outside this range is accepted, but raises a doubt.
    usual: tuple[Number | None, Number | None] | None = None
    choices: dict[str, str] = field(default_factory=dict)
    bounds: dict[str, Decimal | int] = field(default_factory=dict)
    # The fields of a row, if this is a list of rows and not of plain numbers.
    columns: tuple["Declared", ...] = ()

    @property
    def is_text(self) -> bool:
        return self.type is str


def _read_fields(model: type[BaseModel]) -> dict[str, Declared]:
    declared = {}
    for name, info in model.model_fields.items():
        kind: Any = info.annotation
        if isinstance(kind, UnionType):
            (kind,) = set(get_args(kind)) - {NoneType}
        is_list = get_origin(kind) is list
        is_table = is_list and hasattr(get_args(kind)[0], "model_fields")
        extra: Any = info.json_schema_extra
        declared[name] = Declared(
            name=name,
            type=list if is_list else kind,
            label=info.title or name,
            hint=info.description or "",
            required=info.is_required(),
            bounds={
                bound: getattr(constraint, bound)
                for constraint in info.metadata
                for bound in ("gt", "ge", "le")
                if hasattr(constraint, bound)
            },
            columns=tuple(fields_of(get_args(kind)[0]).values()) if is_table else (),
            **extra,
        )
    return declared


fields_of: Callable[[type[BaseModel]], dict[str, Declared]] = cache(_read_fields)
