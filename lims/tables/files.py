"""Bytes into sheets. The content tells the format, since names of files often lie."""

from django.utils.translation import gettext as _

from lims.tables import delimited, workbooks
from lims.tables.findings import Dialect
from lims.tables.sheets import MAX_FILE_MB, Sheet, TooLargeError, UnreadableError

MAX_FILE_BYTES = MAX_FILE_MB * 2**20


def read_sheets(content: bytes, dialect: Dialect | None = None) -> list[Sheet]:
    """Return the sheets that hold anything, or raise `UnreadableError`."""
    if len(content) > MAX_FILE_BYTES:
        raise TooLargeError
    if content.startswith(workbooks.SIGNATURES):
        sheets = workbooks.read(content)
    else:
        sheets = [delimited.read(content, dialect or Dialect())]
    if sheets := [sheet for sheet in sheets if sheet.lines]:
        return sheets
    raise UnreadableError(_("The file is empty."))
