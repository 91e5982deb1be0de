"""Telling a table's rows from the remarks among and below them.

A line that might be a row counts as one, so that a slip of the pen is a fault and not a gap.
"""

import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from django.utils.translation import gettext as _

from lims.numbers import is_number, numeral
from lims.tables import dates, summaries
from lims.tables.findings import Findings
from lims.tables.headings import is_understood, words
from lims.tables.layout import Layout
from lims.tables.units import unit_spelled
from lims.tables.wanted import Kind, Wanted
from lims.tables.worksheets import Line, is_error

MAX_LABEL_WORDS = 3

_WORDS = re.compile(r"[^\W\d_]{4}|[\u3040-\u9fff]{2}|^# ")
_RULE = re.compile(r"[-=_—:`]{3,}|```\w+")
_CODE = re.compile(r"[^\s:：]*\d[^\s:：]*")
_LABEL = re.compile(r"[^\W\d][.)]? ?[:：]|^# ")


def is_prose(cell: str) -> bool:
    """Words, as against a reading, a mistyped reading or a serial number."""
    if is_number(cell) or ((found := numeral(cell)) and unit_spelled(found.unit)):
        return False
    return bool(_LABEL.search(cell) or (_WORDS.search(cell) and not _CODE.fullmatch(cell)))


def has_stray_word(cell: str) -> bool:
    """Such as `about 5`, which may be a reading with a slip of the pen."""
    return " " in cell and is_number(cell.rpartition(" ")[2]) and not _LABEL.search(cell)


def is_rule(cell: str) -> bool:
    return bool(_RULE.fullmatch(cell))


def is_summary(line: Line) -> bool:
    """By its label alone. `summaries.judge` also looks at the numbers."""
    return summaries.has_summary_label(line) and len(words(line.filled[0])) <= MAX_LABEL_WORDS


def sift(
    layout: Layout,
    body: list[Line],
    columns: Mapping[int, Wanted],
    answers: Mapping[int, bool] = MappingProxyType({}),
    findings: Findings | None = None,
) -> tuple[list[Line], list[Line]]:
    """Return the rows, and the lines that are not. `answers` says so of single lines."""
    header = [line.cells for line in layout.header]
    left_out = {
        line.number
        for line in body
        if line.cells in header or all(map(is_rule, line.filled)) or not any(map(line.at, columns))
    }
    if _numbers_the_columns(body):
        left_out.add(body[0].number)
    candidates = [line for line in body if line.number not in left_out]
    for line, is_sure in _summaries(candidates, columns):
        if is_sure:
            left_out.add(line.number)
        elif findings and line.number not in answers:
            message = _("Is row %(row)s (%(text)s) a reading, or does it sum up the other rows?")
            parts = {"row": line.number, "text": "; ".join(line.filled)[:60]}
            options = {"true": _("A reading"), "false": _("A summary: leave it out")}
            findings.ask(f"rows.{line.number}", message % parts, options)
    candidates = [line for line in candidates if line.number not in left_out]
    last = max((line.number for line in candidates if _is_whole(line, columns)), default=0)
    previous, is_apart = None, False
    for line in body:
        is_apart |= previous is not None and line.number > max(last, previous + 1)
        if _is_remark(line, columns, is_below=line.number > last, is_apart=is_apart):
            left_out.add(line.number)
        previous = line.number
    kept = {line.number: answers.get(line.number, line.number not in left_out) for line in body}
    rows = [line for line in body if kept[line.number]]
    return rows, [line for line in body if not kept[line.number]]


def _summaries(
    lines: list[Line], columns: Mapping[int, Wanted]
) -> Iterable[tuple[Line, bool | None]]:
    numeric = [at for at, column in columns.items() if column.is_numeric and column.required]
    if not numeric or any(one.kind == Kind.TEXT and one.required for one in columns.values()):
        # In a list of named things, only a bare `Total` is no name: `Max gauge` is one.
        return [(line, True) for line in lines if _is_bare_summary(line)]
    return summaries.judge(lines, numeric, lambda line: _is_whole(line, columns))


def _is_bare_summary(line: Line) -> bool:
    return is_summary(line) and is_understood(line.filled[0], summaries.LABELS)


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
    if _is_whole(line, columns) or any(is_error(line.at(at)) for at in columns):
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
