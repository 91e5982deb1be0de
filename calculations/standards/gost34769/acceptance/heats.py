"""Each heat's chemistry and mechanical properties, against the product's limits (5.2.5–5.2.7)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    J_PER_CM2,
    MPA,
    PERCENT,
    VERDICT_LABELS,
    Breach,
    Expectation,
    InOrder,
    Input,
    Limit,
    Method,
    NamedFigure,
    NamedLimit,
    Problem,
    Result,
    Ruling,
    Usual,
    Verdict,
    Working,
    _,
    assays,
    declare,
    say,
)
from calculations.standards.gost34769 import drawing, tolerances
from calculations.standards.gost34769.fields import USUAL_TENSILE_MPA

DUCTILITY = ("elongation_percent", "reduction_percent")
TOUGHNESS = ("first_toughness", "second_toughness")
USUAL_YIELD_SHARES = Decimal("0.4"), Decimal("0.95")
MOST_TOUGHNESS_RATIO = 4
# A clean steel may hold far less of an impurity than its limit allows.
TRACE_RATIO = 50


class Heat(Input):
    name: str = declare(_("Heat"), max_length=60)


class OfHeat(Input):
    heat: str = declare(_("Heat"), min_length=1, max_length=60)


class Element(NamedFigure, OfHeat):
    pass


def _figure(label: str, unit: str, most: int, usual: tuple[int, int]) -> Any:
    return declare(label, unit=unit, ge=0, le=most, usual=usual, default=None)


class Properties(OfHeat):
    yield_mpa: Decimal | None = _figure(_("Yield strength"), MPA, 3000, (150, 1000))
    tensile_mpa: Decimal | None = _figure(_("Tensile strength"), MPA, 3000, USUAL_TENSILE_MPA)
    elongation_percent: Decimal | None = _figure(_("Elongation"), PERCENT, 100, (4, 45))
    reduction_percent: Decimal | None = _figure(_("Reduction of area"), PERCENT, 100, (8, 80))
    first_toughness: Decimal | None = _figure(
        _("Toughness, first sample"), J_PER_CM2, 1000, (5, 200)
    )
    second_toughness: Decimal | None = _figure(
        _("Toughness, second sample"), J_PER_CM2, 1000, (5, 200)
    )


class Heats(Input):
    heats: list[Heat] = declare(_("Heats"), min_length=1, max_length=300)

    def row_problems(self, table: str, keys: Sequence[tuple[str, ...]]) -> Iterator[Problem]:
        """Refuse an unknown heat and a repeated row. Each row's key starts with its heat."""
        names = [heat.name for heat in self.heats]
        for row, key in enumerate(keys):
            if key[0] not in names:
                message = say(_("Choose one of these: {options}."), options="; ".join(names))
                yield Problem(f"{table}.{row}.heat", message)
            elif key in keys[:row]:
                yield Problem(f"{table}.{row}.heat", say(_("This row is already in the table.")))


class Chemistry(Heats):
    chemistry: list[NamedLimit] = drawing.limits(_("Limits"))
    elements: list[Element] = declare(_("Chemical composition, %"), max_length=3000)

    def problems(self) -> Iterator[Problem]:
        keys = [(one.heat, one.name.casefold()) for one in self.elements]
        yield from self.row_problems("elements", keys)
        yield from assays.limit_problems("chemistry", self.chemistry)
        for row, element in enumerate(self.elements):
            if (element.found or 0) > 100:
                yield Problem(f"elements.{row}.found", say(_("It must be at most {le}."), le=100))

    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_elements("chemistry", self.chemistry)
        yield from tolerances.of_readings("elements", self.elements, self.chemistry, TRACE_RATIO)

    def analyses(self) -> Iterator[Ruling]:
        for heat in self.heats:
            working = Working(heat)
            own = [one for one in self.elements if one.heat == heat.name]
            assays.judge(working, "5.2.5", self.chemistry, own, PERCENT)
            yield _ruling(heat, "5.2.5", working)


class Mechanics(Heats, drawing.MechanicalLimits):
    properties: list[Properties] = declare(_("Mechanical properties"), max_length=300)

    def problems(self) -> Iterator[Problem]:
        yield from self.row_problems("properties", [(one.heat,) for one in self.properties])
        yield from drawing.MechanicalLimits.problems(self)
        for row in range(len(self.properties)):
            strengths = [f"properties.{row}.{name}" for name in ("tensile_mpa", "yield_mpa")]
            yield from self.refuse_unless(InOrder(strengths, falling=True))

    def expectations(self) -> Iterator[Expectation]:
        for row, one in enumerate(self.properties):
            if one.tensile_mpa:
                low, high = (share * one.tensile_mpa for share in USUAL_YIELD_SHARES)
                yield Usual(f"properties.{row}.yield_mpa", low, high)
            yield InOrder([f"properties.{row}.{name}" for name in DUCTILITY])
            samples = {name: getattr(one, name) or 0 for name in TOUGHNESS}
            weaker, stronger = sorted(samples, key=samples.__getitem__)
            if samples[weaker]:
                most = samples[weaker] * MOST_TOUGHNESS_RATIO
                yield Usual(f"properties.{row}.{stronger}", None, most)

    def tests(self) -> Iterator[Ruling]:
        minima = {
            "yield_mpa": self.min_yield_mpa,
            "tensile_mpa": self.min_tensile_mpa,
            "elongation_percent": self.min_elongation_percent,
            "reduction_percent": self.min_reduction_percent,
            "first_toughness": self.min_toughness,
            "second_toughness": self.min_toughness,
        }
        rows = {row.heat: row for row in self.properties}
        for heat in self.heats:
            working = Working(rows.get(heat.name) or Properties(heat=heat.name))
            working.limits(Limit(name, "5.2.6", least) for name, least in minima.items())
            yield _ruling(heat, "5.2.6", working)


def _ruling(heat: Heat, clause: str, working: Working) -> Ruling:
    verdict = working.verdict
    return Ruling(
        subject=heat.name,
        outcome=verdict,
        label=VERDICT_LABELS[verdict],
        verdict=verdict,
        clause=clause,
        checks=working.result().checks,
    )


def _analyse(given: Chemistry) -> Result:
    working = Working(given)
    tolerances.warn_of_unlisted(working, "5.2.5", given.elements, given.chemistry)
    return _sum_up(working, list(given.analyses()))


def _sum_up(working: Working, rulings: Sequence[Ruling]) -> Result:
    verdicts = [ruling.verdict for ruling in rulings]
    tested = len(rulings) - verdicts.count(Verdict.INCOMPLETE)
    working.check(
        _("Heats tested"), "5.2.2", tested, minimum=len(rulings), breach=Breach.INCOMPLETE
    )
    if tested == len(rulings):
        working.check(_("Heats that failed"), "5.2.2", verdicts.count(Verdict.FAIL), maximum=0)
    return working.result(rulings=rulings)


def suggest_elements(known: Mapping[str, Any]) -> dict[str, Any]:
    pairs = ((heat, limit) for heat in known["heats"] for limit in known["chemistry"])
    return {"elements": [{"heat": heat["name"], "name": limit["name"]} for heat, limit in pairs]}


def suggest_properties(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"properties": [{"heat": heat["name"]} for heat in known["heats"]]}


CHEMISTRY = Method(
    "gost34769.chemistry",
    _("Chemical composition"),
    "5.2.5",
    Chemistry,
    _analyse,
    version=2,
)
MECHANICS = Method(
    "gost34769.mechanical_properties",
    _("Mechanical properties"),
    "5.2.6",
    Mechanics,
    lambda given: _sum_up(Working(given), list(given.tests())),
    version=2,
)
