"""How a recording's rows are written, and where they begin."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import _, say
from calculations.recordings.clock import Clock
from calculations.recordings.lines import Lines
from lims.numbers import is_number, numeral
from lims.tables import delimited, headings, remarks
from lims.tables.marks import certain_marks
from lims.tables.units import unit_spelled
from lims.tables.vocabulary import TIME_STEMS
from lims.tables.worksheets import Line, tidy

SAMPLE_LINES = 1000
# Fewer rows of numbers than this, above the units, are the gauges' numbers and settings.
LEAST_SAMPLES = 3

# A damaged number, or what a recorder or a spreadsheet writes in place of one.
_READING = re.compile(
    r"[-+<>~]*[.,]?\d.*|(\w?|[^:=]* -?\d+)[.,]\d+|#\S+[!?]|#[nн]/[aд]|[-–—?*#]{1,2}"
    r"|[+-]?(nan|inf|infinity|∞|n/?a|null|none|err|error|ovf|ovl|over\w*|ошибка)",
    re.IGNORECASE,
)
_QUOTED = re.compile(r'"([^"\n]*)"')

NOT_NUMBERS = _("Row {row} holds something that is not a number: “{text}”.")
NO_NUMBERS = _("No rows of numbers were found. Save the record as CSV or text, one sample a row.")


@dataclass(frozen=True)
class Layout:
    separator: str
    width: int = 1
    # Columns count from 0 here. These hold words or dates, or nothing.
    text_columns: tuple[int, ...] = ()
    # The decimal mark that each column shows in its first rows, if any.
    marks: tuple[str, ...] = ()
    # Its first column of numbers is the time, which shows whether a blank line hides a gap.
    is_timed: bool = False

    @property
    def numeric(self) -> list[int]:
        return [at for at in range(self.width) if at not in self.text_columns]

    @property
    def delimiter(self) -> str | None:
        """The separator as NumPy takes it."""
        return self.separator if self.separator.strip(" ") else None

    def plain(self, texts: list[str]) -> list[str]:
        """The lines for NumPy: with decimal points, without quotes and empty cells at the ends.

        A mark that may part thousands is spoiled, so that its row is read the slow way.
        """
        text, marks = "\n".join(texts), set(self.marks) - {""}
        if marks == {","}:
            text = text.replace(".", "?")
        if '"' in text:
            comma = "?" if marks == {"."} else "."
            text = _QUOTED.sub(lambda cell: cell[1].replace(",", comma), text)
        if self.separator != "," and marks != {"."}:
            text = text.replace(",", ".")
        padding = f"{self.separator} \t"
        return [line.rstrip(padding) for line in text.split("\n")]

    def cells(self, line: str) -> list[str]:
        cells = [tidy(cell) for cell in next(delimited.split([line], self.separator), [])]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def numbers_in(self, line: str) -> int:
        """How many numbers the line has, or 0 unless every column of numbers has one."""
        cells = self.cells(line)
        is_whole = all(at < len(cells) and is_number(cells[at]) for at in self.numeric)
        return sum(map(is_number, cells)) if is_whole else 0

    def is_remark(self, line: str) -> bool:
        """It begins with words where a row has a number, or with a heading."""
        first = next(filter(None, self.cells(line)), "")
        if self.numbers_in(line) or not first:
            return False
        if first.endswith((")", "]")) or (", " in first and headings.split(first).unit):
            return True
        is_time = first == "t" or headings.has_stem(first, TIME_STEMS)
        is_words = remarks.is_prose(first) or remarks.is_summary(Line(0, [first]))
        is_slip = remarks.has_stray_word(first) and len(self.cells(line)) == self.width > 1
        return (is_time or remarks.is_rule(first) or (is_words and not is_slip)) and (
            not _READING.fullmatch(first)
        )

    def resembles_data(self, line: str) -> bool:
        cells = self.cells(line)
        if self.is_remark(line):
            return False
        if len(cells) == self.width and any(map(is_number, cells)):
            return True
        is_setting = len(cells) > 1 and len(set(cells)) == 1 and numeral(cells[0])
        return bool(_READING.fullmatch(next(filter(None, cells), "")) and not is_setting)


def find_layout(head: Lines, least_width: int) -> tuple[Layout, int]:
    """The layout that fits most of the first lines, and the index of the first line of data."""
    sample = head.texts[:SAMPLE_LINES]
    separator = delimited.likeliest_separator(sample)
    # `1,5` is one number, unless a second column is asked for or named.
    fits = Counter(
        layout
        for way in ((";", ",") if separator == "," else (separator,))
        for line in sample
        if (layout := _layout_of(line, way)).numeric
    )
    if not fits:
        for index, line in enumerate(sample):
            if _READING.fullmatch(line.strip()):
                raise head.refusal(index, NOT_NUMBERS)
        raise RefusedError(Problem("file", say(NO_NUMBERS)))
    if separator == "," and _names_two_columns(sample[0]):
        least_width = max(least_width, 2)
    layout = max(
        fits, key=lambda one: (fits[one], one.width >= least_width, -len(one.text_columns))
    )
    start = _start(layout, sample)
    rows = [Line(0, layout.cells(line)) for line in sample[start:] if layout.numbers_in(line)]
    shown = [certain_marks(numeral(row.at(at + 1)) for row in rows) for at in range(layout.width)]
    marks = [
        min(own) if len(own) == 1 and at in layout.numeric else "" for at, own in enumerate(shown)
    ]
    times = (numeral(row.at(layout.numeric[0] + 1)) for row in rows)
    clock = Clock.found_in(np.array([found.digits for found in times if found], float))
    return replace(layout, marks=tuple(marks), is_timed=bool(clock and layout.numeric[1:])), start


def _layout_of(line: str, separator: str) -> Layout:
    cells = Layout(separator).cells(line)
    texts = tuple(at for at, cell in enumerate(cells) if not is_number(cell))
    return Layout(separator, len(cells), texts)


def _names_two_columns(line: str) -> bool:
    """`Time,Stress` does, and `Stress, MPa` does not."""
    first, _comma, second = line.partition(",")
    return headings.has_stem(first, TIME_STEMS) and bool(second.strip())


def _start(layout: Layout, lines: list[str]) -> int:
    sound = [index for index, line in enumerate(lines) if layout.numbers_in(line)]
    start = sound[0]
    for before, after in pairwise(sound[:LEAST_SAMPLES]):
        between = (cell for line in lines[before + 1 : after] for cell in layout.cells(line))
        if any(
            unit_spelled(cell) or headings.split(cell).unit for cell in between if not numeral(cell)
        ):
            start = after
    if _numbers_the_gauges([layout.cells(line) for line in lines[start : start + 10]]):
        return start + 1
    # Damaged rows just above the first sound one are data too, and will be refused as such.
    for index in reversed(range(start)):
        if layout.resembles_data(lines[index]):
            start = index
        elif layout.cells(lines[index]):
            break
    return start


def _numbers_the_gauges(rows: list[list[str]]) -> bool:
    """The first row is like `101;102;103`, and no row below it has a whole number."""
    first, *others = rows
    if len(first) < 2 or len(others) < LEAST_SAMPLES or not all(map(str.isdecimal, first)):
        return False
    is_series = [*map(int, first)] == [*range(int(first[0]), int(first[0]) + len(first))]
    return (
        is_series
        and first[0] != "0"
        and not any(cell.isdecimal() for row in others for cell in row)
    )
