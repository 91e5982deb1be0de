"""The start of a file as it stands, with a small plot of each column, for choosing among them."""

from collections.abc import Sequence
from dataclasses import dataclass

from lims.numbers import numeral
from lims.tables.findings import FileColumn
from lims.tables.worksheets import Line

ROWS_SHOWN = 8
COLUMNS_SHOWN = 40
POINTS_DRAWN = 100
# The plot's size, as in its template.
WIDTH, HEIGHT = 100, 30


@dataclass(frozen=True)
class Excerpt:
    # Each column with the points of an SVG polyline, which are empty unless it holds numbers.
    columns: list[tuple[FileColumn, str]]
    # Each row's number, and its cells.
    rows: list[tuple[int, list[str]]]


def excerpt_of(columns: Sequence[FileColumn], body: Sequence[Line]) -> Excerpt:
    shown, drawn = columns[:COLUMNS_SHOWN], body[:: len(body) // POINTS_DRAWN + 1]
    return Excerpt(
        [(column, _polyline([line.at(column.number) for line in drawn])) for column in shown],
        [(line.number, [line.at(one.number) for one in shown]) for line in body[:ROWS_SHOWN]],
    )


def _polyline(cells: list[str]) -> str:
    numbers = [float(found.digits) for found in map(numeral, cells) if found]
    if len(numbers) < 2:
        return ""
    low, span = min(numbers), max(numbers) - min(numbers) or 1
    return " ".join(
        f"{WIDTH * index / (len(numbers) - 1):.1f},{HEIGHT * (1 - (number - low) / span):.1f}"
        for index, number in enumerate(numbers)
    )
