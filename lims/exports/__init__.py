"""Exporting rows as a file that a spreadsheet opens correctly in any language."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from lims.exports import delimited, workbooks
from lims.exports.sheets import Row, Sheet
from lims.localisation import local_number

MAX_ROWS = 100_000


class Format(NamedTuple):
    content_type: str
    write: Callable[[IO[bytes], Sequence[str], Iterable[Sheet]], None]


FORMATS = {
    "xlsx": Format(workbooks.CONTENT_TYPE, workbooks.write),
    "csv": Format(delimited.CONTENT_TYPE, delimited.write),
}


class TooManyRowsError(Exception):
    """The export is too large. The message is shown to the user."""

    def __init__(self) -> None:
        message = _("An export holds at most %(limit)s rows, and this one would have more.")
        super().__init__(message % {"limit": local_number(MAX_ROWS)})


def require_room_for(rows: int) -> None:
    if rows > MAX_ROWS:
        raise TooManyRowsError


def file_name(name: str, extension: str) -> str:
    return f"{slugify(name, allow_unicode=True)}-{timezone.localdate()}.{extension}"


def download(
    name: str, extension: str, headings: Sequence[str], sheets: Iterable[Sheet]
) -> FileResponse:
    """Write the whole file to disk first, so that a failure is never sent as half a table."""
    content_type, write = FORMATS[extension]
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write(file, headings, _limited(sheets))
        on_failure.pop_all()
    file.seek(0)
    return FileResponse(
        file, as_attachment=True, filename=file_name(name, extension), content_type=content_type
    )


def _limited(sheets: Iterable[Sheet]) -> Iterator[Sheet]:
    numbers = count(1)

    def counted(rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            require_room_for(next(numbers))
            yield row

    return (replace(sheet, rows=counted(sheet.rows)) for sheet in sheets)
