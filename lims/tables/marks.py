"""The decimal mark of a column, which decides what `1,250` means."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from django.utils.translation import gettext as _

from lims.numbers import OTHER, Mark, Numeral, numeral
from lims.tables.findings import Findings
from lims.tables.worksheets import Worksheet


def _certain_marks(numerals: Iterable[Numeral | None]) -> set[str]:
    return {one.mark for one in numerals if one and one.mark and not one.is_doubtful}


class Marks:
    """Settles each column's decimal mark: by its own cells, else by the table's, else by asking."""

    def __init__(
        self, worksheet: Worksheet, cells: Iterable[str], chosen: Mark | None, findings: Findings
    ) -> None:
        self.worksheet, self.cells, self.chosen, self.findings = worksheet, cells, chosen, findings
        self.used: set[str | None] = set()

    @property
    def in_effect(self) -> Mark | None:
        """None if it is unknown, or if the columns differ."""
        return self.chosen or next((m for m in OTHER.values() if self.used == {m}), None)

    @cached_property
    def _of_table(self) -> set[str]:
        return _certain_marks(map(numeral, self.cells))

    def settle(self, numerals: Sequence[Numeral | None], *, is_count: bool = False) -> str | None:
        doubtful = {one.mark: one for one in reversed(numerals) if one and one.is_doubtful}
        if self.chosen or not doubtful:
            self.used |= _certain_marks(numerals)
            return self.chosen
        marks = _certain_marks(numerals) or set(self._of_table)
        if is_count:
            marks |= {OTHER[mark] for mark in doubtful}
        elif not marks and self.worksheet.separator == "," and set(doubtful) == {"."}:
            marks = {"."}
        mark = marks.pop() if len(marks) == 1 and len(doubtful) == 1 else None
        example = next(iter(doubtful.values()))
        parts = {"text": example.digits.replace(".", example.mark)}
        if mark is None:
            message = _("“%(text)s” can be read in two ways. Which is the decimal mark?")
            self.findings.ask("decimal_mark", message % parts, {".": "1,250.5", ",": "1.250,5"})
        elif mark != example.mark:
            self.findings.note(_("In “%(text)s” the mark is taken to part thousands.") % parts)
        self.used.add(mark)
        return mark
