"""Figures of one beam against a table of its drawing: sizes, walls, mass and stresses."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from calculations.core import assays
from calculations.core.assays import NamedFigure, NamedLimit
from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.limits import Limit
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import _
from calculations.core.units import KG, MM, MPA
from calculations.core.working import Working
from calculations.standards.gost34769 import drawing
from calculations.standards.gost34769.acceptance import beam


class Measures(Input):
    limits: list[NamedLimit] = drawing.limits(_("Limits"))
    figures: list[NamedFigure] = declare(_("Readings"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from assays.name_problems("figures", self.figures)


class Remeasured(Measures):
    is_reworked: bool = beam.is_reworked()


class Weighed(Measures, drawing.MassLimits):
    mass_kg: Decimal = declare(_("Mass"), unit=KG, gt=0, le=10_000)


class Stresses(Measures):
    first_figures: list[NamedFigure] = declare(_("The first beam"), max_length=100, default=[])

    @property
    def points(self) -> list[NamedLimit]:
        """In a retest, those that the first beam did not pass (5.3.8)."""
        first = {figure.name.casefold(): figure.found for figure in self.first_figures}
        return [one for one in self.limits if not one.admits(first.get(one.name.casefold()))]


def _against_drawing(key: str, title: str, clause: str) -> Method[Measures]:
    def judge(given: Measures) -> Result:
        working = Working(given)
        assays.judge(working, clause, given.limits, given.figures, MM)
        return working.result()

    return Method(key, title, clause, Measures, judge)


def _remeasure(given: Remeasured) -> Result:
    working = Working(given)
    working.limits([Limit("is_reworked", "5.2.4")])
    if given.is_reworked:
        assays.judge(working, "4.1.4", given.limits, given.figures, MM)
    return working.result()


def _weigh(given: Weighed) -> Result:
    working = Working(given)
    working.limits([Limit("mass_kg", "4.1.3", given.min_mass_kg, given.max_mass_kg)])
    assays.judge(working, "4.1.3", given.limits, given.figures, MM)
    return working.result()


def _judge_stresses(given: Stresses) -> Result:
    working = Working(given)
    assays.judge(working, "4.1.1.2", given.points or given.limits, given.figures, MPA)
    return working.result()


def suggest_points(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"figures": [{"name": point.name} for point in Stresses.read(known).points]}


SIZES = _against_drawing("gost34769.main_sizes", _("Main sizes"), "4.1.4")
WALLS = _against_drawing("gost34769.walls", _("Thickness of the walls"), "5.2.9")
SIZES_AGAIN = Method(
    "gost34769.main_sizes_again", _("Main sizes after rework"), "5.2.4", Remeasured, _remeasure
)
MASS = Method("gost34769.mass", _("Mass and sizes"), "5.3.3", Weighed, _weigh)
STRESSES = Method(
    "gost34769.static_strength", _("Static strength"), "4.1.1.2", Stresses, _judge_stresses
)
