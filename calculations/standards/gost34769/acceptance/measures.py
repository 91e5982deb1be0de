"""Figures of one beam against a table of its drawing: sizes, walls, mass and stresses."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    KG,
    MM,
    MPA,
    Expectation,
    Input,
    Limit,
    Method,
    NamedFigure,
    NamedLimit,
    Problem,
    Result,
    Working,
    _,
    assays,
    declare,
)
from calculations.standards.gost34769 import drawing, tolerances
from calculations.standards.gost34769.acceptance import beam

# How many times a reading may differ from a one-sided limit before it is doubted.
SIZE_RATIO, STRESS_RATIO = 3, 8


class Measures(Input):
    limits: list[NamedLimit] = drawing.limits(_("Limits"))
    figures: list[NamedFigure] = declare(_("Readings"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from assays.name_problems("figures", self.figures)
        yield from assays.limit_problems("limits", self.limits)

    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_sizes("limits", self.limits)
        yield from tolerances.of_readings("figures", self.figures, self.limits, SIZE_RATIO)


class Walls(Measures):
    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_walls("limits", self.limits)
        yield from super().expectations()


class Remeasured(Measures):
    is_reworked: bool = beam.is_reworked()


class Weighed(Measures, drawing.MassLimits):
    mass_kg: Decimal = declare(_("Mass"), unit=KG, gt=0, le=10_000, usual=drawing.USUAL_MASS_KG)

    def problems(self) -> Iterator[Problem]:
        yield from Measures.problems(self)
        yield from drawing.MassLimits.problems(self)


class Stresses(Measures):
    first_figures: list[NamedFigure] = declare(_("The first beam"), max_length=100, default=[])

    @property
    def points(self) -> list[NamedLimit]:
        """The points that must be measured: in a retest, those that the first beam failed."""
        first = {figure.name.casefold(): figure.found for figure in self.first_figures}
        return [one for one in self.limits if not one.admits(first.get(one.name.casefold()))]

    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_stresses("limits", self.limits)
        yield from tolerances.of_readings("figures", self.figures, self.limits, STRESS_RATIO)


def _judge_sizes(working: Working, clause: str, given: Measures) -> None:
    assays.judge(working, clause, given.limits, given.figures, MM)
    tolerances.warn_of_unlisted(working, clause, given.figures, given.limits)


def _against_drawing(
    key: str, title: str, clause: str, model: type[Measures] = Measures
) -> Method[Measures]:
    def judge(given: Measures) -> Result:
        working = Working(given)
        _judge_sizes(working, clause, given)
        return working.result()

    return Method(key, title, clause, model, judge, version=2)


def _remeasure(given: Remeasured) -> Result:
    working = Working(given)
    working.limits([Limit("is_reworked", "5.2.4")])
    if given.is_reworked:
        _judge_sizes(working, "4.1.4", given)
    return working.result()


def _weigh(given: Weighed) -> Result:
    working = Working(given)
    working.limits([Limit("mass_kg", "4.1.3", given.min_mass_kg, given.max_mass_kg)])
    _judge_sizes(working, "4.1.3", given)
    return working.result()


def _judge_stresses(given: Stresses) -> Result:
    working = Working(given)
    due = given.points or given.limits
    # A retest need not repeat the other points, but a reading that was taken there still counts.
    read = {figure.name.casefold() for figure in given.figures if figure.found is not None}
    judged = [point for point in given.limits if point in due or point.name.casefold() in read]
    assays.judge(working, "4.1.1.2", judged, given.figures, MPA)
    tolerances.warn_of_unlisted(working, "4.1.1.2", given.figures, given.limits)
    return working.result()


def suggest_points(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"figures": [{"name": point.name} for point in Stresses.read(known).points]}


SIZES = _against_drawing("gost34769.main_sizes", _("Main sizes"), "4.1.4")
WALLS = _against_drawing("gost34769.walls", _("Thickness of the walls"), "5.2.9", Walls)
SIZES_AGAIN = Method(
    "gost34769.main_sizes_again",
    _("Main sizes after rework"),
    "5.2.4",
    Remeasured,
    _remeasure,
    version=2,
)
MASS = Method("gost34769.mass", _("Mass and sizes"), "5.3.3", Weighed, _weigh, version=2)
STRESSES = Method(
    "gost34769.static_strength",
    _("Static strength"),
    "4.1.1.2",
    Stresses,
    _judge_stresses,
    version=2,
)
