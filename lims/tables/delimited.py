"""CSV and other text, with whichever separator it was saved with."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from io import BytesIO
from operator import itemgetter
from typing import IO, get_args

from django.utils.translation import gettext as _

from lims.numbers import is_number, numeral
from lims.tables import charsets
from lims.tables.findings import Dialect, Separator
from lims.tables.units import unit_spelled
from lims.tables.worksheets import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Line,
    TooLargeError,
    UnreadableError,
    Worksheet,
    tidy,
)

SEPARATORS: tuple[Separator, ...] = get_args(Separator)
BLOCK_BYTES = 2**18
SAMPLE_LINES = 100
MAX_LINE_LENGTH = 100_000

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_NOT_TABLES = ("%PDF", "<?xml", "<html", "<!DOCTYPE")
# The first is there twice for the programs that end a line with CR CR LF.
_LINE_ENDS = ("\r\n", "\r\n", "\r", "\x85", "\u2028")
# Excel's way to name the separator, and to keep the zeros of 007.
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*', re.IGNORECASE)
_STRING = re.compile(r'"((?:[^"]|"")*+)"')
_QUOTED_FORMULA = re.compile(rf"={_STRING.pattern}(?:&{_STRING.pattern})*")
# In a CSV such a formula is itself quoted, and only the separator can stand before it.
_BEFORE_FORMULA = re.compile(r'([\t;,])"=""')
# A single space does not part `Load, kN` or `Load (kN)`.
_GAPS = {"  ": re.compile(r" {2,}"), " ": re.compile(r"(?<![, ]) +(?![(\[ ])|(?<=[)\]]) +")}
# What a wrong separator leaves inside cells.
_UNSPLIT = re.compile(r'[\t;|]|,"|[^\W\d],\S|,[^\W\d]')


def text_blocks(stream: IO[bytes], encoding: str | None = None) -> Iterator[list[str]]:
    """The lines of a text of any length, a block at a time."""
    content, unfinished, is_first = stream.read(BLOCK_BYTES), "", True
    decoder = codecs.getincrementaldecoder(encoding or charsets.detect(content))("replace")
    while content:
        following = stream.read(BLOCK_BYTES)
        text = unfinished + decoder.decode(content, final=not following)
        if is_first and (_CONTROL.search(text) or text.startswith(_NOT_TABLES)):
            raise UnreadableError(_("This is not a table. Save it as CSV, text, XLSX, XLS or ODS."))
        # A block may end between the two characters of a line end.
        whole = text.rstrip("\r" if following else "\0")
        held = text[len(whole) :]
        for line_end in _LINE_ENDS:
            # Looking for one character is much quicker than looking for several.
            whole = whole.replace(line_end, "\n") if line_end[0] in whole else whole
        lines = whole.lstrip("\N{BYTE ORDER MARK}").split("\n")
        if len(lines[0]) > MAX_LINE_LENGTH or len(lines[-1] + held) > MAX_LINE_LENGTH:
            raise TooLargeError
        unfinished = lines.pop() + held if following else ""
        yield lines
        content, is_first = following, False


def read(content: bytes, dialect: Dialect) -> Worksheet:
    encoding = dialect.encoding or charsets.detect(content)
    lines: list[str] = []
    for block in text_blocks(BytesIO(content), encoding):
        lines += block
        if len(lines) > MAX_ROWS + 1 or max(map(len, block), default=0) > MAX_LINE_LENGTH:
            raise TooLargeError
    text = "\n".join(lines).rstrip("\n")
    lines = text.split("\n")
    if len(lines) > MAX_ROWS:
        raise TooLargeError
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = ""
    shown = declared or _BEFORE_FORMULA.search(text)
    separator = dialect.separator or (shown[1] if shown else likeliest_separator(lines))
    if separator not in _GAPS and text.count(separator) + len(lines) > MAX_CELLS:
        raise TooLargeError
    found = list(_lines(lines, separator))
    return Worksheet(
        "", _aligned(found, lines) if separator in _GAPS else found, encoding, separator
    )


def _aligned(lines: list[Line], texts: list[str]) -> list[Line]:
    """Between spaces an empty cell leaves no trace, but the others still stand in their columns."""

    def spans(line: Line) -> list[range]:
        text, found, end = texts[line.number - 1], [], 0
        for cell in line.cells:
            start = max(text.find(cell, end), end)
            found.append(range(start, end := start + len(cell)))
        return found

    width = max(Counter(len(line.cells) for line in lines).items(), key=itemgetter(1), default=[0])[
        0
    ]
    aligned, full = [], None
    for line in reversed(lines):
        if len(line.cells) == width:
            full = line
        elif full and 1 < len(line.cells) < width and "  " in texts[line.number - 1]:
            columns = spans(full)
            places = [
                [
                    n
                    for n, one in enumerate(columns)
                    if one.start < own.stop and own.start < one.stop
                ]
                for own in spans(line)
            ]
            placed = {
                at[0]: cell for at, cell in zip(places, line.cells, strict=True) if len(at) == 1
            }
            if len(placed) == len(line.cells):
                line = Line(line.number, [placed.get(n, "") for n in range(width)])
        aligned.append(line)
    return aligned[::-1]


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if gap := _GAPS.get(separator):
        return ([cell.strip('"') for cell in gap.split(line.strip())] for line in lines)
    return csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)


def _lines(lines: list[str], separator: str) -> Iterator[Line]:
    number = cell_count = 0
    try:
        # An empty last line shows a quotation mark that is left open on the line before.
        for number, cells in enumerate(split([*lines, ""], separator), start=1):
            cell_count += len(cells)
            if len(cells) > MAX_COLUMNS or cell_count > MAX_CELLS:
                raise TooLargeError
            if any("\n" in cell and _swallows_rows(cell, separator, len(cells)) for cell in cells):
                raise _open_quote(number)
            if any(cells := [_text(cell) for cell in cells]):
                yield Line(number, cells)
    except csv.Error as error:
        raise _open_quote(number + 1) from error


def _text(cell: str) -> str:
    if cell.startswith("=") and _QUOTED_FORMULA.fullmatch(cell):
        cell = "".join(part.replace('""', '"') for part in _STRING.findall(cell))
    return tidy(cell)


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """A note may have several lines, but not ones that are rows of the table."""
    later = (line.split(separator) for line in cell.split("\n")[1:])
    return cell.endswith("\n\n") or any(
        len(cells) >= max(width, 2) and any(map(is_number, cells)) for cells in later
    )


def _open_quote(row: int) -> UnreadableError:
    return UnreadableError(_("A quotation mark in row %(row)s is not closed.") % {"row": row})


def likeliest_separator(lines: list[str]) -> Separator:
    """On a tie the earlier one wins: a semicolon is seldom there by chance, and a comma often."""
    filled = [line[:1000] for line in lines if line.strip()]
    sample = filled[:SAMPLE_LINES] + filled[SAMPLE_LINES:][-SAMPLE_LINES:]
    return max(SEPARATORS, key=lambda separator: _fitness(sample, separator))


def _fitness(sample: list[str], separator: str) -> float:
    """The right separator gives rows of one width, unbroken numbers, and no other separators."""
    rows = [next(split([line], separator)) for line in sample]
    rows = [[cell.strip() for cell in row] for row in rows if len(row) > 1]
    numbers = [sum(map(is_number, row)) for row in rows]
    # In a list of one column, the odd comma or space parts nothing.
    if separator == " " and max(numbers, default=0) < 2:
        return 0
    if separator == " " and " " not in sample[0].strip() and all(map(numeral, sample[1:])):
        return 0
    if separator == "," and 2 * len(rows) <= len(sample) and not any(numbers):
        return 0
    fitness = float(max(Counter(map(len, rows)).values(), default=0))
    for row, count in zip(rows, numbers, strict=True):
        fitness += count / (sum(map(bool, row)) or 1)
        fitness -= separator not in "\t;" and any(map(_is_unsplit, row))
    return fitness


def _is_unsplit(cell: str) -> bool:
    """It holds another separator, or begins with the previous heading's unit."""
    first, _space, rest = cell.partition(" ")
    return bool(_UNSPLIT.search(cell) or (rest and len(first) > 1 and unit_spelled(first)))
