"""Numbers as files write them. One decimal mark is settled for a whole column."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

from django.utils.translation import gettext as _

from lims.tables.findings import Findings, Mark
from lims.tables.sheets import Sheet, StoredNumber

MAX_LENGTH = 50
OTHER: dict[str, Mark] = {".": ",", ",": "."}

_SIGNS = str.maketrans("−–’", "--'")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)(?=[.,]?\d)
        (?P<whole>[1-9]\d{0,2}(?P<group>[ '.,])\d{3}(?:(?P=group)\d{3})*(?!\d)|\d*)
        (?:(?P<mark>[.,])(?P<fraction>\d*))?
        (?P<exponent>[eE][+-]?0?\d{1,2}(?!\d))?
        [ ]?(?P<unit>[^\d\s.,+-].*)?""",
    re.VERBOSE | re.ASCII,
)
_PLAIN = re.compile(r"-?\d{1,20}(?:[.,]\d{1,20})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class Numeral(NamedTuple):
    # As `Decimal` reads it, taking a doubtful mark for the decimal one.
    digits: str
    # The decimal mark that it shows, if any.
    mark: str = ""
    # Like `1,250`, whose mark may as well group thousands.
    is_doubtful: bool = False
    unit: str = ""

    def value(self, decimal_mark: str | None) -> Decimal | None:
        if not self.is_doubtful or self.mark == decimal_mark:
            return Decimal(self.digits)
        return Decimal(self.digits.replace(".", "")) if decimal_mark else None


def numeral(cell: str) -> Numeral | None:
    if _PLAIN.fullmatch(cell):  # Nearly every cell of a long export.
        mark = "" if isinstance(cell, StoredNumber) else "," * ("," in cell) or "." * ("." in cell)
        return Numeral(cell.replace(",", "."), mark, bool(mark and _TWO_WAYS.fullmatch(cell)))
    # Wide digits become plain ones, but a raised digit is not one more figure of the number.
    text = cell if re.search("[¹²³⁰-⁹]", cell) else normalize("NFKC", cell)
    match = _NUMBER.fullmatch(text.translate(_SIGNS).lstrip("'"))
    if not match or len(cell) > MAX_LENGTH:
        return None
    sign, whole, group, mark, fraction, exponent, unit = match.groups("")
    if group in OTHER and not mark and whole.count(group) == 1:
        return Numeral(sign + whole.replace(",", ".") + exponent, group, not exponent, unit)
    if group and group == mark:
        return None
    digits = sign + re.sub(r"\D", "", whole) + f".{fraction}" * bool(fraction) + exponent
    shown = "" if isinstance(cell, StoredNumber) else mark or OTHER.get(group, "")
    return Numeral(digits, shown, unit=unit)


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or ((found := numeral(cell)) and not found.unit))


def _certain_marks(numerals: Iterable[Numeral | None]) -> set[str]:
    return {one.mark for one in numerals if one and one.mark and not one.is_doubtful}


class Marks:
    """Settles each column's decimal mark: by its own cells, else by the table's, else by asking."""

    def __init__(
        self, sheet: Sheet, cells: Iterable[str], chosen: Mark | None, findings: Findings
    ) -> None:
        self.sheet, self.cells, self.chosen, self.findings = sheet, cells, chosen, findings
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
        elif not marks and self.sheet.separator == "," and set(doubtful) == {"."}:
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
