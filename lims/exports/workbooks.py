"""XLSX, written a row at a time."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import IO

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lims.exports.sheets import Cell, Row, Sheet, cell

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_TITLE_LENGTH = 31
MAX_WIDTH = 60
# Room for a heading's filter button.
PADDING = 4
# Built-in formats, which Excel shows in the manner of its own language.
DAY, MOMENT, TEXT = 14, 22, 49

_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\']")

Styles = Callable[[int | str], Format]


def write(file: IO[bytes], headings: Sequence[str], sheets: Iterable[Sheet]) -> None:
    with Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        styles: Styles = cache(lambda number_format: book.add_format({"num_format": number_format}))
        for sheet in sheets:
            page = book.add_worksheet(_NOT_IN_A_TITLE.sub(" ", sheet.title)[:MAX_TITLE_LENGTH])
            for column, heading in enumerate(headings):
                page.write_string(0, column, heading, bold)
            _fill(page, sheet.rows, [len(heading) for heading in headings], styles)


def _fill(page: Worksheet, rows: Iterable[Row], widths: list[int], styles: Styles) -> None:
    number = 0
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(map(cell, row)):
            if value != "":
                _put(page, number, column, value, styles)
                widths[column] = max(widths[column], len(str(value)))
    for column, width in enumerate(widths):
        page.set_column(column, column, min(width + PADDING, MAX_WIDTH))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, number, len(widths) - 1)


def _put(page: Worksheet, row: int, column: int, value: Cell, styles: Styles) -> None:
    match value:
        case Decimal():
            # 60.0 keeps the zero that was typed.
            places = "0" * -int(value.as_tuple().exponent)
            page.write_number(row, column, value, styles(f"0.{places}".rstrip(".")))
        case date():
            style = styles(MOMENT if isinstance(value, datetime) else DAY)
            page.write_datetime(row, column, value, style)
        case _:
            page.write_string(row, column, value, styles(TEXT))
