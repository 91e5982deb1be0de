"""A beam's drawing, with the limits that this standard leaves to others."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    J_PER_CM2,
    KG,
    KN,
    MPA,
    PERCENT,
    YEARS,
    Bound,
    Expectation,
    InOrder,
    Input,
    NamedLimit,
    Problem,
    Unused,
    _,
    assays,
    column,
    declare,
    own_or,
    say,
)
from calculations.standards.gost34769 import operation, tolerances
from calculations.standards.gost34769.fields import (
    MIN_ASSIGNED_YEARS,
    USUAL_MEAN_FORCE_KN,
    USUAL_TENSILE_MPA,
    force,
    span,
)

AXLE_LOADS = {"216": "216", "230.5": _("230.5"), "245": "245", "265": "265"}
# By axle load: table 1, and tables Б.1 and Б.2 from level 0 on.
STATIC_LOADS_KN = {216: 3500, 245: 4030}
MEAN_FORCES_KN = {216: 687, 245: 765}
AMPLITUDES_KN = {
    216: (432, 412, 392, 373, 353, 334, 314, 294),
    245: (471, 451, 432, 412, 392, 373, 353, 334),
}
FORCE_TABLES = {"static_test_load_kn": STATIC_LOADS_KN, "drawn_mean_force_kn": MEAN_FORCES_KN}
USUAL_MASS_KG = 250, 2000
TABLES = ("chemistry", "main_sizes", "other_sizes", "walls", "stress_points")


def limits(label: str, **options: Any) -> Any:
    return declare(label, min_length=1, max_length=100, **options)


def table(label: str, **options: Any) -> Any:
    """Declare a table of the drawing. Each serves only some of the tests, so it may wait."""
    return declare(label, max_length=100, default=[], **options)


def assigned_life() -> Any:
    return declare(_("Assigned service life"), unit=YEARS, ge=MIN_ASSIGNED_YEARS, le=99)


class Rating(Input):
    axle_load_kn: Decimal = declare(_("Axle load"), unit=KN, choices=AXLE_LOADS)
    static_test_load_kn: Decimal | None = force(
        _("Static test load"), hint=_("If not by table 1."), usual=(3500, 5500), default=None
    )
    drawn_mean_force_kn: Decimal | None = force(
        _("Mean force in fatigue"),
        hint=_("If not by table Б.1."),
        usual=USUAL_MEAN_FORCE_KN,
        default=None,
    )

    @property
    def is_in_tables(self) -> bool:
        return self.axle_load_kn in STATIC_LOADS_KN

    def least(self, name: str) -> Bound:
        """Return the force that a test must reach. A drawing may only raise the table's."""
        own_kn, table_kn = getattr(self, name), self._table_kn(name)
        return own_or(own_kn if own_kn and own_kn > table_kn else None, table_kn)

    def _table_kn(self, name: str) -> int:
        """For an axle that the table lacks, take the next lighter one."""
        table = FORCE_TABLES[name]
        return table[max(axle_kn for axle_kn in table if axle_kn <= self.axle_load_kn)]

    def _under_table(self) -> list[str]:
        return [n for n in FORCE_TABLES if 0 < (getattr(self, n) or 0) < self._table_kn(n)]

    def too_low(self) -> Iterator[Problem]:
        for name in self._under_table():
            message = _("It must be at least {ge} kN, as for this axle load or a lighter one.")
            yield Problem(name, say(message, ge=self._table_kn(name)))

    def problems(self) -> Iterator[Problem]:
        if not self.is_in_tables:
            yield from self.too_low()

    def expectations(self) -> Iterator[Expectation]:
        for name in self._under_table():
            yield Unused(name, _("The standard's own figure is higher."))


class MechanicalLimits(Input):
    min_yield_mpa: Decimal = declare(
        _("Least yield strength"), unit=MPA, usual=(180, 900), gt=0, le=3000, section=_("Steel")
    )
    min_tensile_mpa: Decimal = declare(
        _("Least tensile strength"), unit=MPA, usual=USUAL_TENSILE_MPA, ge=100, le=3000
    )
    min_elongation_percent: Decimal = declare(
        _("Least elongation"), unit=PERCENT, usual=(6, 40), gt=0, le=100
    )
    min_reduction_percent: Decimal = declare(
        _("Least reduction of area"), unit=PERCENT, usual=(10, 70), gt=0, le=100
    )
    min_toughness: Decimal = declare(
        _("Least impact toughness"), unit=J_PER_CM2, usual=(12, 150), gt=0, le=1000
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.refuse_unless(InOrder(["min_tensile_mpa", "min_yield_mpa"], falling=True))


class MassLimits(Input):
    min_mass_kg: Decimal = declare(_("Least mass"), unit=KG, gt=0, le=10_000, usual=USUAL_MASS_KG)
    max_mass_kg: Decimal = declare(
        _("Greatest mass"), unit=KG, gt=0, le=10_000, usual=USUAL_MASS_KG
    )

    def problems(self) -> Iterator[Problem]:
        if self.max_mass_kg < self.min_mass_kg:
            yield Problem("max_mass_kg", say(_("The upper end is below the lower one.")))


def min_grain_size() -> Any:
    return declare(_("Least grain size number"), ge=1, le=14, usual=(4, 12))


class Drawing(MechanicalLimits, MassLimits, Rating):
    steel_grade: str = declare(_("Steel grade"), min_length=1, max_length=40)
    min_grain_size: Decimal = min_grain_size()
    assigned_life_years: int = assigned_life()
    wagon: str = operation.wagon(section=_("Service"))
    design_speed_km_per_h: int = operation.design_speed()
    suspension_deflection_mm: Decimal = operation.suspension_deflection()
    support_span_mm: Decimal | None = span(
        _("Span by the drawing"),
        hint=_("Between the centres of the faces that rest on the bolsters."),
    )
    chemistry: list[NamedLimit] = table(_("Chemical composition, %"))
    main_sizes: list[NamedLimit] = table(_("Main sizes, mm"))
    other_sizes: list[NamedLimit] = table(_("Other sizes, mm"))
    walls: list[NamedLimit] = table(_("Thickness of the walls, mm"))
    stress_points: list[NamedLimit] = table(
        _("Static stresses, MPa"), hint=_("A row for each point and design case, without the sign.")
    )

    def problems(self) -> Iterator[Problem]:
        for name in TABLES:
            yield from assays.limit_problems(name, getattr(self, name))
        yield from MechanicalLimits.problems(self)
        yield from MassLimits.problems(self)
        yield from self.too_low()
        for name in () if self.is_in_tables else FORCE_TABLES:
            if getattr(self, name) is None:
                message = _("The standard gives none for this axle load: enter the drawing's.")
                yield Problem(name, say(message))

    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_elements("chemistry", self.chemistry)
        yield from tolerances.of_sizes("main_sizes", self.main_sizes)
        yield from tolerances.of_sizes("other_sizes", self.other_sizes)
        yield from tolerances.of_walls("walls", self.walls)
        yield from tolerances.of_stresses("stress_points", self.stress_points)
        for cell in column(self, "stress_points", "maximum"):
            yield InOrder(["min_yield_mpa", cell], falling=True)
