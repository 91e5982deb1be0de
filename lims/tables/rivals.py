"""A column whose heading fits may still be the wrong one. The other columns can show that."""

from collections.abc import Sequence

from lims.numbers import is_number, numeral
from lims.tables import headings
from lims.tables.headings import has_stem
from lims.tables.plausibility import counts_rows
from lims.tables.units import COUNT, Unit
from lims.tables.vocabulary import MEASURED_STEMS, NEUTRAL, NOT_MEASURED_STEMS, QUALIFIER_STEMS
from lims.tables.wanted import Fit, Wanted
from lims.tables.worksheets import Line

# A measured value is within this share of the drawing's.
NEAR = 0.1
_BESIDE_STEMS = "min мин 最小 norm норм spec expected 规定 标准 unload разгру 卸载"


def is_in_doubt(
    column: Wanted, at: int, header: Line, spare: Sequence[int], rows: Sequence[Line]
) -> bool:
    """Whether one of the `spare` columns may be the true one, in place of the one `at`."""
    if not column.is_numeric or not column.unit:
        return False
    if at == 1 and _is_row_number(header, spare, rows):
        return True
    own = header.at(at)
    if has_stem(own, MEASURED_STEMS):
        return False
    unit = _unit_of(own)
    others = {other: header.at(other) for other in spare}
    return any(
        _is_named_alike(column, own, heading) or _are_near(rows, at, other)
        for other, heading in others.items()
        if _unit_of(heading) == unit and not _is_known_to_differ(heading)
    )


def _unit_of(heading: str) -> Unit | None:
    """A count is the same with the word `cycles` and without it."""
    unit = headings.split(heading).unit
    return None if unit and unit.dimension == COUNT and unit.size == 1 else unit


def _is_row_number(header: Line, spare: Sequence[int], rows: Sequence[Line]) -> bool:
    """The first column is 1, 2, 3…, and the last heading, such as `Note`, stands over numbers."""
    last = max(spare, default=0)
    is_last = bool(last) and not any(header.cells[last:])
    if not is_last or headings.split(header.at(last)).unit:
        return False
    numbered = [line for line in rows if is_number(line.at(1))]
    return counts_rows([line.at(1) for line in numbered]) and all(
        is_number(line.at(last)) for line in numbered
    )


def _is_known_to_differ(heading: str) -> bool:
    return has_stem(heading, f"{NOT_MEASURED_STEMS} {QUALIFIER_STEMS} {_BESIDE_STEMS}")


def _is_named_alike(column: Wanted, own: str, other: str) -> bool:
    """Beside a mere synonym, such as `Stress`, even `Alternating stress` is a rival."""
    fit, (name, unit) = column.fit(other), column.split(other)
    # `Under load, mm` names no quantity of its own, so it may be this one.
    if (
        unit
        and _unit_of(other)
        and headings.has_word(name, NEUTRAL)
        and headings.is_understood(name, ())
    ):
        return True
    if fit == Fit.IN_PART:
        return column.fit(own) < Fit.NAME
    # A bare letter is too often something else: `N` also numbers the rows.
    return fit > Fit.IN_PART and fit not in (Fit.SYMBOL, Fit.OTHER_SYMBOL)


def _are_near(rows: Sequence[Line], at: int, other: int) -> bool:
    """The two columns differ, but only as a measurement differs from its drawing."""
    found = ((numeral(line.at(at)), numeral(line.at(other))) for line in rows)
    pairs = [(float(one.digits), float(two.digits)) for one, two in found if one and two]
    is_near = all(abs(one - two) <= NEAR * abs(one) for one, two in pairs)
    return is_near and len({two for _one, two in pairs}) > 1 and any(a != b for a, b in pairs)
