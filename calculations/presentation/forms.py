"""Forms made from declarations. Only the declaration validates; the form shows what it said."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import Any, TypeVar

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _

from calculations.core.declarations import Declared
from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.ranges import QUANTITIES
from calculations.core.results import Column, Doubt
from calculations.presentation.wording import notation, problem_lines, words
from lims.forms.fields import DayInput, NumberInput
from lims.localisation import decimal_mark, local_number

InputT = TypeVar("InputT", bound=Input)

MIN_GRID_ROWS = 3


class DeclaredField(forms.CharField):
    """A form field that accepts any text. The declared input validates it later."""

    can_be_doubted = True
    doubt = ""

    def __init__(self, declared: Declared) -> None:
        label = words(declared.label)
        if declared.symbol and not declared.choices:
            label = format_html("{} <var>{}</var>", label, notation(declared.symbol))
        hint = words(declared.hint)
        super().__init__(label=label, help_text=hint, required=False, widget=_widget(declared))
        self.unit, self.is_needed = words(declared.unit), declared.required
        self.starts_row, self.section = declared.starts_row, words(declared.section)
        self.needed_for = words(declared.needed_for)


def _widget(declared: Declared) -> forms.Widget:
    if declared.type is bool:
        return forms.Select(choices=[("", ""), ("True", _("yes")), ("False", _("no"))])
    if declared.choices:
        options = [(value, _option(value, label)) for value, label in declared.choices.items()]
        return forms.Select(choices=[("", ""), *options])
    if declared.type in (Decimal, int):
        return NumberInput("decimal" if declared.type is Decimal else "numeric")
    if declared.type is date:
        return DayInput()
    return forms.Textarea({"rows": 4}) if declared.is_long else forms.TextInput()


def _option(value: str, label: str) -> str:
    """A quantity's name is followed by its unit, since the row's figures are in that unit."""
    unit = QUANTITIES[value].unit if value in QUANTITIES else ""
    return f"{words(label)}, {words(unit)}" if unit else words(label)


def as_typed(declared: Declared, stored: Any) -> str:
    """A stored value as its field shows it."""
    text = "" if stored is None else str(stored)
    is_figure = declared.type is Decimal and not declared.choices
    return text.replace(".", decimal_mark()) if is_figure else text


@dataclass
class Cell:
    column: Declared
    name: str
    row: int
    text: str
    error: str = ""
    doubt: str = ""

    @property
    def key(self) -> str:
        return f"{self.name}.{self.row}"

    def widget(self) -> str:
        label = _("%(column)s, row %(row)s") % {
            "column": words(self.column.label),
            "row": self.row + 1,
        }
        attrs: dict[str, Any] = {
            "aria-label": label,
            "aria-invalid": "true" if self.error else False,
        }
        return _widget(self.column).render(self.name, self.text, attrs)


class Grid:
    """A table of inputs. Each column's cells share a name, so rows need no numbering."""

    def __init__(self, declared: Declared, rows: Iterable[Iterable[str]]) -> None:
        self.declared = declared
        texts = [list(row) for row in rows]
        if not texts or any(texts[-1]):
            texts.append([])
        texts += [[]] * (MIN_GRID_ROWS - len(texts))
        self.rows = [
            [
                Cell(column, f"{declared.name}.{column.name}", number, text or "")
                for column, text in zip_longest(declared.columns, row)
            ]
            for number, row in enumerate(texts)
        ]
        self.error = ""
        # Said beside the declaration's own hint.
        self.note = ""
        # The rows that were read, in the order in which the method numbers them.
        self.used = self._filled()
        # The computed cells' texts, by `table.row.column`.
        self.computed: dict[str, str] = {}

    def _filled(self) -> list[list[Cell]]:
        return [row for row in self.rows if any(cell.text.strip() for cell in row)]

    def read(self, *, whole_rows_only: bool) -> list[dict[str, str]]:
        self.used = self._filled()
        if whole_rows_only:
            self.used = [
                row
                for row in self.used
                if all(cell.text.strip() for cell in row if cell.column.required)
            ]
        return [{c.column.name: c.text for c in row if c.text.strip()} for row in self.used]

    def cell_at(self, place: list[str]) -> Cell | None:
        """Return the cell for a row's number and a column's name, as a method gives them."""
        if len(place) != 2:
            return None
        return next(cell for cell in self.used[int(place[0])] if cell.column.name == place[1])

    def show(self, place: list[str], message: str) -> None:
        if cell := self.cell_at(place):
            cell.error = message
        else:
            self.error = message

    def fill(self, columns: Iterable[Column]) -> None:
        own = (column for column in columns if column.table == self.declared.name)
        for number, column in enumerate(own):
            for row, value in zip(self.used, column.cells, strict=True):
                self.computed[f"{column.table}.{row[0].row}.{number}"] = local_number(value)

    def lines(self, columns: Sequence[object]) -> list[tuple[list[Cell], list[str]]]:
        """Each row's cells, with its texts for the method's computed columns."""
        name = self.declared.name
        return [
            (row, [self.computed.get(f"{name}.{number}.{n}", "") for n in range(len(columns))])
            for number, row in enumerate(self.rows)
        ]

    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows for cell in row)


class DeclaredFields(forms.BaseForm):
    """Adds a standard's declared inputs to a form."""

    grids: list[Grid]

    def declare(self, fields: Iterable[Declared], stored: Mapping[str, Any]) -> None:
        self.declared = {field.name: field for field in fields}
        self.grids = [self._grid(f, stored) for f in self.declared.values() if f.columns]
        for name, field in self.declared.items():
            if not field.columns:
                self.fields[name] = DeclaredField(field)
                self.initial[name] = as_typed(field, stored.get(name))

    def _grid(self, table: Declared, stored: Mapping[str, Any]) -> Grid:
        if self.is_bound:
            data: Any = self.data
            columns = (data.getlist(f"{table.name}.{column.name}") for column in table.columns)
            return Grid(table, zip_longest(*columns, fillvalue=""))
        rows = stored.get(table.name, [])
        return Grid(table, ([as_typed(c, row.get(c.name)) for c in table.columns] for row in rows))

    def read(
        self, model: type[InputT], known: Mapping[str, Any] | None = None, *, partial: bool = False
    ) -> InputT | None:
        """Take the declared fields out of `cleaned_data` as one input, or show its problems.

        `partial` is for a form still being filled in: what is merely missing is no error yet.
        """
        texts = {name: self.cleaned_data.pop(name, "") for name in self.declared}
        typed: dict[str, Any] = {name: text for name, text in texts.items() if text}
        typed |= {grid.declared.name: grid.read(whole_rows_only=partial) for grid in self.grids}
        try:
            return model.read({**(known or {}), **typed}, partial=partial, asks=True)
        except RefusedError as refusal:
            self.show_problems(
                model, (p for p in refusal.problems if not (partial and p.is_missing))
            )
            return None

    def show_doubts(self, doubts: Iterable[Doubt]) -> None:
        """Mark the doubts about this form's own fields and cells."""
        grids = {grid.declared.name: grid for grid in self.grids}
        for doubt in doubts:
            name, *place = doubt.field.split(".")
            target = grids[name].cell_at(place) if name in grids else self.fields.get(doubt.field)
            if isinstance(target, Cell | DeclaredField):
                target.doubt = words(doubt.reason)

    def doubts(self) -> dict[str, str]:
        """Return the marked doubts, by the name of a field or the key of a cell."""
        self.is_valid()
        marked = {name: getattr(field, "doubt", "") for name, field in self.fields.items()}
        marked |= {cell.key: cell.doubt for grid in self.grids for cell in grid.cells()}
        return {key: text for key, text in marked.items() if text}

    def show_problems(self, model: type[Input], problems: Iterable[Problem]) -> None:
        grids = {grid.declared.name: grid for grid in self.grids}
        for problem in problems:
            name, *place = problem.field.split(".")
            if name in grids:
                grids[name].show(place, words(problem.message))
                # An empty entry makes the form invalid; the grid shows the message itself.
                self.errors.setdefault(name, self.error_class())
            elif name in self.declared:
                self.add_error(name, words(problem.message))
            else:
                self.add_error(None, next(problem_lines(model, RefusedError(problem))))
