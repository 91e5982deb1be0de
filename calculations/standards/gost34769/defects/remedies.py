"""Section 4.3 as data, to be read beside the standard.

The rules are tried in order: what is forbidden, then the clauses that name a defect, and then the
general ones from the mildest remedy on.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from calculations.sdk import _


class Remedy(StrEnum):
    ALLOWED = "allowed"
    DRESS = "dress"
    WELD = "weld"
    WELD_BEFORE_TREATMENT = "weld_before_treatment"
    WELD_AND_TREAT_AGAIN = "weld_and_treat_again"
    REJECT = "reject"


@dataclass(frozen=True)
class Most:
    """The field may be at most this, or this share of the field `of`."""

    field: str
    number: str
    of: str = ""


@dataclass(frozen=True)
class Least(Most):
    """A lower limit. It applies if `given` is yes, or if the clause has been used before."""

    given: str = ""


class MostIfGiven(Most):
    """The field may be left blank. If it is filled in, it is limited like any other."""


@dataclass(frozen=True)
class Quota:
    """A running limit on a beam's defects under one clause: their count, or the sum of a field."""

    number: str
    field: str = ""
    per_side: bool = False
    surface: str = ""


@dataclass(frozen=True)
class Rule:
    clause: str
    remedy: Remedy
    # The rule applies only to a defect with these answers.
    when: Mapping[str, Collection[object]]
    # A bare name is a yes-or-no that must be yes.
    limits: tuple[Most | str, ...] = ()
    quotas: tuple[Quota, ...] = ()
    # The rule applies only to figures above these.
    above: Mapping[str, Fraction | int] = field(default_factory=dict)
    note: str = ""
    # If the rule applies and is not met, no later rule may allow the defect.
    is_final: bool = False


HOLES = {"gas_hole", "sand_hole", "shrinkage_hole"}
SURFACE_DEFECTS = {*HOLES, "hot_crack", "sink_mark", "other"}
OUTER = {"top_flange", "pivot", "stop", "outer"}
AS_CAST, MACHINED = {"is_machined": {False}}, {"is_machined": {True}}
IN_ZONES, OUTSIDE = {"zone": {"a", "b"}}, {"zone": {"outside"}}
BEFORE, AFTER = {"stage": {"before"}}, {"stage": {"after"}}
CORNER_SINK: Mapping[str, Collection[object]] = {"kind": {"sink_mark"}, "is_in_corner": {True}}
THIRD_OF_WALL = Most("cut_depth_mm", "1/3", of="wall_mm")
# Dressing and building up need no cut. If one is made, 4.3.6 limits its depth.
THIRD_IF_CUT = MostIfGiven("cut_depth_mm", "1/3", of="wall_mm")
HALF_OF_WALL = Most("cut_depth_mm", "1/2", of="wall_mm")
PATCH = (
    Most("pores_per_cm2", "3"),
    Most("area_cm2", "25"),
    Least("distance_mm", "50", given="has_neighbour"),
)
SMALL_PORES = (Most("pore_mm", "1.5"), Most("depth_mm", "3"), *PATCH)
SMALL_PATCHES = (Quota("3", per_side=True),)
LATE_WELDS = (Quota("130", "weld_cm3"), Quota("6", per_side=True))

# fmt: off
RULES = (
    Rule("4.3.20 а", Remedy.REJECT, {"kind": {"hot_crack"}}, above={"length_mm": 50}),
    Rule("4.3.20 б", Remedy.REJECT, {"kind": {"sink_mark"}, "surface": OUTER, "zone": {"a"}}),
    Rule("4.3.20 в", Remedy.REJECT, {"kind": {"unfused_chill"}}),
    Rule("4.3.20 г", Remedy.REJECT, {"kind": {"through"}}),

    Rule("4.3.4", Remedy.ALLOWED, {"kind": {"fin"}, "surface": {"inner"}},
         ("is_intermittent", "is_clear_of_holes")),
    Rule("4.3.5", Remedy.ALLOWED, {"kind": {"inner_cavity"}}, (Most("circle_percent", "35"),)),
    Rule("4.3.13.1", Remedy.ALLOWED,
         {"kind": {"porosity"}, **AS_CAST, "surface": {"top_flange"}, **OUTSIDE},
         (Most("pore_mm", "2"), Most("depth_mm", "5"), *PATCH), (Quota("5"),)),
    Rule("4.3.13.2", Remedy.ALLOWED,
         {"kind": {"porosity"}, **AS_CAST, "surface": {"top_flange"}, **IN_ZONES},
         SMALL_PORES, SMALL_PATCHES),
    Rule("4.3.13.2", Remedy.ALLOWED,
         {"kind": {"porosity"}, **AS_CAST, "surface": {"pivot", "stop", "outer", "inner"}},
         SMALL_PORES, SMALL_PATCHES),
    Rule("4.3.13.3", Remedy.ALLOWED, {"kind": {"sink_mark"}, **AS_CAST, "is_in_corner": {True}},
         (Most("depth_mm", "3"), Most("length_mm", "70"))),
    Rule("4.3.13.4", Remedy.ALLOWED, {"kind": {"thinning"}, "zone": {"b", "outside"}},
         (Most("depth_mm", "1/10", of="wall_mm"), Most("area_cm2", "100"), "is_alone_in_section"),
         (Quota("200", "area_cm2"),)),
    Rule("4.3.13.5", Remedy.ALLOWED, {"kind": {"rim_misrun"}},
         (Most("rim_thickness_percent", "10"), Most("rim_length_percent", "30"))),
    Rule("4.3.14.1", Remedy.ALLOWED, {"kind": {"tool_mark"}},
         (Most("depth_mm", "0.3"), Most("width_mm", "1"))),
    Rule("4.3.14.2", Remedy.ALLOWED, {"kind": {"black_spot"}},
         ("is_clear_of_edges", Most("depth_mm", "0.5"), Most("face_percent", "25"))),
    Rule("4.3.14.3", Remedy.ALLOWED, {"kind": {"porosity"}, **MACHINED},
         (Most("face_percent", "5"), Most("pore_mm", "1.5"), Most("depth_mm", "2"),
          Most("pores_per_cm2", "2"))),

    Rule("4.3.16.1", Remedy.WELD_BEFORE_TREATMENT, {**CORNER_SINK, **BEFORE},
         (Most("length_mm", "70"), THIRD_OF_WALL), above={"depth_mm": 3}, is_final=True,
         note=_("Cut down to clean metal, and use two layers or more.")),

    Rule("4.3.4", Remedy.DRESS, {"kind": {"fin"}}, note=_("Remove the fin.")),
    Rule("4.3.15", Remedy.DRESS, {"kind": {*HOLES, "sink_mark"}, **AS_CAST, "surface": OUTER},
         (Most("cut_mm", "25"), Most("depth_mm", "1", of="wall_tolerance_mm"),
          "is_alone_in_section", THIRD_IF_CUT),
         (Quota("10"),)),
    Rule("4.3.19.1", Remedy.DRESS, {"kind": HOLES, **MACHINED},
         (Most("depth_mm", "3"), Most("cut_mm", "25"), THIRD_IF_CUT),
         note=_("The face must keep the drawing's tolerances of form and position.")),

    Rule("4.3.18.1", Remedy.WELD, {"kind": {"stop_misrun"}, **AFTER},
         (Most("weld_cm3", "3"), THIRD_IF_CUT), (Quota("4"),)),
    Rule("4.3.18.1", Remedy.WELD, {"kind": SURFACE_DEFECTS, "surface": {"stop"}, **AFTER},
         (Most("weld_cm3", "3"), THIRD_OF_WALL), (Quota("4"),)),
    Rule("4.3.18.2", Remedy.WELD,
         {"kind": SURFACE_DEFECTS - {"hot_crack"}, "surface": {"top_flange"}, **OUTSIDE, **AFTER},
         (Most("cut_mm", "40"), THIRD_OF_WALL, Most("weld_cm3", "10")),
         (Quota("40", "weld_cm3"), Quota("2", per_side=True))),
    Rule("4.3.19.2", Remedy.WELD, {"kind": HOLES, **MACHINED},
         (Most("weld_cm3", "5"), Most("cut_depth_mm", "2/3", of="wall_mm"),
          Most("cut_area_cm2", "7.5")),
         (Quota("15", "weld_cm3"), Quota("22.5", "cut_area_cm2")),
         above={"depth_mm": 3},
         note=_("Use two layers or more in a cut over 1 cm² across; else add a tempering bead.")),

    Rule("4.3.16.2", Remedy.WELD_BEFORE_TREATMENT, {"kind": SURFACE_DEFECTS, **IN_ZONES, **BEFORE},
         (Most("cut_mm", "50"), THIRD_OF_WALL, Most("weld_cm3", "15")),
         (Quota("200", "weld_cm3"), Quota("100", "weld_cm3", surface="pivot"),
          Quota("4", per_side=True))),
    Rule("4.3.16.3", Remedy.WELD_BEFORE_TREATMENT, {"kind": SURFACE_DEFECTS, **OUTSIDE, **BEFORE},
         (Most("cut_mm", "50"), HALF_OF_WALL, Most("weld_cm3", "25")),
         (Quota("230", "weld_cm3"), Quota("6", per_side=True))),
    Rule("4.3.16.4", Remedy.WELD_BEFORE_TREATMENT, {"kind": {"stop_misrun"}, **BEFORE},
         (THIRD_IF_CUT,)),

    Rule("4.3.17.1", Remedy.WELD_AND_TREAT_AGAIN, {"kind": SURFACE_DEFECTS, **IN_ZONES, **AFTER},
         (Most("cut_mm", "40"), THIRD_OF_WALL, Most("weld_cm3", "10")),
         (Quota("80", "weld_cm3"), Quota("4", per_side=True))),
    # Finding a corner sink mark late does not earn it a deeper cut than 4.3.16.1 allows.
    Rule("4.3.17.2", Remedy.WELD_AND_TREAT_AGAIN, {**CORNER_SINK, **OUTSIDE, **AFTER},
         (Most("cut_mm", "50"), THIRD_OF_WALL, Most("weld_cm3", "15")), LATE_WELDS, is_final=True),
    Rule("4.3.17.2", Remedy.WELD_AND_TREAT_AGAIN, {"kind": SURFACE_DEFECTS, **OUTSIDE, **AFTER},
         (Most("cut_mm", "50"), HALF_OF_WALL, Most("weld_cm3", "15")), LATE_WELDS),
)
# fmt: on

# If no rule fits, the last one tried is cited. These kinds cite their own clause instead.
REJECTING_CLAUSES = {"porosity": "4.3.20 д", "thinning": "4.3.13.4"}
