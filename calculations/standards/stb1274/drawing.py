"""A leaf spring's drawing (4.1), with the limits that the standard leaves to it."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.text import _, say
from calculations.core.units import HB, MM
from calculations.standards.stb1274 import spring
from calculations.standards.stb1274.spring import Leaf, size

HARDNESS_HB = 363, 444
HARDNESS_SPREAD_HB = 65

ARC_RULES = {
    "plain": _("±5 mm"),
    "sorted": _("±10 mm, sorted into two size groups"),
    "spares": _("±10 mm, spare parts only"),
}
EYES = {
    "none": _("No eyes"),
    "plain": _("Eyes, sides not machined"),
    "machined": _("Eyes, sides machined"),
}


class Requirements(Input):
    """The part of the drawing that an inspection judges a spring by."""

    spring_class: int = declare(
        _("Class"), choices={1: _("Class 1"), 2: _("Class 2")}, starts_row=True
    )
    kind: str = spring.kind()
    drawn_ends: bool = declare(_("Leaves with drawn-out ends"))
    eyes: str = declare(_("Ends"), choices=EYES)
    has_clips: bool = declare(_("Clips"))
    control_load_dan: Decimal = spring.load(_("Control load"), "P_k", starts_row=True)
    arc_height_mm: Decimal = declare(
        _("Arc height under the control load"), "H_k", MM, ge=-1000, le=1000
    )
    stiffness_dan_per_cm: Decimal = spring.stiffness(_("Stiffness"), "C")
    arc_rule: str = declare(_("Tolerance of the arc height"), choices=ARC_RULES)
    min_hardness_hb: int | None = declare(
        _("Least hardness"),
        unit=HB,
        hint=_("If not 363."),
        ge=100,
        le=800,
        default=None,
        starts_row=True,
    )
    max_hardness_hb: int | None = declare(
        _("Greatest hardness"), unit=HB, hint=_("If not 444."), ge=100, le=800, default=None
    )
    max_spread_hb: int | None = declare(
        _("Greatest spread of hardness"), unit=HB, hint=_("If not 65."), ge=1, le=300, default=None
    )
    max_decarburisation_mm: Decimal = size(
        _("Greatest decarburised depth"), hint=_("From GOST 14959.")
    )
    max_camber_mm: Decimal = size(_("Greatest edge camber of a leaf"), hint=_("From GOST 7419."))
    leaf_tolerance_mm: Decimal | None = size(
        _("Tolerance of a leaf's length, ±"),
        hint=_("For drawn-out ends; otherwise 3 mm."),
        default=None,
    )
    max_gap_mm: Decimal | None = size(
        _("Greatest gap between leaves"), hint=_("For special designs only (5.22)."), default=None
    )
    centre_hole_mm: Decimal = size(_("Centre hole"), starts_row=True)
    leaves: list[Leaf] = spring.leaves()

    @property
    def width_mm(self) -> Decimal:
        return self.leaves[0].width_mm

    @property
    def hardness_hb(self) -> tuple[int, int]:
        return self.min_hardness_hb or HARDNESS_HB[0], self.max_hardness_hb or HARDNESS_HB[1]

    def problems(self) -> Iterator[Problem]:
        if self.arc_rule != "plain" and self.spring_class == 1 and not self.drawn_ends:
            message = _("In class 1, only a spring with drawn-out ends may have ±10 mm (5.25).")
            yield Problem("arc_rule", say(message))
        if self.hardness_hb[0] > self.hardness_hb[1]:
            yield Problem("max_hardness_hb", say(_("The upper end is below the lower one.")))
        if self.drawn_ends and self.leaf_tolerance_mm is None:
            yield Problem("leaf_tolerance_mm", say(_("Drawn-out ends need this value (5.13).")))


class Material(Input):
    steel_grade: str = declare(_("Steel grade"), min_length=1, max_length=100, starts_row=True)
    profile: str = declare(_("Profile of the strip"), min_length=1, max_length=200)


# Pydantic lists the last base's fields first.
class Drawing(spring.BumpStop, Requirements, Material):
    length_mm: Decimal = spring.full_length(starts_row=True)
    front_length_mm: Decimal | None = spring.front_length(hint=_("For an asymmetric spring."))
    static_load_dan: Decimal = spring.static_load(hint=_("If it is not known, the control load."))
    scragging_load_dan: Decimal | None = spring.load(_("Scragging load"), default=None)
    torque_dan_m: Decimal = spring.torque(_("Torque of the U-bolt nuts"))

    centre_bolt_mm: Decimal = size(_("Centre bolt"), starts_row=True)
    bolt_length_mm: Decimal | None = size(_("Length of the centre bolt"), default=None)
    castle_nut: bool | None = declare(_("Castle nut"), default=None)
    clip_opening_mm: Decimal | None = size(
        _("Inner width of a clip"), "B", default=None, starts_row=True
    )
    clip_strip_mm: Decimal | None = size(_("Width of a clip's strip"), "b_1", default=None)
    clip_thickness_mm: Decimal | None = size(_("Thickness of a clip's strip"), default=None)

    sample_springs: int = declare(
        _("Springs in the acceptance sample"), ge=1, le=100, starts_row=True
    )
    hardness_leaves: int = declare(_("Leaves tested for hardness"), ge=1, le=4000)
    decarburisation_leaves: int = declare(_("Leaves tested for decarburisation"), ge=1, le=4000)

    def problems(self) -> Iterator[Problem]:
        yield from Requirements.problems(self)
        yield from spring.BumpStop.problems(self)
        yield from spring.front_problems(self.length_mm, self.front_length_mm)
        if not 0 <= self.centre_hole_mm - self.centre_bolt_mm <= Decimal("0.5"):
            message = _("The hole must take the bolt, and exceed it by at most 0.5 mm (5.11).")
            yield Problem("centre_hole_mm", say(message))
