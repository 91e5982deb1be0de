"""Named figures against limits that are entered with the product: elements, inclusions."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.limits import drawn
from calculations.core.text import _, say
from calculations.core.working import Working
from lims.spelling import fold


class Named(Input):
    name: str = declare(_("Name"), min_length=1, max_length=40)


class NamedLimit(Named):
    minimum: Decimal | None = declare(_("At least"), ge=0, le=10**6, default=None)
    maximum: Decimal | None = declare(_("At most"), ge=0, le=10**6, default=None)

    def admits(self, found: Decimal | None) -> bool:
        highest = found if self.maximum is None else self.maximum
        return found is not None and (self.minimum or 0) <= found <= (highest or 0)


class NamedFigure(Named):
    found: Decimal | None = declare(_("Found"), ge=0, le=10**6, default=None)


def name_problems(table: str, rows: Sequence[Named]) -> Iterator[Problem]:
    names = [row.name.casefold() for row in rows]
    for number, name in enumerate(names):
        if name in names[:number]:
            yield Problem(f"{table}.{number}.name", say(_("This name is already in the table.")))


def limit_problems(table: str, limits: Sequence[NamedLimit]) -> Iterator[Problem]:
    yield from name_problems(table, limits)
    for row, limit in enumerate(limits):
        if limit.minimum is None and limit.maximum is None:
            yield Problem(f"{table}.{row}.maximum", say(_("Give at least one of the two limits.")))
        elif limit.maximum is not None and limit.maximum < (limit.minimum or 0):
            yield Problem(f"{table}.{row}.maximum", say(_("The upper end is below the lower one.")))


def judge(
    working: Working,
    clause: str,
    limits: Sequence[NamedLimit],
    figures: Sequence[NamedFigure],
    unit: str = "",
) -> None:
    """Judge each figure by the limit of its name. A limit without a figure is incomplete."""
    for limit in limits:
        # A Cyrillic "Р" is easily typed for a Latin "P", and must not escape that limit.
        name = fold(limit.name.casefold())
        own = [one.found for one in figures if fold(one.name.casefold()) == name]
        given: list[Decimal | None] = [one for one in own if one is not None]
        for found in given or [None]:
            working.check(
                say("{name}", name=limit.name),
                clause,
                found,
                minimum=drawn(limit.minimum),
                maximum=drawn(limit.maximum),
                unit=unit,
            )


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"figures": [{"name": limit["name"]} for limit in known["limits"]]}
