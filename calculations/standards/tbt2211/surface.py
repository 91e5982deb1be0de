"""The bar's roughness, the stress left by peening, and the coating (5.3.2 and 6.5)."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from calculations.sdk import (
    HOURS,
    MICROMETRE,
    Breach,
    Expectation,
    InOrder,
    Limit,
    Method,
    Result,
    Usual,
    Working,
    _,
    by_limits,
    declare,
    drawn,
    fields_of,
    own_or,
)
from calculations.standards.tbt2211 import spring, usual

SALT_SPRAY_HOURS = {"A": 400, "B": 300}
COMPRESSIVE = _("Compressive, without its sign.")

compressive = partial(spring.stress, hint=COMPRESSIVE, usual=(None, 1400), default=None)


class Roughness(usual.Limited):
    roughness_um: Decimal = declare(
        _("Roughness of the bar before coiling"),
        unit=MICROMETRE,
        ge=0,
        le=1000,
        usual=(Decimal("0.2"), None),
    )
    max_roughness_um: Decimal | None = declare(
        _("Greatest roughness of the bar"), unit=MICROMETRE, gt=0, le=100, default=None
    )

    def limits(self) -> Iterator[Limit]:
        yield Limit(
            "roughness_um", "5.3.2.1", maximum=own_or(self.max_roughness_um, Decimal("2.5"))
        )


class ResidualStress(usual.Limited):
    """The effect of peening: stresses measured by X-rays, or an Almen strip by TB/T 1758."""

    shallow_mpa: Decimal | None = compressive(_("Residual stress at 0.2 mm"))
    deep_mpa: Decimal | None = compressive(_("Residual stress at 0.5 mm"))
    almen_mm: Decimal | None = spring.almen(_("Almen arc height"), usual=(None, 1))
    coverage_percent: Decimal | None = spring.coverage(_("Coverage by peening"), usual=(None, 400))
    min_shallow_stress_mpa: Decimal | None = spring.stress(
        _("Least residual stress at 0.2 mm"), default=None
    )
    min_deep_stress_mpa: Decimal | None = spring.stress(
        _("Least residual stress at 0.5 mm"), default=None
    )
    min_almen_mm: Decimal | None = spring.min_almen()
    max_almen_mm: Decimal | None = spring.max_almen()
    min_coverage_percent: Decimal | None = spring.min_coverage()

    def limits(self) -> Iterator[Limit]:
        yield Limit("shallow_mpa", "5.3.2.4", minimum=own_or(self.min_shallow_stress_mpa, 500))
        yield Limit("deep_mpa", "5.3.2.4", minimum=own_or(self.min_deep_stress_mpa, 100))
        yield Limit("almen_mm", "7.6.2", drawn(self.min_almen_mm), drawn(self.max_almen_mm))
        yield Limit("coverage_percent", "7.6.2", drawn(self.min_coverage_percent))

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        yield InOrder(["shallow_mpa", "deep_mpa"], falling=True, clause="5.3.2.4")


def not_asked_of_peening(known: Mapping[str, Any]) -> set[str]:
    by_strip = known.get("min_almen_mm") is not None
    unasked = {"shallow_mpa", "deep_mpa"} if by_strip else {"almen_mm"}
    return unasked if known.get("min_coverage_percent") else {*unasked, "coverage_percent"}


class Protection(usual.Limited):
    coating_holds: bool = declare(_("Coating as on the drawing"))
    hours: int | None = declare(_("Time in salt spray"), unit=HOURS, ge=0, le=10_000, default=None)
    rating: Decimal | None = declare(_("Protection rating"), ge=0, le=10, default=None)
    withstood: bool | None = declare(_("Withstood the salt spray"), default=None)
    spring_class: str = spring.spring_class()
    coating: str | None = spring.text(_("Coating"), default=None)
    needs_salt_spray: bool = declare(_("Salt spray test required"), default=True)
    salt_spray_hours: int | None = declare(
        _("Time required"), unit=HOURS, ge=1, le=10_000, default=None
    )
    min_corrosion_rating: Decimal | None = declare(
        _("Least protection rating"), ge=0, le=10, default=None
    )

    def limits(self) -> Iterator[Limit]:
        hours = own_or(self.salt_spray_hours, SALT_SPRAY_HOURS[self.spring_class])
        yield Limit("coating_holds", "6.5")
        yield Limit("hours", "6.5", minimum=hours, breach=Breach.INCOMPLETE)
        yield Limit("rating", "7.8", minimum=drawn(self.min_corrosion_rating))
        yield Limit("withstood", "7.8")

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        required = self.salt_spray_hours or SALT_SPRAY_HOURS[self.spring_class]
        yield Usual("hours", None, 3 * required)


def _judge_given(
    given: ResidualStress | Protection, not_asked_for: Callable[[Mapping[str, Any]], set[str]]
) -> Result:
    """Judge the readings that the drawing asks for, and any others that were given."""
    working, unasked = Working(given), not_asked_for(vars(given))
    for limit in given.limits():
        reading = getattr(given, limit.field)
        if reading is None and limit.field in unasked:
            continue
        if limit.minimum or limit.maximum or fields_of(type(given))[limit.field].type is bool:
            working.limits([limit])
        else:
            spring.note_unjudged(working, given, limit.clause, [limit.field])
    return working.result()


def not_asked(known: Mapping[str, Any]) -> set[str]:
    if not known["needs_salt_spray"]:
        return {"hours", "rating", "withstood"}
    return {"rating"} if known.get("min_corrosion_rating") is None else {"withstood"}


ROUGHNESS = Method(
    "tbt2211.roughness",
    _("Surface of the bar"),
    "7.6.1.2",
    Roughness,
    by_limits(Roughness.limits),
    version=2,
)
RESIDUAL_STRESS = Method(
    "tbt2211.residual_stress",
    _("Residual stress"),
    "7.6.2",
    ResidualStress,
    lambda given: _judge_given(given, not_asked_of_peening),
    version=2,
)
PROTECTION = Method(
    "tbt2211.protection",
    _("Surface protection"),
    "7.8",
    Protection,
    lambda given: _judge_given(given, not_asked),
    version=2,
)
