"""The drawing against 4.2 and tables А.1 and Б.1."""

import pytest

from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.stb1274.leaf_springs import leaves, refused_fields, run


def advice(width, bolt, **sizes):
    pack = leaves(20, 20, 10, width=width)
    result = run("fasteners", leaves=pack, centre_bolt_mm=bolt, centre_hole_mm=bolt, **sizes)
    assert result.verdict == "pass"
    return warned(result)


@pytest.mark.parametrize(
    ("width", "bolts", "plain", "castle"),
    [
        (45, [8], 60, 64),
        (55, [8], 60, 64),
        (65, [10, 12], 65, 70),
        (75, [10, 12], 65, 70),
        (90, [12, 14, 16], 65, 70),
        (100, [16], 70, 76),
        (120, [16], 70, 76),
    ],
)
def test_the_centre_bolt_for_a_pack_of_50_mm(width, bolts, plain, castle):
    assert [d for d in range(6, 20, 2) if not advice(width, d, has_clips=False)] == bolts
    for least, castle_nut in ((plain, False), (castle, True)):
        sizes = {"has_clips": False, "castle_nut": castle_nut}
        assert advice(width, bolts[0], bolt_length_mm=least, **sizes) == []
        assert advice(width, bolts[0], bolt_length_mm=least - 0.5, **sizes) == ["А.1"]


@pytest.mark.parametrize(
    ("width", "bolt", "opening", "strip", "thickness"),
    [
        (55, 8, 56, 22, 6),
        (65, 10, 66, 25, 6),
        (75, 10, 76.5, 25, 8),
        (90, 12, 91.5, 25, 8),
        (90, 12, 91.5, 30, 8),
        (100, 16, 102, 30, 8),
        (120, 16, 122, 40, 10),
    ],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_clip_within_the_tables_tolerances(width, bolt, opening, strip, thickness, side):
    def clip(excess):
        return {
            "clip_opening_mm": round(opening + side * (0.5 + excess), 2),
            "clip_strip_mm": round(strip + side * (0.3 + excess), 2),
            "clip_thickness_mm": round(thickness + side * excess, 2),
        }

    assert advice(width, bolt, **clip(0)) == []
    assert advice(width, bolt, **clip(0.01)) == ["Б.1"] * 3


@pytest.mark.parametrize(
    ("width", "clauses"),
    [
        (45, ["Б.1"]),
        (80, ["А.1", "Б.1"]),
        (70, ["4.2", "А.1", "Б.1"]),
        (55.5, ["4.2", "А.1", "Б.1"]),
    ],
)
def test_a_width_with_no_row_is_said_to_have_none(width, clauses):
    assert advice(width, 8) == clauses


@pytest.mark.parametrize(("limit", "past"), [("12.5", "12.51"), ("12", "11.99")])
def test_the_hole_exceeds_the_bolt_by_half_a_millimetre_at_most(limit, past):
    assert run("fasteners", centre_hole_mm=limit).warnings == []
    assert refused_fields("fasteners", centre_hole_mm=past) == ["centre_hole_mm"]
