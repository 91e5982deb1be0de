"""Values in the reader's language."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _

from lims.numbers import Number, format_number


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
