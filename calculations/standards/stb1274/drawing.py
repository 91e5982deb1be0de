"""A leaf spring's drawing (4.1), with the limits that the standard leaves to it."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    HB,
    MM,
    MPA,
    Bound,
    Expectation,
    Input,
    Problem,
    Suspect,
    Unused,
    Usual,
    _,
    declare,
    fields_of,
    say,
)
from calculations.standards.stb1274 import beam, spring
from calculations.standards.stb1274.beam import Beam
from calculations.standards.stb1274.spring import Leaf, size

HARDNESS_HB = 363, 444
HARDNESS_SPREAD_HB = 65
LEAF_TOLERANCE_MM = 3
# The surface layer of a vanadium steel, as a share of the leaf's thickness (5.8).
SURFACE_SHARE = Decimal("0.015")
# The scragging stress, as a share of the yield strength (5.20), by the kind of spring.
SCRAGGING_SHARES = {"multi": (1.0, 1.2), "few": (1.1, 1.3)}
# Beam theory leaves out the clamp and the stress from assembling the leaves.
BEAM_ERROR = 0.05

# The limits that a drawing may loosen, each with its clause and the declaration that allows it.
LOOSENED_BY = {
    "min_hardness_hb": ("5.5", "special_heat_treatment"),
    "max_hardness_hb": ("5.5", "special_heat_treatment"),
    "max_spread_hb": ("5.5", "special_heat_treatment"),
    "leaf_tolerance_mm": ("5.13", "drawn_ends"),
    "max_gap_mm": ("5.22", "special_gaps"),
}

NO_SCRAGGING = _(
    "The drawing gives no scragging load or deflection, so the control scragging's is not checked."
)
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
    drawn_ends: bool = declare(
        _("Leaves with drawn-out ends"), hint=_("Mark them in the table of leaves.")
    )
    eyes: str = declare(_("Ends"), choices=EYES)
    has_clips: bool = declare(_("Clips"))
    control_load_dan: Decimal = spring.load(_("Control load"), "P_k", starts_row=True)
    arc_height_mm: Decimal = declare(
        _("Arc height under the control load"), "H_k", MM, ge=-1000, le=1000, usual=(-150, 300)
    )
    stiffness_dan_per_cm: Decimal = spring.stiffness(_("Stiffness"), "C")
    arc_rule: str = declare(_("Tolerance of the arc height"), choices=ARC_RULES)
    scragging_load_dan: Decimal | None = spring.load(
        _("Scragging load"), default=None, starts_row=True
    )
    scragging_deflection_mm: Decimal | None = spring.length(
        _("Scragging deflection"), hint=_("If the drawing gives no load."), default=None
    )
    yield_strength_mpa: Decimal | None = declare(
        _("Yield strength"), unit=MPA, gt=0, le=20_000, default=None, usual=(750, 2000)
    )
    special_heat_treatment: bool | None = declare(
        _("Special heat treatment"),
        hint=_("Such as induction hardening."),
        default=None,
        starts_row=True,
    )
    min_hardness_hb: int | None = declare(
        _("Least hardness"), unit=HB, hint=_("If not 363."), ge=100, le=800, default=None
    )
    max_hardness_hb: int | None = declare(
        _("Greatest hardness"), unit=HB, hint=_("If not 444."), ge=100, le=800, default=None
    )
    max_spread_hb: int | None = declare(
        _("Greatest spread of hardness"), unit=HB, hint=_("If not 65."), ge=1, le=300, default=None
    )
    has_vanadium: bool | None = declare(
        _("The steel contains vanadium"), default=None, starts_row=True
    )
    max_decarburisation_mm: Decimal = size(
        _("Greatest decarburised depth"), hint=_("From GOST 14959.")
    )
    max_camber_mm: Decimal = size(
        _("Greatest edge camber of a leaf"), hint=_("From GOST 7419."), usual=(None, 8)
    )
    leaf_tolerance_mm: Decimal | None = size(
        _("Tolerance of a leaf's length, ±"),
        hint=_("For drawn-out ends; otherwise 3 mm."),
        needed_for=_("drawn-out ends"),
        default=None,
        usual=(None, 20),
    )
    special_gaps: bool | None = declare(
        _("Special design of the leaves"),
        hint=_("Liners, end inserts, two bending radii, or leaves that engage in turn."),
        default=None,
        starts_row=True,
    )
    max_gap_mm: Decimal | None = size(
        _("Greatest gap between leaves"), hint=_("For special designs only (5.22)."), default=None
    )
    centre_hole_mm: Decimal = size(_("Centre hole"), starts_row=True, usual=(6, 30))
    length_mm: Decimal | None = spring.full_length(default=None)
    front_length_mm: Decimal | None = spring.front_length(hint=_("For an asymmetric spring."))
    leaves: list[Leaf] = spring.leaves()

    @property
    def width_mm(self) -> Decimal:
        return self.leaves[0].width_mm

    @property
    def hardness_hb(self) -> tuple[int, int]:
        return self.min_hardness_hb or HARDNESS_HB[0], self.max_hardness_hb or HARDNESS_HB[1]

    @property
    def thinnest_mm(self) -> Decimal:
        return min(leaf.thickness_mm for leaf in self.leaves)

    @property
    def deepest_decarburisation_mm(self) -> Decimal:
        surface_mm = (SURFACE_SHARE * self.thinnest_mm).normalize() if self.has_vanadium else 0
        return max(self.max_decarburisation_mm, Decimal(surface_mm))

    @property
    def plain_leaf_tolerance(self) -> Bound:
        """The tolerance of the leaves that are not drawn out. A drawing can only tighten it."""
        standard = Bound(LEAF_TOLERANCE_MM, "standard")
        return standard if self.drawn_ends else self.bound("leaf_tolerance_mm")

    def standard_limit(self, name: str) -> Decimal | int:
        thinnest = self.thinnest_mm
        limits: dict[str, Decimal | int] = {
            "min_hardness_hb": HARDNESS_HB[0],
            "max_hardness_hb": HARDNESS_HB[1],
            "max_spread_hb": HARDNESS_SPREAD_HB,
            "leaf_tolerance_mm": LEAF_TOLERANCE_MM,
            "max_gap_mm": Decimal("1.2" if thinnest <= 8 else "2.0" if thinnest <= 16 else "2.8"),
        }
        return limits[name]

    def bound(self, name: str, standard: Decimal | int | None = None) -> Bound:
        """Return the drawing's limit, unless it is looser than this design may have."""
        own, standard = getattr(self, name), standard or self.standard_limit(name)
        if own is None:
            return Bound(standard, "standard")
        is_looser = own < standard if name.startswith("min_") else own > standard
        if is_looser and not getattr(self, LOOSENED_BY[name][1]):
            return Bound(standard, "standard")
        return Bound(own, "drawing")

    def expectations(self) -> Iterator[Expectation]:
        for name, (clause, allowance) in LOOSENED_BY.items():
            if getattr(self, name) is not None and self.bound(name).origin == "standard":
                message = _("The standard's limit applies, unless “{allowance}” is set to yes.")
                reason = say(message, allowance=say(fields_of(Requirements)[allowance].label))
                yield Suspect(name, reason, expected=self.standard_limit(name), clause=clause)
        if self.drawn_ends != any(leaf.drawn_out for leaf in self.leaves):
            message = _("This does not agree with the column of drawn-out ends in the leaves.")
            yield Suspect("drawn_ends", message, clause="5.13")
        yield spring.equal_widths(self)
        thickest = max(leaf.thickness_mm for leaf in self.leaves)
        yield Usual("max_decarburisation_mm", None, thickest * Decimal("0.03"), clause="5.8")
        if self.length_mm:
            yield from self._as_a_beam(Beam.of(self.leaves, self.length_mm, self.front_length_mm))
        yield Usual("scragging_load_dan", self.control_load_dan, 8 * self.control_load_dan)
        if self.scragging_load_dan:
            yield Unused("scragging_deflection_mm", _("The scragging is judged by its load."))
        control_mm = 10 * self.control_load_dan / self.stiffness_dan_per_cm
        yield Usual("scragging_deflection_mm", control_mm, 8 * control_mm)

    def _as_a_beam(self, model: Beam) -> Iterator[Expectation]:
        low, high = (share * model.stiffness_dan_per_cm for share in beam.USUAL_SHARES)
        yield Usual("stiffness_dan_per_cm", low, high)
        yield model.loads_giving("control_load_dan", *beam.USUAL_STATIC_STRESS)
        if self.yield_strength_mpa and not self.special_heat_treatment:
            strength = 10 * float(self.yield_strength_mpa)
            low, high = (share * strength for share in SCRAGGING_SHARES[self.kind])
            stresses = low * (1 - BEAM_ERROR), high * (1 + BEAM_ERROR)
            yield model.loads_giving("scragging_load_dan", *stresses, clause="5.20")

    def problems(self) -> Iterator[Problem]:
        if self.arc_rule != "plain" and self.spring_class == 1 and not self.drawn_ends:
            message = _("In class 1, only a spring with drawn-out ends may have ±10 mm (5.25).")
            yield Problem("arc_rule", say(message))
        if self.hardness_hb[0] > self.hardness_hb[1]:
            yield Problem("max_hardness_hb", say(_("The upper end is below the lower one.")))
        if self.drawn_ends and self.leaf_tolerance_mm is None:
            yield Problem("leaf_tolerance_mm", say(_("Drawn-out ends need this value (5.13).")))
        if self.length_mm:
            yield from spring.front_problems(self.length_mm, self.front_length_mm)


class Material(Input):
    steel_grade: str = declare(_("Steel grade"), min_length=1, max_length=100, starts_row=True)
    profile: str = declare(_("Profile of the strip"), min_length=1, max_length=200)


# Pydantic lists the last base's fields first.
class Drawing(spring.BumpStop, Requirements, Material):
    length_mm: Decimal = spring.full_length()
    static_load_dan: Decimal = spring.static_load(
        hint=_("If it is not known, the control load."), starts_row=True
    )
    torque_dan_m: Decimal = spring.torque(_("Torque of the U-bolt nuts"), usual=(3, 150))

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
        if not 0 <= self.centre_hole_mm - self.centre_bolt_mm <= Decimal("0.5"):
            message = _("The hole must take the bolt, and exceed it by at most 0.5 mm (5.11).")
            yield Problem("centre_hole_mm", say(message))

    def expectations(self) -> Iterator[Expectation]:
        yield from Requirements.expectations(self)
        yield from spring.BumpStop.expectations(self)
        yield Usual("static_load_dan", self.control_load_dan / 2, 2 * self.control_load_dan)
        static_mm = 10 * self.static_load_dan / self.stiffness_dan_per_cm
        yield Usual("bump_contact_mm", static_mm / 2, 4 * static_mm)
        for name in ("hardness_leaves", "decarburisation_leaves"):
            yield Usual(name, None, self.sample_springs * len(self.leaves))
