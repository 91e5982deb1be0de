"""What a coil's sizes say about its stress and its deflection."""

from collections.abc import Iterator
from decimal import Decimal
from math import pi
from typing import NamedTuple, Self

from calculations.sdk import MM, MPA, Expectation, Gives, Near, Output, _

SHEAR_MODULUS_MPA = 78_500
USUAL_INDEX = 3, 16
USUAL_STATIC_STRESS_MPA = 100, 1000
USUAL_ACTIVE_COILS = Decimal("1.5"), 20
MOST_HEIGHT_TO_DIAMETER = 8
# A drawing may count the end coils, which do not deflect, among the active ones.
END_COILS = Decimal("1.5")
DEFLECTION_AGREEMENT_PERCENT = 15

INDEX = Output("spring_index", _("Spring index"), "i", "", "8.4 (6)", 3)
STATIC_STRESS = Output("static_stress_mpa", _("Static shear stress"), "τ_1", MPA, "8.3 (2)", 1)
SOLID_HEIGHT = Output("solid_height_mm", _("Solid height"), _("l_solid"), MM, "7.1 (1)", 1)
COILS = Output("active_coils", _("Active coils"), "n", "", "3.2", 1)


def solid_height_mm(active_coils: Decimal, bar_mm: Decimal) -> Decimal:
    return (active_coils + Decimal("1.1")) * bar_mm


class Geometry(NamedTuple):
    bar_mm: Decimal
    mean_mm: Decimal
    # The input that the mean diameter was found from.
    diameter_field: str

    @classmethod
    def of(cls, bar_mm: Decimal, outer_mm: Decimal | None, inner_mm: Decimal | None) -> Self:
        if outer_mm is not None:
            return cls(bar_mm, outer_mm - bar_mm, "outer_diameter_mm")
        # Formula (4) is printed with a minus, which would put the mean inside the coil.
        return cls(bar_mm, (inner_mm or 0) + bar_mm, "inner_diameter_mm")

    @property
    def spring_index(self) -> Decimal:
        return self.mean_mm / self.bar_mm

    @property
    def curvature_factor(self) -> Decimal:
        index = self.spring_index
        return (4 * index - 1) / (4 * index - 4) + Decimal("0.615") / index

    @property
    def tallest_mm(self) -> Decimal:
        """A taller spring of this diameter would buckle."""
        return MOST_HEIGHT_TO_DIAMETER * self.mean_mm

    def stress_mpa(self, load_kn: Decimal) -> float:
        return float(8000 * self.curvature_factor * load_kn * self.mean_mm / self.bar_mm**3) / pi

    def deflection_of_one_coil_mm(self, load_kn: Decimal) -> Decimal:
        return 8000 * load_kn * self.mean_mm**3 / (SHEAR_MODULUS_MPA * self.bar_mm**4)

    def usual_under(self, static_load_kn: Decimal) -> Iterator[Expectation]:
        """Expect the proportions and the static stress of a real suspension spring."""
        yield Gives(self.diameter_field, INDEX, self.spring_index, *USUAL_INDEX)
        stress = self.stress_mpa(static_load_kn)
        yield Gives("static_load_kn", STATIC_STRESS, stress, *USUAL_STATIC_STRESS_MPA)

    def expect_deflection(
        self, static_load_kn: Decimal, deflection_mm: Decimal, active_coils: Decimal | None
    ) -> Expectation:
        """Expect a static deflection that a steel coil of these sizes can have."""
        field, of_one = "static_deflection_mm", self.deflection_of_one_coil_mm(static_load_kn)
        if active_coils is None:
            return Gives(field, COILS, deflection_mm / of_one, *USUAL_ACTIVE_COILS)
        expected = of_one * active_coils
        idle_coils = min(END_COILS, active_coils / 3) if deflection_mm < expected else 0
        return Near(
            field,
            expected,
            _("from the sizes and the number of coils"),
            percent=DEFLECTION_AGREEMENT_PERCENT,
            margin=of_one * idle_coils,
        )
