"""What calamine does not tell about a workbook: hidden rows and columns, and cells with errors.

Calamine gives an error as an empty cell, so a row of `#DIV/0!` would vanish.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from io import BytesIO, StringIO
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile, is_zipfile

# For a formula that was saved without its result, and an error that has no text.
NO_VALUE = "#N/A"

_MAY_CONCEAL = re.compile(rb'hidden=|width="0"|t="e"|[<:]f[ >]')
_ADDRESS = re.compile(r"([A-Z]+)(\d+)")

Attributes = dict[str, str]


@dataclass
class Concealed:
    """Of one worksheet. Rows and columns count from 1, and a span includes both its ends."""

    rows: list[tuple[int, int]] = field(default_factory=list)
    columns: list[tuple[int, int]] = field(default_factory=list)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)


def concealed_in(content: bytes) -> dict[str, Concealed]:
    """By the name of the worksheet."""
    found: dict[str, Concealed] = defaultdict(Concealed)
    if not (content.startswith(b"PK") and is_zipfile(BytesIO(content))):
        _read_xls(content, found)
        return found
    with ZipFile(BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            _read_ods(archive.read("content.xml"), found)
        elif "xl/workbook.xml" in archive.namelist():
            for name, path in _xlsx_paths(archive).items():
                if path in archive.namelist() and _MAY_CONCEAL.search(xml := archive.read(path)):
                    _read_xlsx(xml, found[name])
    return found


def _walk(
    xml: bytes,
    on_tag: Callable[[str, Attributes], object],
    on_text: Callable[[str], object] | None = None,
) -> None:
    """Give each opening tag and its attributes, without their prefixes."""
    parser = ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: on_tag(
        tag.rpartition(":")[2], {name.rpartition(":")[2]: text for name, text in attributes.items()}
    )
    parser.CharacterDataHandler = on_text
    parser.Parse(xml, True)


def _xlsx_paths(archive: ZipFile) -> dict[str, str]:
    tags: dict[str, list[Attributes]] = defaultdict(list)
    for path in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _walk(archive.read(path), lambda tag, attributes: tags[tag].append(attributes))
    paths = {one["Id"]: one["Target"].lstrip("/") for one in tags["Relationship"]}
    return {one["name"]: "xl/" + paths[one["id"]].removeprefix("xl/") for one in tags["sheet"]}


def _read_xlsx(xml: bytes, found: Concealed) -> None:
    row = column = 0
    tag_now = cell_type = ""

    def on_tag(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, tag_now, cell_type
        tag_now, is_hidden = tag, attributes.get("hidden") in ("1", "true")
        if tag == "col" and (is_hidden or attributes.get("width") == "0"):
            found.columns.append((int(attributes["min"]), int(attributes["max"])))
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
            found.rows += [(row, row)] * is_hidden
        elif tag == "c":
            address = _ADDRESS.fullmatch(attributes.get("r", ""))
            column = _column_number(address[1]) if address else column + 1
            cell_type = attributes.get("t", "n")
        elif tag == "f" and cell_type in ("n", "e"):
            found.errors[row, column] = NO_VALUE

    def on_text(text: str) -> None:
        if tag_now == "v" and text.strip():
            found.errors.pop((row, column), None)
            if cell_type == "e":
                found.errors[row, column] = text

    # Past the cells, `f` is the formula of a rule of validation or of colouring.
    _walk(re.sub(rb"(?s)<((?:\w+:)?extLst)>.*</\1>", b"", xml), on_tag, on_text)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(letters[::-1]))


def _read_ods(xml: bytes, found: dict[str, Concealed]) -> None:
    name, row, column, declared_columns = "", 0, 0, 0

    def on_tag(tag: str, attributes: Attributes) -> None:
        nonlocal name, row, column, declared_columns
        rows = int(attributes.get("number-rows-repeated", 1))
        columns = int(attributes.get("number-columns-repeated", 1))
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if tag == "table":
            name, row, declared_columns = attributes.get("name", ""), 0, 0
        elif tag == "table-column":
            found[name].columns += [(declared_columns + 1, declared_columns + columns)] * is_hidden
            declared_columns += columns
        elif tag == "table-row":
            found[name].rows += [(row + 1, row + rows)] * is_hidden
            row, column = row + rows, 0
        elif tag in ("table-cell", "covered-table-cell"):
            if attributes.get("value-type") == "error":
                found[name].errors[row, column + 1] = NO_VALUE
            column += columns

    _walk(xml, on_tag)


def _read_xls(content: bytes, found: dict[str, Concealed]) -> None:
    import xlrd

    for sheet in xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=StringIO()
    ):
        own = found[sheet.name]
        own.rows = [(at + 1, at + 1) for at, info in sheet.rowinfo_map.items() if info.hidden]
        own.columns = [(at + 1, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden]
        own.errors = {
            (row + 1, column + 1): xlrd.error_text_from_code.get(cell.value, NO_VALUE)
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
