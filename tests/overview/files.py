"""Reading downloads back with readers that did not write them."""

import csv
import subprocess
from io import BytesIO, StringIO

from python_calamine import CalamineWorkbook


def workbook(response):
    book = CalamineWorkbook.from_filelike(BytesIO(response.getvalue()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def csv_rows(response, separator=","):
    text = response.getvalue().decode("utf-8-sig")
    return list(csv.reader(StringIO(text), delimiter=separator))


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def poppler(*command, pdf):
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
