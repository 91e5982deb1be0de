"""Hardness, tensile values and impact energy (6.4 and 7.7)."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    HRC,
    JOULE,
    PERCENT,
    Bound,
    Expectation,
    Limit,
    Method,
    Output,
    Problem,
    Result,
    Usual,
    Working,
    _,
    by_limits,
    declare,
    own_or,
    say,
)
from calculations.standards.tbt2211 import scales, usual
from calculations.standards.tbt2211.drawing import (
    GREATEST_CORE_DIFFERENCE_HRC,
    MATERIALS,
    hardness_hrc,
)
from calculations.standards.tbt2211.spring import percent, rockwell, stress, stricter

# Both rows of table 5 together.
ANY_STEEL_HRC = 42, 51
DIFFERENCE = Output("difference_hrc", _("Difference of core and surface"), "ΔH", HRC, "6.4.1", 1)


class SurfaceHardness(scales.Hardness):
    points = ("lowest", "highest")

    lowest_hrc: Decimal | None = scales.rockwell(_("Lowest hardness"))
    lowest_hbw: Decimal | None = scales.brinell(_("Lowest hardness, Brinell"))
    lowest_hv: Decimal | None = scales.vickers(_("Lowest hardness, Vickers"))
    lowest_converted_hrc: Decimal | None = scales.converted(_("Lowest hardness, in HRC"))
    highest_hrc: Decimal | None = scales.rockwell(_("Highest hardness"))
    highest_hbw: Decimal | None = scales.brinell(_("Highest hardness, Brinell"))
    highest_hv: Decimal | None = scales.vickers(_("Highest hardness, Vickers"))
    highest_converted_hrc: Decimal | None = scales.converted(_("Highest hardness, in HRC"))
    material_standard: str = declare(_("Standard of the steel"), choices=MATERIALS)
    min_hardness_hrc: Decimal | None = rockwell(_("Least hardness"), default=None)
    max_hardness_hrc: Decimal | None = rockwell(_("Greatest hardness"), default=None)

    def problems(self) -> Iterator[Problem]:
        if problems := list(super().problems()):
            yield from problems
        elif self.hrc("highest") < self.hrc("lowest"):
            yield Problem(self.cell("highest"), say(_("The upper end is below the lower one.")))

    def limits(self) -> Iterator[Limit]:
        low, high = _allowed_hrc(self)
        yield Limit(self.cell("lowest"), "6.4.1", minimum=low)
        yield Limit(self.cell("highest"), "6.4.1", maximum=high)


class CoreHardness(scales.Hardness):
    points = ("core", "surface")

    core_hrc: Decimal | None = scales.rockwell(_("Hardness of the core"), "H_c")
    core_hbw: Decimal | None = scales.brinell(_("Hardness of the core, Brinell"))
    core_hv: Decimal | None = scales.vickers(_("Hardness of the core, Vickers"))
    core_converted_hrc: Decimal | None = scales.converted(_("Hardness of the core, in HRC"), "H_c")
    surface_hrc: Decimal | None = scales.rockwell(_("Hardness of the same piece's surface"), "H_s")
    surface_hbw: Decimal | None = scales.brinell(_("Hardness of the surface, Brinell"))
    surface_hv: Decimal | None = scales.vickers(_("Hardness of the surface, Vickers"))
    surface_converted_hrc: Decimal | None = scales.converted(
        _("Hardness of the surface, in HRC"), "H_s"
    )
    max_core_difference_hrc: Decimal | None = rockwell(
        _("Greatest difference of core and surface"), ge=0, default=None
    )
    material_standard: str | None = declare(
        _("Standard of the steel"), choices=MATERIALS, default=None
    )
    min_hardness_hrc: Decimal | None = rockwell(_("Least hardness"), default=None)
    max_hardness_hrc: Decimal | None = rockwell(_("Greatest hardness"), default=None)


def _allowed_hrc(given: SurfaceHardness | CoreHardness) -> tuple[Bound, Bound]:
    steel = given.material_standard
    low, high = hardness_hrc(steel) if steel else ANY_STEEL_HRC
    return own_or(given.min_hardness_hrc, low), own_or(given.max_hardness_hrc, high)


def judge_core(given: CoreHardness) -> Result:
    working = Working(given)
    # A piece that was never hardened is as soft in the core as on the surface.
    working.limits([Limit(given.cell("surface"), "6.4.1", *_allowed_hrc(given))])
    difference = abs(given.hrc("core") - given.hrc("surface"))
    working.value(DIFFERENCE, difference, "|H_c − H_s|")
    allowed = stricter(min, given.max_core_difference_hrc, GREATEST_CORE_DIFFERENCE_HRC)
    working.check(DIFFERENCE.label, "6.4.1", difference, maximum=allowed, unit=HRC)
    return working.result()


class Tensile(usual.Limited):
    yield_mpa: Decimal = stress(_("Proof strength, 0.2 %"))
    tensile_mpa: Decimal = stress(_("Tensile strength"), usual=(None, 2300))
    elongation_percent: Decimal = declare(
        _("Elongation"), unit=PERCENT, ge=0, le=100, usual=(None, 25)
    )
    min_yield_mpa: Decimal | None = stress(_("Least proof strength"), default=None)
    min_tensile_mpa: Decimal | None = stress(_("Least tensile strength"), default=None)
    min_elongation_percent: Decimal | None = percent(_("Least elongation"))

    def problems(self) -> Iterator[Problem]:
        if self.tensile_mpa < self.yield_mpa:
            yield Problem("tensile_mpa", say(_("It must be at least {ge}."), ge=self.yield_mpa))

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        # Hardened and tempered steel yields close to its tensile strength.
        yield Usual("yield_mpa", self.tensile_mpa * Decimal("0.7"), None)

    def limits(self) -> Iterator[Limit]:
        yield Limit("yield_mpa", "6.4.2", minimum=own_or(self.min_yield_mpa, 1150))
        yield Limit("tensile_mpa", "6.4.2", minimum=own_or(self.min_tensile_mpa, 1400))
        yield Limit("elongation_percent", "6.4.2", minimum=own_or(self.min_elongation_percent, 6))


class Impact(usual.Limited):
    impact_j: Decimal = declare(
        _("Impact energy KU at 20 °C"), unit=JOULE, ge=0, le=500, usual=(None, 60)
    )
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
    version=2,
)
CORE = Method(
    "tbt2211.core_hardness",
    _("Core hardness"),
    "7.7.1",
    CoreHardness,
    judge_core,
    (DIFFERENCE,),
    version=2,
)
TENSILE = Method(
    "tbt2211.tensile", _("Tensile test"), "7.7.2", Tensile, by_limits(Tensile.limits), version=2
)
IMPACT = Method(
    "tbt2211.impact", _("Impact test"), "7.7.3", Impact, by_limits(Impact.limits), version=2
)
