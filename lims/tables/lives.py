"""Tables of fatigue lives: which specimens failed, and how many specimens a row stands for."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from lims.numbers import numeral
from lims.tables import headings, outcomes
from lims.tables.findings import FileColumn, Findings
from lims.tables.plausibility import counts_rows
from lims.tables.vocabulary import COUNTS, SPECIMEN_STEMS
from lims.tables.wanted import Wanted
from lims.tables.worksheets import Line

MAX_SPECIMENS_IN_A_ROW = 100


def is_lower_bound(cell: str) -> bool:
    return bool((found := numeral(cell)) and found.is_lower_bound)


def outcome_columns(column: Wanted, body: Sequence[Line], positions: Sequence[int]) -> list[int]:
    """The columns whose cells say `Failure` or `Run-out` by themselves, under any heading."""
    found = []
    for at in positions:
        cells = [cell for line in body if (cell := line.at(at))]
        if 2 * sum(bool(outcomes.spelled_out(cell, column.choices)) for cell in cells) > len(cells):
            found.append(at)
    return found


def count_in(cell: str) -> int | None:
    is_small = cell.isascii() and cell.isdecimal() and len(cell) <= 3
    return int(cell) if is_small and 1 <= int(cell) <= MAX_SPECIMENS_IN_A_ROW else None


def count_column(
    rows: Sequence[Line], spare: Mapping[int, FileColumn], findings: Findings, *, has_names: bool
) -> int | None:
    """Among the columns that are not read, the one that counts specimens. None if it is asked."""
    cells = {at: [line.at(at) for line in rows] for at in spare}
    # Rows that are numbered or named are single specimens.
    are_single = has_names or any(map(counts_rows, cells.values()))
    for at, column in spare.items():
        counts = [count_in(cell) for cell in cells[at]]
        if not any(count and count > 1 for count in counts):
            continue
        name, is_named = (
            headings.split(column.heading).name,
            headings.has_word(column.heading, COUNTS),
        )
        if is_named and headings.is_understood(name, COUNTS) and not counts_rows(cells[at]):
            findings.note(
                _("Each row counts as often as “%(heading)s” says.") % {"heading": column}
            )
            return at
        repeats = all(counts) and len(set(counts)) < len(counts)
        looks_so = repeats and 1 in counts
        # Under `Specimens`, numbers that repeat are not names.
        is_named |= repeats and headings.has_stem(name, SPECIMEN_STEMS)
        if is_named or (looks_so and (not are_single or headings.has_word(name, ["n", "number"]))):
            message = _("Does “%(heading)s” say how many specimens each row stands for?")
            findings.ask("count_column", message % {"heading": column}, {at: _("yes"), 0: _("no")})
            return None
    return 0
