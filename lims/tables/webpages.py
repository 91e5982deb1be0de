"""Tables in HTML, which many programs save under the name of a workbook."""

import re
from html.parser import HTMLParser

from lims.tables import charsets
from lims.tables.findings import Dialect
from lims.tables.worksheets import MAX_CELLS, MAX_COLUMNS, Line, TooLargeError, Worksheet, tidy

_START = re.compile(r"\W*<(!doctype html|html|head|meta|style|body|div|table|!--)", re.IGNORECASE)
_HIDDEN = re.compile(r"display:\s*none")


def is_webpage(content: bytes) -> bool:
    return bool(_START.match(content[:400].decode(charsets.detect(content[:400]), "ignore")))


def read(content: bytes, dialect: Dialect) -> list[Worksheet]:
    """Each table is a worksheet, named by its number."""
    encoding, parser = dialect.encoding or charsets.detect(content), _Tables()
    parser.feed(content.decode(encoding, "replace"))
    return [
        Worksheet(str(number), lines, encoding).hiding(() if dialect.reads_hidden else hidden)
        for number, (rows, hidden) in enumerate(parser.tables, start=1)
        if (lines := _lines(rows))
    ]


def _lines(rows: list[list[str]]) -> list[Line]:
    lines = (Line(number, [*map(tidy, cells)]) for number, cells in enumerate(rows, start=1))
    return [line for line in lines if any(line.cells)]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        # Each table's rows, and the numbers of the hidden ones.
        self.tables: list[tuple[list[list[str]], set[int]]] = []
        # By column: the last row that a cell from above reaches down to.
        self._covered: dict[int, int] = {}
        self._open_cell: int | None = None
        self._cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: text or "" for name, text in attrs}
        if tag == "table":
            self.tables.append(([], set()))
            self._covered, self._open_cell = {}, None
        elif tag == "tr" and self.tables:
            rows, hidden = self.tables[-1]
            rows.append([])
            self._open_cell = None
            if "hidden" in attributes or _HIDDEN.search(attributes.get("style", "")):
                hidden.add(len(rows))
        elif tag in ("td", "th") and self.tables and self.tables[-1][0]:
            self._add_cell(*(_span(attributes.get(name, "")) for name in ("rowspan", "colspan")))
        else:
            self.handle_data({"sup": "^", "br": " ", "p": " "}.get(tag, ""))

    def _add_cell(self, height: int, width: int) -> None:
        rows = self.tables[-1][0]
        row, before = rows[-1], len(rows[-1])
        while self._covered.get(len(row), 0) >= len(rows):
            row.append("")
        self._open_cell = len(row)
        self._covered |= dict.fromkeys(range(len(row), len(row) + width), len(rows) + height - 1)
        row += [""] * width
        self._cell_count += len(row) - before
        if len(row) > MAX_COLUMNS or self._cell_count > MAX_CELLS:
            raise TooLargeError

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self.tables[-1][0][-1][self._open_cell] += data


def _span(text: str) -> int:
    return int(text) if re.fullmatch(r"[1-9]\d{0,3}", text) else 1
