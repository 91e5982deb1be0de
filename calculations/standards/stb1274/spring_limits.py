"""The limits of 5.1–5.28 for one spring, and which of them a design does not have."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from calculations.sdk import Breach, Limit, _, drawn, percent_of
from calculations.standards.stb1274.drawing import Requirements
from calculations.standards.stb1274.spring import GAUGE_ERROR_MM

# The maker looks at these on every spring (6.2.1), and the buyer on the sample (6.4).
LOOKED_AT = {
    "assembly": (_("Complete and rightly assembled"), "5.1"),
    "locking": (_("Threaded joints locked"), "5.19"),
    "surfaces": (_("Leaves free of defects and damage"), "5.6"),
    "grease": (_("Greased, coated or lined between the leaves"), "5.21"),
    "paint": (_("Painted as required"), "5.27"),
    "marks": (_("Marked: maker, QC stamp, size group, date"), "5.28"),
}
EYES = ("eye_axis_mm", "bushes_fixed", "eye_horizontal_mm", "eye_vertical_mm")
VANADIUM = ("carbon_loss_percent", "martensite_percent")
LONG_LEAF = ("long_leaf_gap_mm", "long_leaf_gap_closes")
END_GAP_MM = Decimal("0.4")
# The presses of В.2.2.2 are good to 1 %.
LEAST_LOAD_PERCENT = "99"


def not_applicable(design: Mapping[str, Any]) -> set[str]:
    """Return the readings that a spring of this design does not have."""
    leaves = design["leaves"]
    is_single, is_few = len(leaves) == 1, design["kind"] == "few"
    has_eyes = design["eyes"] != "none"
    plain = [row for row, leaf in enumerate(leaves) if not leaf.get("drawn_out")]
    has_drawn = design["drawn_ends"] or len(plain) < len(leaves)
    by_load, by_deflection = design.get("scragging_load_dan"), design.get("scragging_deflection_mm")
    groups = (
        (not design.get("is_looked_at"), LOOKED_AT),
        (not has_eyes, EYES),
        (not design["has_clips"], ("clips_free", "clip_offset_mm", "clip_gap_mm")),
        (not design.get("has_vanadium"), VANADIUM),
        (not has_drawn, ("drawn_length_mm",)),
        (not plain, ("leaf_length_mm",)),
        # The main leaf is the first. Its eyes leave it no end to measure from.
        (not any(row or not has_eyes for row in plain), ("leaf_end_mm",)),
        # The gap is under the end of a leaf that lies against a longer one.
        (not any(plain), ("end_gap_mm", *LONG_LEAF)),
        (is_few or is_single, ("short_gap_mm", "long_gap_mm", "gap_length_percent")),
        (not is_few or is_single, ("clearance_mm", "loaded_clearance_mm", "touch_rightly")),
        (is_single, ("shift_mm",)),
        (not by_load, ("control_scragging_dan",)),
        (by_load or not by_deflection, ("control_scragging_mm",)),
        # Only the maker knows how often a spring was scragged.
        (design.get("is_looked_at") or not (by_load or by_deflection), ("scraggings",)),
        (design["arc_rule"] != "sorted", ("marked_group",)),
    )
    return {name for holds, names in groups if holds for name in names}


def limits_of(design: Requirements) -> list[Limit]:
    arc_tolerance = 5 if design.arc_rule == "plain" else 10
    return [
        *(Limit(name, clause) for name, (_label, clause) in LOOKED_AT.items()),
        *_metal(design),
        *_sizes(design),
        *_scragging(design),
        *_gaps(design),
        _either_way("measured_arc_mm", "5.25", arc_tolerance, design.arc_height_mm),
    ]


def _either_way(
    field: str, clause: str, tolerance: Decimal | int, about: Decimal | int = 0
) -> Limit:
    return Limit(field, clause, about - tolerance, about + tolerance)


def _metal(design: Requirements) -> list[Limit]:
    return [
        Limit("lowest_hb", "5.5", minimum=design.bound("min_hardness_hb")),
        Limit("highest_hb", "5.5", maximum=design.bound("max_hardness_hb")),
        Limit("peened", "5.7"),
        Limit("decarburisation_mm", "5.8", maximum=design.deepest_decarburisation_mm),
        Limit("carbon_loss_percent", "5.8", maximum=20),
        Limit("martensite_percent", "5.8", minimum=80),
    ]


def _sizes(design: Requirements) -> list[Limit]:
    width = design.width_mm
    # The tolerance h11 lies wholly below the nominal width.
    h11 = Decimal(
        "0.16" if width <= 50 else "0.19" if width <= 80 else "0.22" if width <= 120 else "0.25"
    )
    end_width = (-h11, 0) if design.eyes == "machined" else (-5, 5)
    return [
        Limit("camber_mm", "5.9", maximum=design.max_camber_mm),
        _either_way("hole_mm", "5.11", Decimal("0.5"), design.centre_hole_mm),
        Limit("hole_offset_mm", "5.12", maximum=Decimal("1.4") if width >= 100 else 1),
        Limit("leaf_length_mm", "5.13", *design.plain_leaf_tolerance.about()),
        Limit("drawn_length_mm", "5.13", *design.bound("leaf_tolerance_mm").about()),
        _either_way("leaf_end_mm", "5.14", Decimal("1.5")),
        _either_way("eye_axis_mm", "5.15", 2),
        Limit("bushes_fixed", "5.16"),
        Limit("eye_horizontal_mm", "5.17", maximum=3),
        Limit("eye_vertical_mm", "5.17", maximum=4),
        Limit("shift_mm", "5.18", maximum=Decimal("1.5") if design.spring_class == 1 else 2),
        Limit("end_width_mm", "5.18", *end_width),
        Limit("sizes_hold", "5.1"),
        Limit("clips_free", "5.19"),
        Limit("clip_offset_mm", "5.19", maximum=5),
        Limit("clip_gap_mm", "5.19", minimum=5),
    ]


def _scragging(design: Requirements) -> list[Limit]:
    """A control scragging that is milder than the drawing's proves nothing."""
    load, deflection = design.scragging_load_dan, design.scragging_deflection_mm
    least_load = load and percent_of(load, LEAST_LOAD_PERCENT)
    least_deflection = deflection and deflection - GAUGE_ERROR_MM
    return [
        Limit("scraggings", "5.20", minimum=2 if design.spring_class == 1 else 1),
        Limit("control_scragging_dan", "5.20", drawn(least_load), breach=Breach.INCOMPLETE),
        Limit("control_scragging_mm", "5.20", drawn(least_deflection), breach=Breach.INCOMPLETE),
        # No set is allowed, and it is measured to ±1 mm.
        _either_way("set_mm", "5.20", GAUGE_ERROR_MM),
    ]


def _gaps(design: Requirements) -> list[Limit]:
    short = design.bound("max_gap_mm", Decimal("0.3"))
    return [
        Limit("short_gap_mm", "5.22", maximum=short),
        Limit("long_gap_mm", "5.22", maximum=design.bound("max_gap_mm")),
        Limit("gap_length_percent", "5.22", maximum=25),
        Limit("end_gap_mm", "5.23", maximum=END_GAP_MM),
        Limit("long_leaf_gap_mm", "5.23", maximum=END_GAP_MM),
        Limit("long_leaf_gap_closes", "5.23"),
        Limit("clearance_mm", "5.24", minimum=1),
        Limit("loaded_clearance_mm", "5.24", minimum=1),
        Limit("touch_rightly", "5.24"),
    ]
