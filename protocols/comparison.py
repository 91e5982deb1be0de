"""One step's results as a single table: a line for each quantity, and a cell for each specimen."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.declarations import Declared
from calculations.core.results import Breach, Check, Result, Ruling, Value, Verdict
from calculations.presentation.wording import entry, limit_of, stated_figure, words
from lims.localisation import local_value

# With more specimens than this, each takes a row instead of a column.
MOST_IN_COLUMNS = 12
# Side by side: the room for all the columns, for one digit, and around a cell's text.
COLUMNS_MM, DIGIT_MM, PADDING_MM = 100, 1.45, 3
# The widths in a table of rows, in digits: all its cells, the widest one, and the gap between two.
ROW_WIDTH, WIDEST_COLUMN, GAP = 108, 15, 2

FAILED, DEVIATES, DOUBTFUL, NEAR_LIMIT = "!", "*", "?", "~"
MARKS = {
    FAILED: _("requirement not met"),
    DEVIATES: _("deviation from the method"),
    DOUBTFUL: _("doubtful reading"),
    NEAR_LIMIT: _("nearer to the limit than its uncertainty"),
}


class Column(NamedTuple):
    """What is known of one specimen, or of one heat."""

    name: str
    inputs: Mapping[str, Any]
    result: Result | None

    @classmethod
    def of_ruling(cls, ruling: Ruling) -> "Column":
        return cls(ruling.subject, {}, Result(verdict=ruling.verdict, checks=ruling.checks))


class Head(NamedTuple):
    label: str
    symbol: str = ""
    unit: str = ""
    clause: str = ""


@dataclass(frozen=True)
class Cell:
    text: str = "—"
    mark: str = ""
    number: float | None = None
    value: Value | None = None
    check: Check | None = None
    limit: str = ""

    def __str__(self) -> str:
        return f"{self.mark}\N{NO-BREAK SPACE}{self.text}" if self.mark else self.text


@dataclass
class Line:
    head: Head
    cells: list[Cell]

    @cached_property
    def checks(self) -> list[Check]:
        return [cell.check for cell in self.cells if cell.check]

    @cached_property
    def limits(self) -> list[str]:
        """The different limits. There are several if each specimen has its own."""
        return list(dict.fromkeys(cell.limit for cell in self.cells if cell.limit))

    @property
    def formulas(self) -> list[Value]:
        """The first value that was computed by each different formula."""
        first: dict[str, Value] = {}
        for value in (cell.value for cell in self.cells if cell.value and cell.value.formula):
            first.setdefault(value.formula, value)
        return list(first.values())

    @property
    def is_requirement(self) -> bool:
        """Whether it judges the product, and not the way of testing it."""
        return any(check.breach in (Breach.FAIL, Breach.RETEST) for check in self.checks)

    @property
    def varies(self) -> bool:
        return len(set(map(str, self.cells))) > 1

    @property
    def failures(self) -> int:
        return sum(cell.mark == FAILED for cell in self.cells)

    @property
    def extremes(self) -> str:
        """The lowest and the highest figure, or else each different answer."""
        found = [cell for cell in self.cells if cell.text != Cell.text]
        if any(cell.number is None for cell in found):
            return "; ".join(dict.fromkeys(cell.text for cell in found))
        found.sort(key=lambda cell: cell.number or 0)
        return from_to(dict.fromkeys(cell.text for cell in found[:1] + found[-1:]))


class Rows(NamedTuple):
    """A table with a specimen in each row. A row is one text, with tabs between its cells.

    Typesetting costs about the same for a whole line of text as for one cell of a table.
    """

    # From one cell to the next, in digits.
    width: int
    head: str
    # Each specimen's serial, its row, and whether it failed there.
    rows: list[tuple[str, str, bool]]


@dataclass(frozen=True)
class Comparison:
    columns: Sequence[Column]
    lines: list[Line] = field(default_factory=list)
    rule: DecisionRule = DecisionRule.SIMPLE

    @property
    def is_crowded(self) -> bool:
        return len(self.columns) > MOST_IN_COLUMNS

    @property
    def has_limits(self) -> bool:
        return any(line.limits for line in self.lines)

    @property
    def worked_for(self) -> str:
        """The specimen whose numbers are put into the formulas, if any formula takes numbers."""
        for number, column in enumerate(self.columns):
            values = (line.cells[number].value for line in self.lines)
            if any(value and value.formula and value.adds_numbers for value in values):
                return column.name
        return ""

    @property
    def outcomes(self) -> list[Conformity]:
        return [
            self.rule.state(one.result.verdict, one.result.checks)
            if one.result
            else Conformity.INCOMPLETE
            for one in self.columns
        ]

    @property
    def needs_outcomes(self) -> bool:
        """Whether a line of outcomes adds anything. It does not under one column that passed."""
        return self.has_limits and self.outcomes != [Conformity.PASS]

    @property
    def legend(self) -> dict[str, str]:
        used = {cell.mark for line in self.lines for cell in line.cells}
        return {mark: str(meaning) for mark, meaning in MARKS.items() if mark in used}

    @property
    def requirements(self) -> "Comparison":
        return replace(self, lines=[line for line in self.lines if line.is_requirement])

    @cached_property
    def column_mm(self) -> int:
        """The width in which no figure is broken. A long text may wrap."""
        texts = [str(cell) for line in self.lines for cell in line.cells]
        longest = max(map(len, [*texts, *(column.name for column in self.columns)]))
        least = COLUMNS_MM // (6 if len(self.columns) > 3 else 4)
        return min(max(least, ceil(longest * DIGIT_MM + PADDING_MM)), COLUMNS_MM // 2)

    def side_by_side(self) -> Iterator["Comparison"]:
        """Yield parts of about the same width, each of which fits on the page."""
        for part in _split(len(self.columns), COLUMNS_MM // self.column_mm):
            lines = [Line(line.head, line.cells[part]) for line in self.lines]
            yield replace(self, columns=self.columns[part], lines=lines)

    def in_rows(self) -> Iterator[Rows]:
        """Yield the lines that differ between specimens, as columns under the lines' numbers."""
        varying = [(n, line) for n, line in enumerate(self.lines, start=1) if line.varies]
        texts = [[str(number), *map(str, line.cells)] for number, line in varying]
        width = max((len(text) for own in texts for text in own), default=0)
        for part in _split(len(varying), max(ROW_WIDTH // (width + GAP), 1)):
            head, *rows = (
                "\t".join(text.rjust(width, "\N{FIGURE SPACE}") for text in row)
                for row in zip(*texts[part], strict=True)
            )
            cells = zip(*(line.cells for number, line in varying[part]), strict=True)
            failed = (any(cell.mark == FAILED for cell in own) for own in cells)
            names = (column.name for column in self.columns)
            pitch = max(width + GAP, min(ROW_WIDTH // len(texts[part]), WIDEST_COLUMN))
            yield Rows(pitch, head, list(zip(names, rows, failed, strict=True)))


def compare(
    columns: Sequence[Column],
    fields: Iterable[Declared] = (),
    rule: DecisionRule = DecisionRule.SIMPLE,
    order: Sequence[str] = (),
) -> Comparison:
    """Line up the columns' readings of `fields`, values and checks. `order` names the first."""
    single = [one for one in fields if not one.columns]
    lines: dict[Hashable, Line] = {}
    for number, column in enumerate(columns):
        for key, (head, cell) in _cells(column, single).items():
            if key not in lines:
                lines[key] = Line(head, [Cell()] * len(columns))
            lines[key].cells[number] = cell
    places: dict[Hashable, int] = {name: place for place, name in enumerate(order)}
    keys = sorted(lines, key=lambda key: places.get(key, len(places)))
    return Comparison(columns, [lines[key] for key in keys], rule)


def from_to(ends: Iterable[Any]) -> str:
    """Return a span such as `20 – 22`, or a single value, in the reader's language."""
    texts = [local_value(end) for end in ends]
    # A dash beside a sign would read as arithmetic.
    is_signed = any(sign in text for text in texts for sign in "\N{MINUS SIGN}±")
    return (" … " if is_signed else " – ").join(texts)


def _cells(column: Column, fields: Sequence[Declared]) -> dict[Hashable, tuple[Head, Cell]]:
    """Return a column's cells. A check shares the cell of the reading or value that it judges."""
    if (result := column.result) is None:
        return {}
    doubted = {doubt.field for doubt in result.doubts}
    found: dict[Hashable, tuple[Head, Cell]] = {}
    for one in (one for one in fields if column.inputs.get(one.name) not in (None, "")):
        reading = column.inputs[one.name]
        number = float(reading) if one.type in (int, Decimal) and not one.choices else None
        cell = Cell(entry(one, reading), DOUBTFUL if one.name in doubted else "", number)
        found[one.name] = Head(words(one.label), "" if one.choices else one.symbol, one.unit), cell
    for value in result.values:
        head = Head(words(value.label), value.symbol, value.unit, value.clause)
        found[value.name] = head, Cell(stated_figure(value), number=value.number, value=value)
    names: dict[str, list[Hashable]] = {}
    for name, (head, _cell) in found.items():
        names.setdefault(head.label, []).append(name)
    repeats: Counter[str] = Counter()
    for check in result.checks:
        label = words(check.label)
        repeats[label] += 1
        own = [name for name in names.get(label, ()) if _judges(check, name, found[name][1])]
        key = own[0] if own else (label, repeats[label])
        head, shared = found.get(key, (Head(label), None))
        found[key] = head._replace(unit=check.unit, clause=check.clause), _judged(check, shared)
    return found


def _judges(check: Check, name: Hashable, cell: Cell) -> bool:
    if cell.check:
        return False
    if cell.value:
        return check.measured is not None and check.measured.number == cell.value.number
    return check.field in (name, "")


def _judged(check: Check, cell: Cell | None) -> Cell:
    limit = limit_of(check.model_copy(update={"unit": ""}))
    answer = "" if limit else local_value(check.passed)
    text = stated_figure(check) or (cell.text if cell else answer) or Cell.text
    if not limit and text == answer:
        limit = local_value(True)
    cell = cell or Cell()
    if check.passed is False:
        mark = DEVIATES if check.verdict == Verdict.PASS else FAILED
    else:
        mark = cell.mark or (NEAR_LIMIT if check.is_near_limit else "")
    number = check.measured.number if check.measured else cell.number
    return Cell(text, mark, number, cell.value, check, limit)


def _split(count: int, most: int) -> list[slice]:
    """Split a count into the fewest parts of at most `most`, all of about the same size."""
    parts = -(-count // most)
    return [slice(-(-n * count // parts), -(-(n + 1) * count // parts)) for n in range(parts)]
