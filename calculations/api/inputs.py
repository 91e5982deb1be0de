"""A declared input as a JSON Schema, and its refusal as the API's errors."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python
from rest_framework.exceptions import APIException, ValidationError

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import MESSAGES, RefusedError
from calculations.presentation.wording import words
from lims.api.errors import as_api_error
from lims.api.serializers import ObjectField, unexpected

TYPES: dict[type, dict[str, Any]] = {
    Decimal: {"type": ["number", "string"]},
    int: {"type": "integer"},
    bool: {"type": "boolean"},
    date: {"type": "string", "format": "date"},
    list: {"type": "array", "items": {"type": "number"}},
}
BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "le": "maximum"}


@as_api_error.register
def _refused(refusal: RefusedError) -> APIException:
    faults: dict[str, Any] = {}
    for problem in refusal.problems:
        faults.setdefault(problem.field, []).append(words(problem.message))
    return ValidationError(faults)


def require_choice(field: str, value: object, options: Collection[object]) -> None:
    """For a choice that depends on the record, and so cannot be declared on a serializer."""
    if value not in options:
        listed = "; ".join("null" if option is None else str(option) for option in options) or "—"
        raise ValidationError({field: words(MESSAGES["choice"]).format(options=listed)})


def require_known(field: str, names: Iterable[str], known: Collection[str]) -> None:
    """Refuse the names that a service would pass over in silence."""
    if unknown := {name: unexpected() for name in names if name not in known}:
        raise ValidationError({field: unknown})


def schema_of(model: type[BaseModel], fields: Iterable[Declared] | None = None) -> dict[str, Any]:
    """In the reader's language. Pydantic's own schema would know nothing of the choices."""
    shown = list(fields_of(model).values() if fields is None else fields)
    return {
        "type": "object",
        "properties": {f.name: _property(f, model.model_fields[f.name]) for f in shown},
        "required": [field.name for field in shown if field.required],
        "additionalProperties": False,
    }


def _property(field: Declared, info: FieldInfo) -> dict[str, Any]:
    notes = {
        "title": words(field.label),
        "description": words(field.hint),
        "x-symbol": field.symbol,
        "x-unit": field.unit,
    }
    schema = TYPES.get(field.type, {"type": "string"}) | {k: v for k, v in notes.items() if v}
    schema |= {BOUNDS[name]: float(bound) for name, bound in field.bounds.items()}
    counted = "Items" if field.type is list else "Length"
    for rule, end in product(info.metadata, ("min", "max")):
        if (length := getattr(rule, f"{end}_length", None)) is not None:
            schema[end + counted] = length
    if field.choices:
        schema["oneOf"] = [
            {"const": int(value) if field.type is int else value, "title": words(label)}
            for value, label in field.choices.items()
        ]
    if field.columns:
        schema["items"] = schema_of(get_args(info.annotation)[0])
    if not field.required and (default := info.get_default(call_default_factory=True)) is not None:
        schema["default"] = to_jsonable_python(default)
    return schema


class SchemaField(ObjectField):
    """Shows an `Input` class."""

    def __init__(self, *, help_text: str = "", **kwargs: Any) -> None:
        super().__init__(read_only=True, help_text=f"A JSON Schema. {help_text}".strip(), **kwargs)

    def to_representation(self, value: type[BaseModel]) -> dict[str, Any]:
        return schema_of(value)
