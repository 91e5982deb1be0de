"""A beam's drawing, with the limits that this standard leaves to others."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from calculations.core import assays
from calculations.core.assays import NamedLimit
from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.text import _, say
from calculations.core.units import J_PER_CM2, KG, KN, MPA, PERCENT, YEARS
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.fields import MIN_ASSIGNED_YEARS, force

AXLE_LOADS = {"216": "216", "230.5": _("230.5"), "245": "245", "265": "265"}
# By axle load: table 1, and tables Б.1 and Б.2 from level 0 on.
STATIC_LOADS_KN = {216: 3500, 245: 4030}
MEAN_FORCES_KN = {216: 687, 245: 765}
AMPLITUDES_KN = {
    216: (432, 412, 392, 373, 353, 334, 314, 294),
    245: (471, 451, 432, 412, 392, 373, 353, 334),
}
TABLES = ("chemistry", "main_sizes", "other_sizes", "walls", "stress_points")


def limits(label: str, **options: Any) -> Any:
    return declare(label, min_length=1, max_length=100, **options)


def assigned_life() -> Any:
    return declare(_("Assigned service life"), unit=YEARS, ge=MIN_ASSIGNED_YEARS, le=99)


class Rating(Input):
    axle_load_kn: Decimal = declare(_("Axle load"), unit=KN, choices=AXLE_LOADS)
    static_test_load_kn: Decimal | None = force(
        _("Static test load"), hint=_("If not by table 1."), default=None
    )
    drawn_mean_force_kn: Decimal | None = force(
        _("Mean force in fatigue"), hint=_("If not by table Б.1."), default=None
    )


class MechanicalLimits(Input):
    min_yield_mpa: Decimal = declare(
        _("Least yield strength"), unit=MPA, gt=0, le=3000, section=_("Steel")
    )
    min_tensile_mpa: Decimal = declare(_("Least tensile strength"), unit=MPA, ge=100, le=3000)
    min_elongation_percent: Decimal = declare(_("Least elongation"), unit=PERCENT, gt=0, le=100)
    min_reduction_percent: Decimal = declare(
        _("Least reduction of area"), unit=PERCENT, gt=0, le=100
    )
    min_toughness: Decimal = declare(_("Least impact toughness"), unit=J_PER_CM2, gt=0, le=1000)


class MassLimits(Input):
    min_mass_kg: Decimal = declare(_("Least mass"), unit=KG, gt=0, le=10_000)
    max_mass_kg: Decimal = declare(_("Greatest mass"), unit=KG, gt=0, le=10_000)


class Drawing(MechanicalLimits, MassLimits, Rating):
    steel_grade: str = declare(_("Steel grade"), min_length=1, max_length=40)
    min_grain_size: Decimal = declare(_("Least grain size number"), ge=1, le=14)
    assigned_life_years: int = assigned_life()
    wagon: str = operation.wagon(section=_("Service"))
    design_speed_km_per_h: int = operation.design_speed()
    suspension_deflection_mm: Decimal = operation.suspension_deflection()
    chemistry: list[NamedLimit] = limits(_("Chemical composition, %"))
    main_sizes: list[NamedLimit] = limits(_("Main sizes, mm"))
    other_sizes: list[NamedLimit] = limits(_("Other sizes, mm"))
    walls: list[NamedLimit] = limits(_("Thickness of the walls, mm"))
    stress_points: list[NamedLimit] = limits(
        _("Static stresses, MPa"), hint=_("A row for each point and design case, without the sign.")
    )

    def problems(self) -> Iterator[Problem]:
        for table in TABLES:
            yield from assays.limit_problems(table, getattr(self, table))
        if self.max_mass_kg < self.min_mass_kg:
            yield Problem("max_mass_kg", say(_("The upper end is below the lower one.")))
        least_kn = STATIC_LOADS_KN.get(int(self.axle_load_kn))
        if least_kn and (self.static_test_load_kn or least_kn) < least_kn:
            yield Problem("static_test_load_kn", say(_("It must be at least {ge}."), ge=least_kn))
        for name in () if least_kn else ("static_test_load_kn", "drawn_mean_force_kn"):
            if getattr(self, name) is None:
                message = _("The standard gives none for this axle load: enter the drawing's.")
                yield Problem(name, say(message))
