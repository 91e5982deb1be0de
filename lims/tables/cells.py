"""One column's cells as the plain strings that a form or an input takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from lims.numbers import Numeral, numeral
from lims.tables import dates, outcomes
from lims.tables.findings import Findings
from lims.tables.layout import SMALL_COUNT
from lims.tables.marks import Marks
from lims.tables.plausibility import is_impossible, is_placeholder, placeholder_reason
from lims.tables.units import COUNT, Unit, names_like, unit_spelled
from lims.tables.wanted import Fit, Kind, Wanted

_BLANKS = {"", "-", "–", "—"}


class BadCellError(Exception):
    """Its message is the reason."""


@dataclass
class Column:
    wanted: Wanted
    heading: str
    cells: Sequence[str]
    # The cells above and below the table, which may name a unit for the whole table.
    titles: Sequence[str]
    unit: Unit | None = None
    decimal_mark: str | None = None
    date_order: dates.Order | None = None
    # A mere yes means no, as under `Not broken`.
    is_inverted: bool = False
    # Only the run-outs are marked, and the cells of the failures are empty.
    marks_only_run_outs: bool = False

    def settle_numbers(self, chosen_unit: str | None, marks: Marks, findings: Findings) -> None:
        numerals = [numeral(cell) for cell in self.cells]
        own = self.wanted.own_unit
        self.unit = own and self._unit(own, chosen_unit, numerals, findings)
        is_count = self.wanted.kind == Kind.WHOLE or bool(own and own.dimension == COUNT)
        is_scaled = self.unit != own or any(one and one.unit for one in numerals)
        self.decimal_mark = marks.settle(
            numerals, is_count=is_count and not is_scaled, unit=self.unit
        )

    def settle_meaning(self, is_inverted: bool | None, findings: Findings) -> None:
        """Find out what a mere yes means under this heading."""
        said = outcomes.spelled_out(self.heading, self.wanted.choices)
        example = next((cell for cell in self.cells if outcomes.plain(cell)), None)
        self.is_inverted = said == "false" if is_inverted is None else is_inverted
        spelled = {outcomes.spelled_out(cell, self.wanted.choices) for cell in self.cells if cell}
        if spelled == {"false"} and not all(self.cells):
            self.marks_only_run_outs = True
            message = _(
                "“%(heading)s” marks only run-outs, so its empty cells are taken as failures."
            )
            findings.note(message % {"heading": self.heading or "—"})
        if is_inverted is not None or example is None:
            return
        parts = {"text": example, "heading": self.heading or "—", "label": self.wanted.label}
        if self.is_inverted:
            findings.note(_("“%(heading)s” is read as the opposite of “%(label)s”.") % parts)
        elif self.wanted.choices and self.wanted.fit(self.heading) <= Fit.IN_PART:
            is_yes = outcomes.plain(example) == "true"
            meanings = (_("yes"), _("no")) if is_yes else (_("no"), _("yes"))
            options = {
                answer: f"{self.wanted.label}: {meaning}"
                for answer, meaning in zip(("false", "true"), meanings, strict=True)
            }
            message = _("What does “%(text)s” mean in the column “%(heading)s”?") % parts
            findings.ask(f"inverted.{self.wanted.name}", message, options)

    def _unit(
        self, own: Unit, chosen: str | None, numerals: list[Numeral | None], findings: Findings
    ) -> Unit | None:
        """The unit of the cells that name none."""
        stated = self._unit_spelled(chosen) if chosen else self.wanted.split(self.heading).unit
        in_cells = {self._unit_spelled(one.unit) for one in numerals if one and one.unit} - {None}
        if stated or (in_cells and all(one.unit for one in numerals if one)):
            return stated
        parts = {"heading": self.heading or self.wanted.label, "unit": _(own.name)}
        # Beside `1.2 million`, a bare count is still a count. Beside `1.5 tf`, 30 may be anything.
        is_mixed = bool((in_cells | self._units_in_titles()) - {own}) and own.dimension != COUNT
        if own.dimension == COUNT and all(
            abs(float(n.digits)) < SMALL_COUNT for n in numerals if n
        ):
            is_mixed = bool(self._units_in_titles() - {own})
        is_too_large = any(is_impossible(Decimal(n.digits), own) for n in numerals if n)
        if chosen or is_mixed or is_too_large or not self.wanted.explains(self.heading):
            options = {name: _(name) for name in names_like(own)}
            message = _("In which unit is “%(heading)s”?") % parts
            findings.ask(f"units.{self.wanted.name}", message, options)
            return None
        if own.dimension != COUNT:
            findings.note(_("“%(heading)s” names no unit, and is taken in %(unit)s.") % parts)
        return own

    def _units_in_titles(self) -> set[Unit]:
        parts = (part for title in self.titles for part in title.split("、"))
        return {unit for _name, unit in map(self.wanted.split, parts) if unit}

    def _unit_spelled(self, text: str) -> Unit | None:
        own = self.wanted.own_unit
        return own and (own if text == own.name else unit_spelled(text, own.dimension))

    def read(self, cell: str) -> str:
        """Empty if the cell is, or if it waits for the answer to a question."""
        kind = self.wanted.kind
        if not cell and self.marks_only_run_outs:
            return "true"
        if not cell or (cell in _BLANKS and kind not in (Kind.TEXT, Kind.YES_NO)):
            if self.wanted.required:
                raise BadCellError(_("Enter a value."))
            return ""
        if "\N{REPLACEMENT CHARACTER}" in cell:
            raise BadCellError(_("A character is damaged, or the encoding is another one."))
        if self.wanted.is_numeric:
            return self._number(cell)
        if kind == Kind.DATE:
            return self._date(cell)
        return str(cell) if kind == Kind.TEXT else self._choice(cell)

    def _number(self, cell: str) -> str:
        found, own = numeral(cell), self.wanted.own_unit
        unit = self._unit_spelled(found.unit) if found and found.unit else self.unit
        if found is None or (found.unit and unit is None):
            raise BadCellError(_("Enter a number, such as 45.5."))
        if found.is_lower_bound and not self.wanted.ended_by:
            raise BadCellError(_("Enter a number, such as 45.5."))
        if is_placeholder(float(found.digits)):
            raise BadCellError(placeholder_reason())
        number = found.value(self.decimal_mark)
        if number is None or (own and unit is None):
            return ""
        if own and unit:
            number = unit.convert(number, own)
        if self.wanted.kind == Kind.NUMBER:
            return f"{number:f}"
        if number != int(number):
            raise BadCellError(_("Enter a whole number."))
        return str(int(number))

    def _date(self, cell: str) -> str:
        readings = dates.readings(cell)
        days = {day for order, day in readings.items() if self.date_order in (None, order)}
        if not days:
            raise BadCellError(_("Enter a date, such as 2026-03-25."))
        return days.pop().isoformat() if len(days) == 1 else ""

    @cached_property
    def _values(self) -> dict[str, str]:
        spellings = self.wanted.choices.items()
        return {outcomes.key(word): value for value, names in spellings for word in (value, *names)}

    def _choice(self, cell: str) -> str:
        if self.wanted.kind == Kind.YES_NO:
            if value := outcomes.plain(cell):
                return outcomes.OPPOSITE[value] if self.is_inverted else value
            if value := outcomes.spelled_out(cell, self.wanted.choices):
                return value
        elif value := self._values.get(outcomes.key(cell)):
            return value
        options = [_("yes"), _("no")]
        if self.wanted.kind == Kind.CHOICE:
            options = [_(next(iter(names), value)) for value, names in self.wanted.choices.items()]
        raise BadCellError(_("Choose one of these: {options}.").format(options="; ".join(options)))
