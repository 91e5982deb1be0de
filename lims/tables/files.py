"""Bytes into worksheets. The content tells the format, since names of files often lie."""

from io import BytesIO

from django.utils.translation import gettext as _

from lims.tables import delimited, loggers, webpages, workbooks
from lims.tables.findings import Dialect
from lims.tables.worksheets import MAX_FILE_MB, TooLargeError, UnreadableError, Worksheet

MAX_FILE_BYTES = MAX_FILE_MB * 2**20


def read_worksheets(content: bytes, dialect: Dialect | None = None) -> list[Worksheet]:
    """Return the worksheets that hold anything, or raise `UnreadableError`."""
    if len(content) > MAX_FILE_BYTES:
        raise TooLargeError
    dialect = dialect or Dialect()
    if named := loggers.unread_format(content):
        message = _(
            "This is a binary {name} file. Open it in {program}, and export it as text (ASCII or "
            "CSV) with the names and units of the channels."
        )
        raise UnreadableError(message.format(**named))
    if content.startswith(workbooks.SIGNATURES):
        worksheets = workbooks.read(content, reads_hidden=dialect.reads_hidden)
    elif content.startswith(loggers.TDMS):
        worksheets = loggers.read_tdms(BytesIO(content))
    elif webpages.is_webpage(content):
        worksheets = webpages.read(content, dialect)
    else:
        worksheets = [delimited.read(content, dialect)]
    if worksheets := [worksheet for worksheet in worksheets if worksheet.lines]:
        return worksheets
    raise UnreadableError(_("The file is empty."))
