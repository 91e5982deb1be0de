"""Defects that lie exactly on every limit of one clause of 4.3, in a wall of 24 mm."""

from decimal import Decimal

from calculations.standards.gost34769.defects import adviser

PLACE = {
    "surface": "outer",
    "is_machined": False,
    "zone": "outside",
    "side": "left",
    "stage": "before",
    "is_in_corner": False,
    "wall_mm": 24,
    "wall_tolerance_mm": 2,
    "is_alone_in_section": True,
}
AFTER, MACHINED = {"stage": "after"}, {"is_machined": True}
ZONE_A, ZONE_B, RIGHT = {"zone": "a"}, {"zone": "b"}, {"side": "right"}
TOP, INNER = {"surface": "top_flange"}, {"surface": "inner"}
PATCH = {"pores_per_cm2": 3, "area_cm2": 25, "has_neighbour": True, "distance_mm": 50}


def defect(kind, **answers):
    return PLACE | {"kind": kind} | answers


def cut(size_mm, depth_mm, weld_cm3):
    return {"cut_mm": size_mm, "cut_depth_mm": depth_mm, "weld_cm3": weld_cm3}


def hole(**answers):
    """Too deep to be dressed."""
    return defect("sand_hole", depth_mm=4) | answers


def crack(**answers):
    return defect("hot_crack", length_mm=30) | answers


AT_THE_LIMITS = {
    "4.3.4": defect("fin", **INNER, is_intermittent=True, is_clear_of_holes=True),
    "4.3.5": {"kind": "inner_cavity", "circle_percent": 35},
    "4.3.13.1": defect("porosity", **TOP, **PATCH, pore_mm=2, depth_mm=5),
    "4.3.13.2": defect("porosity", **PATCH, pore_mm="1.5", depth_mm=3),
    "4.3.13.3": defect("sink_mark", is_in_corner=True, depth_mm=3, length_mm=70),
    "4.3.13.4": defect("thinning", depth_mm="2.4", area_cm2=100),
    "4.3.13.5": defect("rim_misrun", rim_thickness_percent=10, rim_length_percent=30),
    "4.3.14.1": defect("tool_mark", **MACHINED, depth_mm="0.3", width_mm=1),
    "4.3.14.2": defect(
        "black_spot", **MACHINED, is_clear_of_edges=True, depth_mm="0.5", face_percent=25
    ),
    "4.3.14.3": defect(
        "porosity", **MACHINED, face_percent=5, pore_mm="1.5", depth_mm=2, pores_per_cm2=2
    ),
    "4.3.15": defect("gas_hole", depth_mm=2, **cut(25, 3, 1)),
    "4.3.16.1": defect("sink_mark", is_in_corner=True, depth_mm="3.01", length_mm=70)
    | cut(75, 8, 20),
    "4.3.16.2": hole(**ZONE_A, **cut(50, 8, 15)),
    "4.3.16.3": hole(**cut(50, 12, 25)),
    "4.3.16.4": defect("stop_misrun"),
    "4.3.17.1": hole(**ZONE_B, **AFTER, **cut(40, 8, 10)),
    "4.3.17.2": hole(**AFTER, **cut(50, 12, 15)),
    "4.3.18.1": defect("stop_misrun", **AFTER, weld_cm3=3),
    "4.3.18.2": hole(**TOP, **AFTER, **cut(40, 8, 10)),
    "4.3.19.1": hole(**MACHINED, **AFTER, depth_mm=3, **cut(25, 4, 1), cut_area_cm2=1),
    "4.3.19.2": hole(**MACHINED, **AFTER, depth_mm="3.01", **cut(30, 16, 5), cut_area_cm2="7.5"),
}
WELDED = {
    "is_repaired": True,
    "welder_stamp": "W-4",
    "weld_is_sound": True,
    "is_heat_treated": True,
    "ndt_is_repeated": True,
}


def past(given, name, by="0.01"):
    return given | {name: Decimal(given[name]) + Decimal(by)}


def without(given, *names):
    return {name: answer for name, answer in given.items() if name not in names}


def judged(*defects):
    return adviser.METHOD.run({"defects": list(defects)})


def advice(*defects):
    """On the last one."""
    ruling = judged(*defects).rulings[-1]
    return ruling.outcome, ruling.clause


def asked(*defects):
    return adviser.needed_fields(adviser.Defects.read({"defects": list(defects)}))
