"""What the formulas and the protocol of section 11 need from a spring's drawing."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import MPA, Expectation, Gives, Input, Output, Problem, Usual, _, declare, say
from calculations.standards.gost32208 import spring
from calculations.standards.gost32208.geometry import USUAL_ACTIVE_COILS, Geometry, solid_height_mm

PROOF_STRESS = Output("proof_stress_mpa", _("Shear stress under the proof load"), "", MPA, "7.1", 0)
MOST_PROOF_STRESS_MPA = 1600


class Drawing(Input):
    steel_grade: str = declare(_("Steel grade"), starts_row=True, min_length=1, max_length=100)
    rolled_stock: str = declare(
        _("Rolled stock"),
        hint=_("The bar's section and its standard."),
        min_length=1,
        max_length=200,
    )
    heat_treatment: str = declare(_("Heat treatment"), min_length=1, max_length=200)
    surface_factor: Decimal = spring.surface_factor()
    shot_peened: bool = spring.shot_peened()
    bar_diameter_mm: Decimal = spring.bar_diameter(starts_row=True)
    bar_tolerance_mm: Decimal | None = spring.bar_tolerance()
    active_coils: Decimal = spring.active_coils()
    outer_diameter_mm: Decimal | None = spring.outer_diameter(
        starts_row=True,
        default=None,
        hint=_("The outer or the inner one, whichever the drawing gives."),
    )
    inner_diameter_mm: Decimal | None = spring.inner_diameter(default=None)
    coil_tolerance_mm: Decimal | None = spring.coil_tolerance()
    free_height_mm: Decimal = spring.free_height(starts_row=True)
    height_plus_mm: Decimal | None = spring.height_plus()
    height_minus_mm: Decimal | None = spring.height_minus()
    static_load_kn: Decimal = spring.static_load(starts_row=True)
    proof_load_kn: Decimal = spring.proof_load()

    def problems(self) -> Iterator[Problem]:
        yield from spring.coil_problems(
            self.bar_diameter_mm, self.outer_diameter_mm, self.inner_diameter_mm
        )
        yield from spring.load_problems(self.static_load_kn, self.proof_load_kn)
        if self.free_height_mm <= self.active_coils * self.bar_diameter_mm:
            message = say(_("This many coils of this bar do not fit into the free height."))
            yield Problem("active_coils", message)

    def expectations(self) -> Iterator[Expectation]:
        coil = Geometry.of(self.bar_diameter_mm, self.outer_diameter_mm, self.inner_diameter_mm)
        yield from coil.usual_under(self.static_load_kn)
        yield spring.usual_static_load(self.proof_load_kn)
        proof_stress = coil.stress_mpa(self.proof_load_kn)
        yield Gives("proof_load_kn", PROOF_STRESS, proof_stress, None, MOST_PROOF_STRESS_MPA)
        yield Usual("active_coils", *USUAL_ACTIVE_COILS)
        # The spring must carry its static load before its coils close.
        deflection = self.active_coils * coil.deflection_of_one_coil_mm(self.static_load_kn)
        least = solid_height_mm(self.active_coils, self.bar_diameter_mm) + deflection
        yield Usual("free_height_mm", least, coil.tallest_mm)
        yield from spring.usual_tolerances(coil.bar_mm, coil.mean_mm, self.free_height_mm)
