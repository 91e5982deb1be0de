"""One spring of a sample against 5.5–5.28. A check that has no reading leaves it incomplete."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from calculations.core.declarations import declare
from calculations.core.inputs import Problem
from calculations.core.limits import Limit, own_or
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import _, say
from calculations.core.units import HB, MM, PERCENT
from calculations.core.working import Output, Working
from calculations.standards.stb1274 import spring
from calculations.standards.stb1274.drawing import HARDNESS_HB, HARDNESS_SPREAD_HB, Requirements

gap = partial(declare, unit=MM, ge=0, le=1000, default=None)
departure = partial(declare, unit=MM, ge=-1000, le=1000, default=None)
hardness = partial(declare, unit=HB, ge=100, le=800, default=None)
seen = partial(declare, default=None)
leaves_tested = partial(declare, hint=_("0 if none of this spring's."), ge=0, le=40, default=None)

# What 6.2.1 has the maker look at on every spring, and 6.4 the buyer on the sample.
LOOKED_AT = {
    "assembly": (_("Complete and rightly assembled"), "5.1"),
    "locking": (_("Threaded joints locked"), "5.19"),
    "surfaces": (_("Leaves free of defects and damage"), "5.6"),
    "grease": (_("Greased, coated or lined between the leaves"), "5.21"),
    "paint": (_("Painted as required"), "5.27"),
    "marks": (_("Marked: maker, QC stamp, size group, date"), "5.28"),
}

SPREAD = Output("hardness_spread_hb", _("Spread of hardness"), "ΔHB", HB, "5.5", 0)
STIFFNESS = Output(
    "stiffness_deviation_percent", _("Deviation of the stiffness"), "δ_C", PERCENT, "5.26", 1
)
GROUP = Output("size_group", _("Size group"), "G", "", "5.25", 0)


class SampledSpring(Requirements):
    is_looked_at: bool = declare(_("The external examination is part of the sample"), default=False)

    assembly: bool | None = seen(LOOKED_AT["assembly"][0])
    locking: bool | None = seen(LOOKED_AT["locking"][0])
    surfaces: bool | None = seen(LOOKED_AT["surfaces"][0])
    grease: bool | None = seen(LOOKED_AT["grease"][0])
    paint: bool | None = seen(LOOKED_AT["paint"][0])
    marks: bool | None = seen(LOOKED_AT["marks"][0])

    hardness_leaves: int | None = leaves_tested(_("Leaves tested for hardness"))
    lowest_hb: int | None = hardness(_("Lowest hardness"))
    highest_hb: int | None = hardness(_("Highest hardness"))
    peened: bool | None = seen(_("Tension faces work-hardened"))
    decarburisation_leaves: int | None = leaves_tested(_("Leaves tested for decarburisation"))
    decarburisation_mm: Decimal | None = gap(_("Deepest decarburised layer"))
    camber_mm: Decimal | None = gap(_("Edge camber of the leaves"))
    hole_mm: Decimal | None = gap(_("Centre hole, least diameter"))
    hole_offset_mm: Decimal | None = gap(_("Asymmetry of the centre hole"))
    leaf_length_mm: Decimal | None = departure(_("Leaf's length, worst deviation"))
    leaf_end_mm: Decimal | None = departure(_("Leaf's end to the centre, worst deviation"))
    eye_axis_mm: Decimal | None = departure(_("Eye's axis to the centre, worst deviation"))
    bushes_fixed: bool | None = seen(_("Bushes fast in the eyes"))
    eye_horizontal_mm: Decimal | None = gap(_("Eye out of square, horizontally"))
    eye_vertical_mm: Decimal | None = gap(_("Eye out of square, vertically"))
    shift_mm: Decimal | None = gap(_("Sideways shift of the leaves"))
    end_width_mm: Decimal | None = departure(_("Width of the end, deviation"))
    sizes_hold: bool | None = seen(_("Other sizes as on the drawing"))
    clips_free: bool | None = seen(_("Clips let the leaves move"))
    clip_offset_mm: Decimal | None = gap(_("Asymmetry of a clip"))
    clip_gap_mm: Decimal | None = gap(_("Clip to the next leaf's end"))
    set_mm: Decimal | None = departure(_("Set after the control scragging"))
    short_gap_mm: Decimal | None = gap(_("Widest gap up to 75 mm long"))
    long_gap_mm: Decimal | None = gap(_("Widest gap over 75 mm long"))
    gap_length_percent: Decimal | None = declare(
        _("Its length, of the shorter leaf's"), unit=PERCENT, ge=0, le=100, default=None
    )
    end_gap_mm: Decimal | None = gap(_("Gap at a leaf's end"))
    clearance_mm: Decimal | None = gap(_("Least clearance between the leaves"))
    measured_arc_mm: Decimal | None = departure(_("Arc height"), "H")
    marked_group: int | None = declare(_("Size group as marked"), ge=1, le=2, default=None)
    measured_stiffness: Decimal | None = spring.stiffness(_("Stiffness"), "C_m", default=None)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.lowest_hb and self.highest_hb and self.highest_hb < self.lowest_hb:
            yield Problem("highest_hb", say(_("The upper end is below the lower one.")))
        for name in ("hardness_leaves", "decarburisation_leaves"):
            if (getattr(self, name) or 0) > len(self.leaves):
                yield Problem(
                    name, say(_("The spring has only {count} leaves."), count=len(self.leaves))
                )


def not_applicable(design: Mapping[str, Any]) -> set[str]:
    """The checks that a spring of this design does not have."""
    is_single, is_few = len(design["leaves"]) == 1, design["kind"] == "few"
    groups = (
        (not design.get("is_looked_at"), LOOKED_AT),
        (
            design["eyes"] == "none",
            ("eye_axis_mm", "bushes_fixed", "eye_horizontal_mm", "eye_vertical_mm"),
        ),
        (not design["has_clips"], ("clips_free", "clip_offset_mm", "clip_gap_mm")),
        (design["drawn_ends"], ("leaf_end_mm", "end_gap_mm")),
        (is_few or is_single, ("short_gap_mm", "long_gap_mm", "gap_length_percent", "end_gap_mm")),
        (not is_few or is_single, ("clearance_mm",)),
        (is_single, ("shift_mm",)),
        (is_single and design["eyes"] != "none", ("leaf_end_mm",)),
        (design["arc_rule"] != "sorted", ("marked_group",)),
    )
    return {name for holds, names in groups if holds for name in names}


def _either_way(
    field: str, clause: str, tolerance: Decimal | int, about: Decimal | int = 0
) -> Limit:
    return Limit(field, clause, about - tolerance, about + tolerance)


def _limits(given: SampledSpring) -> list[Limit]:
    width, thinnest = given.width_mm, min(leaf.thickness_mm for leaf in given.leaves)
    long_gap = Decimal("1.2" if thinnest <= 8 else "2.0" if thinnest <= 16 else "2.8")
    # The tolerance h11 lies wholly below the nominal width.
    h11 = Decimal(
        "0.16" if width <= 50 else "0.19" if width <= 80 else "0.22" if width <= 120 else "0.25"
    )
    end_width = (-h11, 0) if given.eyes == "machined" else (-5, 5)
    return [
        *(Limit(name, clause) for name, (_label, clause) in LOOKED_AT.items()),
        Limit("lowest_hb", "5.5", minimum=own_or(given.min_hardness_hb, HARDNESS_HB[0])),
        Limit("highest_hb", "5.5", maximum=own_or(given.max_hardness_hb, HARDNESS_HB[1])),
        Limit("peened", "5.7"),
        Limit("decarburisation_mm", "5.8", maximum=given.max_decarburisation_mm),
        Limit("camber_mm", "5.9", maximum=given.max_camber_mm),
        _either_way("hole_mm", "5.11", Decimal("0.5"), given.centre_hole_mm),
        Limit("hole_offset_mm", "5.12", maximum=Decimal("1.4") if width >= 100 else 1),
        _either_way("leaf_length_mm", "5.13", (given.drawn_ends and given.leaf_tolerance_mm) or 3),
        _either_way("leaf_end_mm", "5.14", Decimal("1.5")),
        _either_way("eye_axis_mm", "5.15", 2),
        Limit("bushes_fixed", "5.16"),
        Limit("eye_horizontal_mm", "5.17", maximum=3),
        Limit("eye_vertical_mm", "5.17", maximum=4),
        Limit("shift_mm", "5.18", maximum=Decimal("1.5") if given.spring_class == 1 else 2),
        Limit("end_width_mm", "5.18", *end_width),
        Limit("sizes_hold", "5.1"),
        Limit("clips_free", "5.19"),
        Limit("clip_offset_mm", "5.19", maximum=5),
        Limit("clip_gap_mm", "5.19", minimum=5),
        # No set is allowed, and it is measured to ±1 mm.
        _either_way("set_mm", "5.20", 1),
        Limit("short_gap_mm", "5.22", maximum=given.max_gap_mm or Decimal("0.3")),
        Limit("long_gap_mm", "5.22", maximum=given.max_gap_mm or long_gap),
        Limit("gap_length_percent", "5.22", maximum=25),
        Limit("end_gap_mm", "5.23", maximum=Decimal("0.4")),
        Limit("clearance_mm", "5.24", minimum=1),
        _either_way(
            "measured_arc_mm", "5.25", 5 if given.arc_rule == "plain" else 10, given.arc_height_mm
        ),
    ]


def judge(given: SampledSpring) -> Result:
    working, skipped = Working(given), not_applicable(given.model_dump())
    # Only some of the sample's leaves are tested; the batch's decision counts them.
    if given.hardness_leaves == 0 and not (given.lowest_hb or given.highest_hb):
        skipped |= {"lowest_hb", "highest_hb"}
    if given.decarburisation_leaves == 0 and given.decarburisation_mm is None:
        skipped.add("decarburisation_mm")
    if given.long_gap_mm == 0:
        skipped.add("gap_length_percent")
    working.limits(limit for limit in _limits(given) if limit.field not in skipped)

    if "highest_hb" not in skipped:
        spread, maximum = None, own_or(given.max_spread_hb, HARDNESS_SPREAD_HB)
        if given.lowest_hb and given.highest_hb:
            spread = working.value(SPREAD, given.highest_hb - given.lowest_hb)
        working.check(SPREAD.label, "5.5", spread, maximum=maximum, unit=HB, field="highest_hb")
    if given.arc_rule == "sorted" and given.measured_arc_mm is not None:
        above = given.measured_arc_mm - given.arc_height_mm
        group = working.value(GROUP, 1 if above < 0 else 2)
        # At exactly the nominal height, a spring fits either group.
        working.limits([Limit("marked_group", "5.25", group if above else 1, group)])
    deviation, tolerance = None, 6 if given.spring_class == 1 else 8
    if given.measured_stiffness is not None:
        ratio = Fraction(given.measured_stiffness) / Fraction(given.stiffness_dan_per_cm)
        deviation = working.value(STIFFNESS, 100 * (ratio - 1), "100·(C_m / C − 1)")
    working.check(
        STIFFNESS.label,
        "5.26",
        deviation,
        minimum=-tolerance,
        maximum=tolerance,
        unit=PERCENT,
        field="measured_stiffness",
    )
    return working.result()


METHOD = Method(
    "stb1274.spring",
    _("A spring of the sample"),
    "6.2.2, 6.4",
    SampledSpring,
    judge,
    (SPREAD, GROUP, STIFFNESS),
)
