"""Telling a table's rows from the remarks among and below them.

A line that might be a row counts as one, so that a slip of the pen is a fault and not a gap.
"""

import re
from collections.abc import Mapping

from lims.numbers import is_number, numeral
from lims.tables import dates
from lims.tables.headings import words
from lims.tables.layout import Layout
from lims.tables.units import unit_spelled
from lims.tables.wanted import Kind, Wanted
from lims.tables.worksheets import Line

_SUMMARY_WORDS = (
    "total, totals, sum, mean, average, max, maximum, min, minimum, итого, итог, всего, сумма, "
    "среднее, среднее значение, максимум, минимум, 合计, 总计, 平均, 平均值, 最大值, 最小值"
)
_SUMMARIES = {words(word) for word in _SUMMARY_WORDS.split(", ")}
_WORDS = re.compile(r"[^\W\d_]{4}|[\u3040-\u9fff]{2}|^# ")
_RULE = re.compile(r"[-=_—:`]{3,}")
_CODE = re.compile(r"[^\s:：]*\d[^\s:：]*")
_LABEL = re.compile(r"[^\W\d][.)]? ?[:：]|^# ")


def is_prose(cell: str) -> bool:
    """Words, as against a reading, a mistyped reading or a serial number."""
    if is_number(cell) or ((found := numeral(cell)) and unit_spelled(found.unit)):
        return False
    return bool(_LABEL.search(cell) or (_WORDS.search(cell) and not _CODE.fullmatch(cell)))


def is_summary(line: Line) -> bool:
    return words(line.filled[0]) in _SUMMARIES


def sift(
    layout: Layout, body: list[Line], columns: Mapping[int, Wanted]
) -> tuple[list[Line], list[Line]]:
    """Return the rows, and the lines that are not."""
    header = [line.cells for line in layout.header]
    left_out = {
        line.number
        for line in body
        if line.cells in header
        or is_summary(line)
        or all(map(_RULE.fullmatch, line.filled))
        or not any(map(line.at, columns))
    }
    if _numbers_the_columns(body):
        left_out.add(body[0].number)
    last = max((line.number for line in body if _is_whole(line, columns)), default=0)
    previous, is_apart = None, False
    for line in body:
        is_apart |= previous is not None and line.number > max(last, previous + 1)
        if _is_remark(line, columns, is_below=line.number > last, is_apart=is_apart):
            left_out.add(line.number)
        previous = line.number
    rows = [line for line in body if line.number not in left_out]
    return rows, [line for line in body if line.number in left_out]


def _numbers_the_columns(body: list[Line]) -> bool:
    """Russian forms have a line of 1, 2, 3… under the header."""
    first, second = (line.filled for line in body[:2]) if len(body) > 1 else ([], [])
    return len(first) > 2 and first == [str(n + 1) for n in range(len(first))] and second[0] != "2"


def _is_whole(line: Line, columns: Mapping[int, Wanted]) -> bool:
    """It has what a row must have. Where any text would do, a lone sentence does not."""
    required = {at: column for at, column in columns.items() if column.required}
    if all(column.kind == Kind.TEXT for column in required.values()):
        is_sentence = len(line.filled) == 1 and is_prose(line.filled[0])
        if is_sentence or _LABEL.search(line.filled[0]):
            return False
    return all(numeral(line.at(at)) if c.is_numeric else line.at(at) for at, c in required.items())


def _is_remark(
    line: Line, columns: Mapping[int, Wanted], *, is_below: bool, is_apart: bool
) -> bool:
    first, *others = line.filled
    column = columns.get(line.cells.index(first) + 1)
    if _is_whole(line, columns):
        return False
    if not is_prose(first):
        is_signature = bool(dates.readings(first)) and all(map(is_prose, others))
        return is_below and is_signature and not (column and column.kind == Kind.DATE)
    if _LABEL.search(first):
        return is_below or not others
    if column and column.kind == Kind.TEXT:
        # It may be a name, with the rest of its row forgotten.
        needs_more = any(other.required and other.kind != Kind.TEXT for other in columns.values())
        return is_below and (is_apart or (needs_more and not others and first[-1].isalpha()))
    return not others or is_apart or (is_below and not any(map(numeral, others)))
