"""Sentences that are stored once and read later in any language."""

from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, ConfigDict

from lims.numbers import Number, as_decimal


def _(message: str) -> str:
    """Mark a message for the translators. It is translated where it is shown."""
    return message


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Text(Frozen):
    """An English template with `{names}`, and what fills them."""

    template: str
    numbers: dict[str, Decimal] = {}
    days: dict[str, date] = {}
    texts: dict[str, "Text"] = {}
    verbatim: dict[str, str] = {}


def say(template: str, **parts: Number | date | Text | str) -> Text:
    sorted_parts: dict[str, dict[str, Any]] = {
        "numbers": {},
        "days": {},
        "texts": {},
        "verbatim": {},
    }
    for name, part in parts.items():
        match part:
            case Text():
                sorted_parts["texts"][name] = part
            case str():
                sorted_parts["verbatim"][name] = part
            case date():
                sorted_parts["days"][name] = part
            case _:
                sorted_parts["numbers"][name] = as_decimal(part)
    return Text(template=template, **sorted_parts)
