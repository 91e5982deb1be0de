"""Hardness, tensile values and impact energy (6.4 and 7.7)."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.limits import Limit, own_or
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import _, say
from calculations.core.units import HRC, JOULE, PERCENT
from calculations.core.working import Output, Working, by_limits
from calculations.standards.tbt2211.drawing import MATERIALS, hardness_hrc
from calculations.standards.tbt2211.spring import percent, rockwell, stress

DIFFERENCE = Output("difference_hrc", _("Difference of core and surface"), "ΔH", HRC, "6.4.1", 1)


class SurfaceHardness(Input):
    lowest_hrc: Decimal = rockwell(_("Lowest hardness"))
    highest_hrc: Decimal = rockwell(_("Highest hardness"))
    material_standard: str = declare(_("Standard of the steel"), choices=MATERIALS)
    min_hardness_hrc: Decimal | None = rockwell(_("Least hardness"), default=None)
    max_hardness_hrc: Decimal | None = rockwell(_("Greatest hardness"), default=None)

    def problems(self) -> Iterator[Problem]:
        if self.highest_hrc < self.lowest_hrc:
            yield Problem("highest_hrc", say(_("The upper end is below the lower one.")))

    def limits(self) -> Iterator[Limit]:
        low, high = hardness_hrc(self.material_standard)
        yield Limit("lowest_hrc", "6.4.1", minimum=own_or(self.min_hardness_hrc, low))
        yield Limit("highest_hrc", "6.4.1", maximum=own_or(self.max_hardness_hrc, high))


class CoreHardness(Input):
    core_hrc: Decimal = rockwell(_("Hardness of the core"), "H_c")
    surface_hrc: Decimal = rockwell(_("Hardness of the same piece's surface"), "H_s")
    max_core_difference_hrc: Decimal | None = rockwell(
        _("Greatest difference of core and surface"), ge=0, default=None
    )


def judge_core(given: CoreHardness) -> Result:
    working = Working(given)
    difference = working.value(DIFFERENCE, abs(given.core_hrc - given.surface_hrc), "|H_c − H_s|")
    working.check(
        DIFFERENCE.label,
        "6.4.1",
        difference,
        maximum=own_or(given.max_core_difference_hrc, 3),
        unit=HRC,
    )
    return working.result()


class Tensile(Input):
    yield_mpa: Decimal = stress(_("Proof strength, 0.2 %"))
    tensile_mpa: Decimal = stress(_("Tensile strength"))
    elongation_percent: Decimal = declare(_("Elongation"), unit=PERCENT, ge=0, le=100)
    min_yield_mpa: Decimal | None = stress(_("Least proof strength"), default=None)
    min_tensile_mpa: Decimal | None = stress(_("Least tensile strength"), default=None)
    min_elongation_percent: Decimal | None = percent(_("Least elongation"))

    def problems(self) -> Iterator[Problem]:
        if self.tensile_mpa < self.yield_mpa:
            yield Problem("tensile_mpa", say(_("It must be at least {ge}."), ge=self.yield_mpa))

    def limits(self) -> Iterator[Limit]:
        yield Limit("yield_mpa", "6.4.2", minimum=own_or(self.min_yield_mpa, 1150))
        yield Limit("tensile_mpa", "6.4.2", minimum=own_or(self.min_tensile_mpa, 1400))
        yield Limit("elongation_percent", "6.4.2", minimum=own_or(self.min_elongation_percent, 6))


class Impact(Input):
    impact_j: Decimal = declare(_("Impact energy KU at 20 °C"), unit=JOULE, ge=0, le=500)
    min_impact_j: Decimal | None = declare(
        _("Least impact energy"), unit=JOULE, gt=0, le=500, default=None
    )

    def limits(self) -> Iterator[Limit]:
        yield Limit("impact_j", "6.4.3", minimum=own_or(self.min_impact_j, 10))


SURFACE = Method(
    "tbt2211.surface_hardness",
    _("Surface hardness"),
    "7.7.1",
    SurfaceHardness,
    by_limits(SurfaceHardness.limits),
)
CORE = Method(
    "tbt2211.core_hardness", _("Core hardness"), "7.7.1", CoreHardness, judge_core, (DIFFERENCE,)
)
TENSILE = Method("tbt2211.tensile", _("Tensile test"), "7.7.2", Tensile, by_limits(Tensile.limits))
IMPACT = Method("tbt2211.impact", _("Impact test"), "7.7.3", Impact, by_limits(Impact.limits))
