"""The limits that drawings of suspension springs usually set.

A drawing may replace most of the standard's limits, so one mistyped limit could pass any spring.
A limit outside its range here raises a doubt. The ranges are Ressora's own, and judge nothing.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from calculations.sdk import Expectation, Input, NamedLimit, Number, Usual

Span = tuple[Number | None, Number | None]

DYNAMIC_FACTORS = Decimal("0.15"), Decimal("0.6")
# By the name of the input. The first group belongs to the spring's geometry.
OF_GEOMETRY: dict[str, Span] = {
    "active_coils": (2, 25),
    "coating_mm": (None, 1),
    "min_end_mm": (1, None),
    "tolerance_percent": (None, 15),
    "min_clearance_factor": (Decimal("0.1"), None),
    "shear_modulus_mpa": (70_000, 85_000),
    "lateral_tolerance_percent": (None, 30),
    "max_bowing_angle_deg": (None, 60),
}
OF_STEEL_AND_TESTS: dict[str, Span] = {
    "max_roughness_um": (None, Decimal("6.3")),
    "min_hardness_hrc": (40, None),
    "max_hardness_hrc": (None, 53),
    "min_yield_mpa": (900, None),
    "min_tensile_mpa": (1100, None),
    "min_elongation_percent": (3, None),
    "min_impact_j": (5, None),
    "min_shallow_stress_mpa": (200, None),
    "min_deep_stress_mpa": (40, None),
    "min_almen_mm": (Decimal("0.15"), None),
    "max_almen_mm": (None, 1),
    "min_coverage_percent": (80, None),
    "salt_spray_hours": (96, None),
    "min_corrosion_rating": (4, None),
    "max_creep_percent": (None, 3),
    "dynamic_factor": DYNAMIC_FACTORS,
    "large_offset_cycles": (5000, None),
    "small_offset_cycles": (100_000, None),
    "max_set_mm": (None, 2),
}
LIMITS = OF_GEOMETRY | OF_STEEL_AND_TESTS

# The limits that the specification of a spring steel may set, in per cent by mass.
ELEMENTS: dict[str, Span] = {
    "c": (Decimal("0.2"), 1),
    "si": (Decimal("0.1"), Decimal("2.5")),
    "mn": (Decimal("0.2"), 2),
    "cr": (Decimal("0.1"), 2),
    "p": (None, Decimal("0.05")),
    "s": (None, Decimal("0.05")),
}
WORST_INCLUSION_GRADE = 4


def limits_in(given: Input, spans: dict[str, Span] = LIMITS) -> Iterator[Usual]:
    """Yield the usual range of each of these limits that the input has."""
    yield from (Usual(name, *span) for name, span in spans.items() if hasattr(given, name))


def element_limits(table: str, limits: Sequence[NamedLimit]) -> Iterator[Usual]:
    for row, limit in enumerate(limits):
        if span := ELEMENTS.get(limit.name.casefold()):
            ends = ("minimum", "maximum") if limit.minimum else ("maximum",)
            yield from (Usual(f"{table}.{row}.{end}", *span) for end in ends)


def inclusion_limits(table: str, limits: Sequence[NamedLimit]) -> Iterator[Usual]:
    for row in range(len(limits)):
        yield Usual(f"{table}.{row}.maximum", None, WORST_INCLUSION_GRADE)


def own_offsets(max_offset_mm: Decimal | None) -> Iterator[Usual]:
    """Yield the ranges of a drawing's own amplitudes for lateral fatigue."""
    if max_offset_mm:
        yield Usual("large_offset_mm", max_offset_mm / 2, max_offset_mm, clause="C.3")
        yield Usual("small_offset_mm", max_offset_mm / 5, max_offset_mm, clause="C.3")


class Limited(Input):
    """An input that doubts the drawing's limits among its fields."""

    def expectations(self) -> Iterator[Expectation]:
        yield from limits_in(self)
