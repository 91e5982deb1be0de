"""Doubts about a drawing's tables of limits, and about the readings that are judged by them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from calculations.sdk import Expectation, NamedFigure, NamedLimit, Suspect, Usual, Working, _, say
from calculations.standards.gost34769.fields import USUAL_WALL_MM

# A misplaced decimal point changes a figure ten times. No honest tolerance is this wide.
WIDEST_RATIO = 5
USUAL_STRESS_LIMIT_MPA = 50, 700
# The most that a structural cast steel holds, in per cent. Cyrillic look-alikes are typed too.
MOST_IN_STEEL = {
    name: Decimal(most)
    for names, most in {"c с": "0.6", "mn": "2.5", "si": "1.5", "s p р": "0.07"}.items()
    for name in names.split()
}


def of_sizes(table: str, limits: Sequence[NamedLimit]) -> Iterator[Expectation]:
    for row, limit in enumerate(limits):
        if limit.minimum and limit.maximum and limit.maximum > WIDEST_RATIO * limit.minimum:
            reason = _("It is many times the lower limit. Check the decimal point in both.")
            yield Suspect(f"{table}.{row}.maximum", reason)


def of_walls(table: str, limits: Sequence[NamedLimit]) -> Iterator[Expectation]:
    for row, limit in enumerate(limits):
        if limit.minimum is None:
            yield Suspect(f"{table}.{row}.minimum", _("Without this limit, any wall would pass."))
        yield from (Usual(f"{table}.{row}.{end}", *USUAL_WALL_MM) for end in ("minimum", "maximum"))


def of_elements(table: str, limits: Sequence[NamedLimit]) -> Iterator[Expectation]:
    for row, limit in enumerate(limits):
        yield Usual(f"{table}.{row}.maximum", None, MOST_IN_STEEL.get(limit.name.casefold(), 5))
    yield from of_sizes(table, limits)


def of_stresses(table: str, limits: Sequence[NamedLimit]) -> Iterator[Expectation]:
    for row, limit in enumerate(limits):
        if limit.maximum is None:
            yield Suspect(f"{table}.{row}.maximum", _("Without this limit, any stress would pass."))
        yield Usual(f"{table}.{row}.maximum", *USUAL_STRESS_LIMIT_MPA)


def of_readings(
    table: str, figures: Sequence[NamedFigure], limits: Sequence[NamedLimit], ratio: int
) -> Iterator[Expectation]:
    """Expect a reading within `ratio` times of its limit, where the limit has only one end."""
    by_name = {limit.name.casefold(): limit for limit in limits}
    for row, figure in enumerate(figures):
        limit, cell = by_name.get(figure.name.casefold()), f"{table}.{row}.found"
        if limit and limit.maximum and not limit.minimum:
            yield Usual(cell, limit.maximum / ratio, None)
        elif limit and limit.minimum and limit.maximum is None:
            yield Usual(cell, None, limit.minimum * ratio)


def warn_of_unlisted(
    working: Working, clause: str, figures: Sequence[NamedFigure], limits: Sequence[NamedLimit]
) -> None:
    """Name each reading that cannot be judged, because the drawing has no limit for it."""
    listed = {limit.name.casefold() for limit in limits}
    for figure in figures:
        if figure.found is not None and figure.name.casefold() not in listed:
            message = _("{name} = {found} is not judged: the drawing gives it no limit.")
            working.warn(clause, say(message, name=figure.name, found=figure.found))
