"""How a recording's rows are written, and where they begin."""

import re
from collections import Counter
from dataclasses import dataclass

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import _, say
from calculations.recordings.lines import Lines
from lims.numbers import MINUS, is_number
from lims.tables import delimited

SAMPLE_LINES = 1000

# A damaged number, or what a recorder or a spreadsheet writes in place of one.
_READING = re.compile(
    r"[-+<>~]*[.,]?\d.*|(\w?|.* -?\d+)[.,]\d+|#\S+[!?]|#[nн]/[aд]|[-–—?*#]{1,3}"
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

    def plain(self, texts: list[str]) -> list[str]:
        """The same lines without quotes, and without empty cells at their ends."""
        text = "\n".join(texts).replace(MINUS, "-")
        if '"' in text:
            text = _QUOTED.sub(lambda cell: cell[1].replace(",", "."), text)
        padding = f"{self.separator} \t"
        return [line.rstrip(padding) for line in text.split("\n")]

    @property
    def delimiter(self) -> str | None:
        """The separator as NumPy takes it."""
        return self.separator if self.separator.strip(" ") else None

    def cells(self, line: str) -> list[str]:
        return (
            [cell.strip() for cell in next(delimited.split([line], self.separator))] if line else []
        )

    def numbers_in(self, line: str) -> int:
        """How many cells the line has, or 0 unless all of them are numbers."""
        cells = self.cells(line)
        return len(cells) if all(map(is_number, cells)) else 0

    def resembles_data(self, line: str) -> bool:
        cells = self.cells(line)
        if len(cells) == self.width and any(map(is_number, cells)):
            return True
        return bool(_READING.fullmatch(next(filter(None, cells), "")))


def find_layout(head: Lines, least_width: int) -> tuple[Layout, int]:
    """The layout that fits most of the first lines, and the index of the first line of data."""
    sample = head.texts[:SAMPLE_LINES]
    separator = delimited.likeliest_separator(sample)
    # `1,5` is one number, unless a second column is asked for.
    fits = Counter(
        Layout(layout.separator, width)
        for layout in map(Layout, (";", ",") if separator == "," else (separator,))
        for line in layout.plain(sample)
        if (width := layout.numbers_in(line))
    )
    if not fits:
        for index, line in enumerate(sample):
            if _READING.fullmatch(line.strip()):
                raise head.refusal(index, NOT_NUMBERS)
        raise RefusedError(Problem("file", say(NO_NUMBERS)))
    layout = max(fits, key=lambda layout: (fits[layout], layout.width >= least_width))
    return layout, _start(layout, layout.plain(sample))


def _start(layout: Layout, lines: list[str]) -> int:
    start = [layout.numbers_in(line) for line in lines].index(layout.width)
    # Damaged rows just above the first sound one are data too, and will be refused as such.
    for index in reversed(range(start)):
        if layout.resembles_data(lines[index]):
            start = index
        elif lines[index]:
            break
    return start
