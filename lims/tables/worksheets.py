"""What every kind of file is turned into, and how large it may be."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NamedTuple, Self

from django.utils.translation import gettext as _

from lims.localisation import local_number

MAX_FILE_MB = 25
MAX_UNPACKED_MB = 100
MAX_ROWS = 500_000
MAX_COLUMNS = 2_000
MAX_CELLS = 3_000_000
MAX_CELL_LENGTH = 2_000


class UnreadableError(Exception):
    """Nothing of the file can be shown. The message is for the user."""


class TooLargeError(UnreadableError):
    def __init__(self, max_rows: int = MAX_ROWS) -> None:
        message = _(
            "The file is too large. The limits are %(mb)s MB (%(unpacked)s MB unpacked), "
            "%(rows)s rows, %(columns)s columns and %(cells)s cells."
        )
        limits = {"mb": MAX_FILE_MB, "unpacked": MAX_UNPACKED_MB, "rows": max_rows}
        limits |= {"columns": MAX_COLUMNS, "cells": MAX_CELLS}
        super().__init__(message % {name: local_number(limit) for name, limit in limits.items()})


class Line(NamedTuple):
    """A row, or a column of a table laid across. Lines and their cells count from 1."""

    number: int
    cells: list[str]

    def at(self, position: int) -> str:
        return self.cells[position - 1] if position <= len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def without(self, positions: Container[int]) -> "Line":
        cells = enumerate(self.cells, start=1)
        return Line(self.number, ["" if at in positions else cell for at, cell in cells])


@dataclass(frozen=True)
class Worksheet:
    name: str
    # Without the empty ones.
    lines: list[Line]
    # How a text file was read.
    encoding: str | None = None
    separator: str | None = None
    # What the file's author hid. It is not among the lines.
    hidden_lines: list[Line] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)

    def hiding(self, rows: Container[int], columns: Container[int] = ()) -> Self:
        shown = [line for line in self.lines if line.number not in rows]
        width = max((len(line.cells) for line in shown), default=0)
        hidden = [at for at in range(1, width + 1) if at in columns]
        hidden = [at for at in hidden if any(line.at(at) for line in shown)]
        if hidden:
            shown = [line.without(set(hidden)) for line in shown]
        return replace(
            self,
            lines=[line for line in shown if any(line.cells)],
            hidden_lines=[line for line in self.lines if line.number in rows],
            hidden_columns=hidden,
        )

    def turned(self) -> list[Line]:
        """Its columns as lines."""
        rows: list[list[str]] = [[]] * self.lines[-1].number
        for line in self.lines:
            rows[line.number - 1] = line.cells
        columns = enumerate(zip_longest(*rows, fillvalue=""), start=1)
        return [Line(number, list(cells)) for number, cells in columns if any(cells)]

    @property
    def may_split_numbers(self) -> bool:
        """Its separator is also written inside numbers, so a cell too many shifts the rest."""
        return self.separator in (",", " ")


def is_error(cell: str) -> bool:
    """A spreadsheet's error, such as `#DIV/0!`, or a number too wide for its cell."""
    return bool(re.fullmatch(r"#(\S+[!?]|[NН]/[AД]|NV|#{2,})|Err:\d+", cell))


def tidy(cell: str) -> str:
    """One line of single spaces, without the invisible marks that come with pasted text."""
    if not (cell.isascii() and cell.isprintable()):
        cell = cell.translate(_INVISIBLE)
    cell = " ".join(cell.split())
    return cell if len(cell) <= MAX_CELL_LENGTH else cell[:MAX_CELL_LENGTH] + "…"


_INVISIBLE = dict.fromkeys([0x00, 0x1A, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])
