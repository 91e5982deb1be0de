"""CSV as the Excel of the reader's language expects it."""

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import IO

from lims.exports.sheets import Cell, Sheet, cell
from lims.localisation import decimal_mark

CONTENT_TYPE = "text/csv; charset=utf-8"
# Excel takes no longer string in a formula than 255 UTF-16 units, and a character may be two.
LITERAL_LENGTH = 127

_BREAKS = re.compile(r"[\x00-\x1f\x85\u2028\u2029]+")
# Whatever some Excel might take for a formula, a number, a date, an error or a truth value.
_AT_RISK = re.compile(r"^\W|[\d月]|^(?:true|false|истина|ложь)\s*$", re.IGNORECASE)


def write(file: IO[bytes], headings: Sequence[str], sheets: Iterable[Sheet]) -> None:
    """Write the sheets one after another, under one row of headings."""
    mark = decimal_mark()
    separator, day_format = (";", "%d.%m.%Y") if mark == "," else (",", "%Y-%m-%d")
    # Without the byte-order mark, Excel reads the file in the computer's own code page.
    lines = csv.writer(codecs.getwriter("utf-8-sig")(file), delimiter=separator)
    for row in chain([headings], chain.from_iterable(sheet.rows for sheet in sheets)):
        lines.writerow(_spelled(cell(value), mark, day_format) for value in row)


def _spelled(value: Cell, mark: str, day_format: str) -> str:
    match value:
        case Decimal():
            return f"{value:f}".replace(".", mark)
        case datetime():
            return f"{value:{day_format} %H:%M:%S}"
        case date():
            return f"{value:{day_format}}"
    return _kept_as_text(_BREAKS.sub(" ", value))


def _kept_as_text(text: str) -> str:
    """Write text as a string formula, `="007"`, because Excel converts even a quoted cell."""
    if not _AT_RISK.search(text):
        return text
    parts = (text[at : at + LITERAL_LENGTH] for at in range(0, len(text), LITERAL_LENGTH))
    return "=" + "&".join('"{}"'.format(part.replace('"', '""')) for part in parts)
