"""The bar's roughness, the stress left by peening, and the coating (5.3.2 and 6.5)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from calculations.core.declarations import declare
from calculations.core.inputs import Input
from calculations.core.limits import Limit, drawn, own_or
from calculations.core.methods import Method
from calculations.core.results import Breach
from calculations.core.text import _
from calculations.core.units import HOURS, MICROMETRE
from calculations.core.working import by_limits
from calculations.standards.tbt2211 import spring

SALT_SPRAY_HOURS = {"A": 400, "B": 300}
COMPRESSIVE = _("Compressive, without its sign.")


class Roughness(Input):
    roughness_um: Decimal = declare(
        _("Roughness of the bar before coiling"), unit=MICROMETRE, ge=0, le=1000
    )
    max_roughness_um: Decimal | None = declare(
        _("Greatest roughness of the bar"), unit=MICROMETRE, gt=0, le=100, default=None
    )

    def limits(self) -> Iterator[Limit]:
        yield Limit(
            "roughness_um", "5.3.2.1", maximum=own_or(self.max_roughness_um, Decimal("2.5"))
        )


class ResidualStress(Input):
    shallow_mpa: Decimal = spring.stress(_("Residual stress at 0.2 mm"), hint=COMPRESSIVE)
    deep_mpa: Decimal = spring.stress(_("Residual stress at 0.5 mm"), hint=COMPRESSIVE)
    min_shallow_stress_mpa: Decimal | None = spring.stress(
        _("Least residual stress at 0.2 mm"), default=None
    )
    min_deep_stress_mpa: Decimal | None = spring.stress(
        _("Least residual stress at 0.5 mm"), default=None
    )

    def limits(self) -> Iterator[Limit]:
        yield Limit("shallow_mpa", "5.3.2.4", minimum=own_or(self.min_shallow_stress_mpa, 500))
        yield Limit("deep_mpa", "5.3.2.4", minimum=own_or(self.min_deep_stress_mpa, 100))


class Protection(Input):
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
        limits = (
            Limit("coating_holds", "6.5"),
            Limit("hours", "6.5", minimum=hours, breach=Breach.INCOMPLETE),
            Limit("rating", "7.8", minimum=drawn(self.min_corrosion_rating)),
            Limit("withstood", "7.8"),
        )
        yield from (limit for limit in limits if limit.field not in not_asked(vars(self)))


def not_asked(known: Mapping[str, Any]) -> set[str]:
    if not known["needs_salt_spray"]:
        return {"hours", "rating", "withstood"}
    return {"rating"} if known.get("min_corrosion_rating") is None else {"withstood"}


ROUGHNESS = Method(
    "tbt2211.roughness", _("Surface of the bar"), "7.6.1.2", Roughness, by_limits(Roughness.limits)
)
RESIDUAL_STRESS = Method(
    "tbt2211.residual_stress",
    _("Residual stress"),
    "7.6.2",
    ResidualStress,
    by_limits(ResidualStress.limits),
)
PROTECTION = Method(
    "tbt2211.protection", _("Surface protection"), "7.8", Protection, by_limits(Protection.limits)
)
