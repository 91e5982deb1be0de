"""Files of each format, made from rows."""

import csv
from datetime import date
from io import BytesIO, StringIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import xlsxwriter
import xlwt
from nptdms import ChannelObject, TdmsWriter


def text(rows, separator=";", line_end="\r\n", quoting=csv.QUOTE_MINIMAL):
    out = StringIO()
    csv.writer(out, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return out.getvalue()


def html(rows):
    cells = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows)
    return f"<html><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>".encode()


def tdms(*segments, **properties):
    """Each segment has the samples of channels, by name and unit."""
    with TdmsWriter(out := BytesIO()) as writer:
        for segment in segments:
            writer.write_segment(
                [
                    ChannelObject("Run", name, np.array(data), {"unit_string": unit, **properties})
                    for (name, unit), data in segment.items()
                ]
            )
    return out.getvalue()


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != "")


def xlsx(**sheets):
    out = BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell in _cells(rows):
                sheet.write(*cell)
    return out.getvalue()


def xls(**sheets):
    out, book, as_date = BytesIO(), xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, cell in _cells(rows):
            sheet.write(row, column, cell, *[as_date] * isinstance(cell, date))
    book.save(out)
    return out.getvalue()


def _ods_cell(cell):
    if isinstance(cell, str):
        paragraph = f"<text:p>{escape(cell)}</text:p>"
        return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'
    kind, attribute = ("date", "date-value") if isinstance(cell, date) else ("float", "value")
    return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{cell}"/>'


def ods(**sheets):
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(_ods_cell, r))}</table:table-row>" for r in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    return ods_of(tables)


def ods_of(tables):
    out = BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return out.getvalue()
