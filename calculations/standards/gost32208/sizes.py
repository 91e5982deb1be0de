"""A spring's measured sizes against its drawing (section 6 and 8.2)."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    MM,
    Expectation,
    Input,
    Method,
    Near,
    Problem,
    Result,
    Working,
    _,
    fields_of,
    say,
)
from calculations.standards.gost32208 import spring

# Further from the drawing than this, a size is more likely mistyped than badly made.
NOMINAL_AGREEMENT_PERCENT = 8


class Sizes(Input):
    bar_diameter_mm: Decimal = spring.bar_diameter()
    outer_diameter_mm: Decimal | None = spring.outer_diameter(
        default=None, hint=_("The outer or the inner diameter is enough.")
    )
    inner_diameter_mm: Decimal | None = spring.inner_diameter(default=None)
    free_height_mm: Decimal = spring.free_height()

    nominal_bar_mm: Decimal = spring.length(_("Bar diameter on the drawing"))
    bar_tolerance_mm: Decimal | None = spring.bar_tolerance()
    nominal_outer_mm: Decimal | None = spring.length(
        _("Outer diameter on the drawing"), default=None
    )
    nominal_inner_mm: Decimal | None = spring.length(
        _("Inner diameter on the drawing"), default=None
    )
    coil_tolerance_mm: Decimal | None = spring.coil_tolerance()
    nominal_height_mm: Decimal = spring.length(_("Free height on the drawing"))
    height_plus_mm: Decimal | None = spring.height_plus()
    height_minus_mm: Decimal | None = spring.height_minus()

    def problems(self) -> Iterator[Problem]:
        yield from spring.coil_problems(
            self.bar_diameter_mm, self.outer_diameter_mm, self.inner_diameter_mm
        )

    def expectations(self) -> Iterator[Expectation]:
        walls, outer, inner = 2 * self.nominal_bar_mm, self.nominal_outer_mm, self.nominal_inner_mm
        nominal = {
            "bar_diameter_mm": self.nominal_bar_mm,
            "outer_diameter_mm": outer or (inner and inner + walls),
            "inner_diameter_mm": inner or (outer and outer - walls),
            "free_height_mm": self.nominal_height_mm,
        }
        for name, size in nominal.items():
            yield Near(name, size, _("from the drawing"), percent=NOMINAL_AGREEMENT_PERCENT)
        yield from spring.usual_tolerances(
            self.nominal_bar_mm, outer or inner, self.nominal_height_mm
        )


def judge(sizes: Sizes) -> Result:
    working = Working(sizes)

    def compare(
        name: str, measured: Decimal, nominal: Decimal | None, *ends: Decimal | None
    ) -> None:
        """`ends` is a tolerance either way, or one below and one above."""
        label, minus, plus = fields_of(Sizes)[name].label, ends[0], ends[-1]
        if nominal is None or (minus is None and plus is None):
            message = _("{size}: the drawing gives no tolerance, so it is recorded but not judged.")
            working.warn("6", say(message, size=say(label)))
        else:
            minimum = None if minus is None else nominal - minus
            maximum = None if plus is None else nominal + plus
            working.check(label, "6", measured, minimum=minimum, maximum=maximum, unit=MM)

    # The drawing may give one coil diameter while the other is measured: two bars lie between.
    walls = 2 * sizes.bar_diameter_mm
    outer = sizes.outer_diameter_mm or (sizes.inner_diameter_mm or 0) + walls
    inner = sizes.inner_diameter_mm or outer - walls

    compare("bar_diameter_mm", sizes.bar_diameter_mm, sizes.nominal_bar_mm, sizes.bar_tolerance_mm)
    if sizes.nominal_outer_mm is not None:
        compare("outer_diameter_mm", outer, sizes.nominal_outer_mm, sizes.coil_tolerance_mm)
    else:
        compare("inner_diameter_mm", inner, sizes.nominal_inner_mm, sizes.coil_tolerance_mm)
    height_tolerance = sizes.height_minus_mm, sizes.height_plus_mm
    compare("free_height_mm", sizes.free_height_mm, sizes.nominal_height_mm, *height_tolerance)
    return working.result()


METHOD = Method("gost32208.sizes", _("Measured sizes"), "6, 8.2", Sizes, judge, version=2)
