"""Dates as people write them. One order of day and month is settled for a whole table."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal, get_args
from unicodedata import normalize

from django.utils.translation import gettext as _

from lims.numbers import StoredNumber
from lims.tables.findings import Findings

Order = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[Order, ...] = get_args(Order)
YEARS = range(1950, 2200)
SPREADSHEET_EPOCH = date(1899, 12, 30)

_MONTHS = {
    name[:3]: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
    )
    for number, name in enumerate(names.split(), start=1)
} | {"мая": 5}
_TIME = re.compile(r",?[ t]\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|[+-]\d\d:?\d\d)?$")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|[日号])| ?г(?:ода)?\.?$|[«»\"]")
_PARTS = re.compile(r"(\d{1,4}|[^\W\d]+)([-./ ,年]+)(\d\d?|[^\W\d]+)[-./ ,月]+(\d{1,4})\.?")


def readings(cell: str) -> dict[Order, date]:
    """What the cell means under each order. An order that gives no date is left out."""
    text = _FILLER.sub("", _TIME.sub("", normalize("NFKC", cell).lower())).strip()
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if isinstance(cell, StoredNumber) and re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        return dict.fromkeys(ORDERS, SPREADSHEET_EPOCH + timedelta(days=int(text[:5])))
    if not (match := _PARTS.fullmatch(text)):
        return {}
    first, mark, second, third = match.groups()
    parts = first, second, third
    if plain := _plain_order(first, mark, second):
        day = _date(parts, plain)
        return dict.fromkeys(ORDERS, day) if day else {}
    return {order: day for order in ORDERS if (day := _date(parts, order))}


def _plain_order(first: str, mark: str, second: str) -> Order | None:
    if first.isalpha():
        return "mdy"
    if len(first) == 4 or "年" in mark:
        return "ymd"
    # Nobody who writes dates with points puts the month first.
    return "dmy" if second.isalpha() or mark == "." else None


def _date(parts: tuple[str, str, str], order: Order) -> date | None:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    with suppress(ValueError):
        century = "" if len(year) != 2 else "20" if int(year) < 70 else "19"
        found = date(int(century + year), _MONTHS.get(month[:3]) or int(month), int(day))
        return found if found.year in YEARS else None
    return None


def settle(cells: Iterable[str], findings: Findings) -> Order | None:
    """The order that fits every date. It is asked for where the orders that fit disagree."""
    dated = {cell: found for cell in cells if (found := readings(cell))}
    fitting = [order for order in ORDERS if all(order in found for found in dated.values())]
    for cell, found in dated.items():
        options = {str(order): found[order].isoformat() for order in fitting or found}
        if len(set(options.values())) > 1:
            message = _("“%(text)s” can be read in two ways. Which date is it?")
            findings.ask("date_order", message % {"text": cell}, options)
            return None
    return fitting[0] if dated and fitting else None
