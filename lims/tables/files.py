"""Bytes into worksheets. The content tells the format, since names of files often lie."""

from django.utils.translation import gettext as _

from lims.tables import delimited, workbooks
from lims.tables.findings import Dialect
from lims.tables.worksheets import MAX_FILE_MB, TooLargeError, UnreadableError, Worksheet

MAX_FILE_BYTES = MAX_FILE_MB * 2**20


def read_worksheets(content: bytes, dialect: Dialect | None = None) -> list[Worksheet]:
    """Return the worksheets that hold anything, or raise `UnreadableError`."""
    if len(content) > MAX_FILE_BYTES:
        raise TooLargeError
    if content.startswith(workbooks.SIGNATURES):
        worksheets = workbooks.read(content)
    else:
        worksheets = [delimited.read(content, dialect or Dialect())]
    if worksheets := [worksheet for worksheet in worksheets if worksheet.lines]:
        return worksheets
    raise UnreadableError(_("The file is empty."))
