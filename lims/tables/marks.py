"""The decimal mark of a column, which decides what `1,250` means."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from lims.numbers import OTHER, Mark, Numeral, numeral
from lims.tables.findings import Findings
from lims.tables.plausibility import is_usual_peak
from lims.tables.units import Unit
from lims.tables.worksheets import Worksheet


def certain_marks(numerals: Iterable[Numeral | None]) -> set[str]:
    return {one.mark for one in numerals if one and one.mark and not one.is_doubtful}


class Marks:
    """Settles each column's decimal mark: by its own cells, else by asking.

    The mark of the other columns is borrowed only if that gives numbers of a usual size.
    """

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
        return certain_marks(map(numeral, self.cells))

    def settle(
        self,
        numerals: Sequence[Numeral | None],
        *,
        is_count: bool = False,
        unit: Unit | None = None,
    ) -> str | None:
        doubtful = {one.mark: one for one in reversed(numerals) if one and one.is_doubtful}
        marks = certain_marks(numerals)
        if not doubtful or (self.chosen and (len(marks) != 1 or is_count)):
            self.used |= marks
            return self.chosen
        if is_count:
            marks = (marks or self._of_table) | {OTHER[mark] for mark in doubtful}
        elif not marks:
            is_english = self.worksheet.separator == "," and set(doubtful) == {"."}
            marks = self._of_table or ({"."} if is_english else set())
            if len(marks) == 1 and not self._may_borrow(min(marks), numerals, unit):
                marks = set()
        mark = min(marks) if len(marks) == 1 and len(doubtful) == 1 else None
        example = next(iter(doubtful.values()))
        parts = {"text": example.digits.replace(".", example.mark)}
        if mark is None:
            message = _("“%(text)s” can be read in two ways. Which is the decimal mark?")
            self.findings.ask("decimal_mark", message % parts, {".": "1,250.5", ",": "1.250,5"})
        elif mark != example.mark:
            self.findings.note(_("In “%(text)s” the mark is taken to part thousands.") % parts)
        self.used.add(mark)
        return mark

    def _may_borrow(self, mark: str, numerals: Sequence[Numeral | None], unit: Unit | None) -> bool:
        found = [one for one in numerals if one]
        fits, other_fits = (
            is_usual_peak(max(abs(one.value(way) or Decimal()) for one in found), unit)
            for way in (mark, OTHER[mark])
        )
        # To take a mark as parting thousands multiplies by 1000, so the sizes must call for it.
        is_foreign = self.worksheet.separator != "," and any(
            one.is_doubtful and one.mark != mark for one in found
        )
        return (fits and not other_fits) if is_foreign else (fits or not other_fits)
