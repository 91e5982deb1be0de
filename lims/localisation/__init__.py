"""Values in the reader's language."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from django.conf import settings
from django.utils import timezone, translation
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _

from lims.numbers import Number, format_number

T = TypeVar("T")


def in_each_language(make: Callable[[], T]) -> dict[str, T]:
    """Call `make` once in each language, for words that are stored ready to be shown."""
    return {code: translation.override(code)(make)() for code, _name in settings.LANGUAGES}


def in_present_language(words: Mapping[str, str]) -> str:
    language = translation.get_language() or settings.LANGUAGE_CODE
    return words.get(translation.get_supported_language_variant(language), "")


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def local_number(number: Number, digits: int | None = None) -> str:
    return format_number(number, decimal_mark(), digits)


def local_value(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return _("yes") if value else _("no")
        case Decimal() | Fraction() | float() | int():
            return local_number(value)
        case datetime():
            return date_format(timezone.localtime(value), "DATETIME_FORMAT")
        case date():
            return date_format(value)
    return str(value)
