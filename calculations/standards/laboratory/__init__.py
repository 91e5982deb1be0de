"""Products that no installed standard covers. The laboratory defines all their inspections."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import Input, Problem, Standard, _, declare, say

KEY = "laboratory"


class Figure(Input):
    symbol: str = declare(_("Symbol"), min_length=1, max_length=20)
    label: str = declare(_("Name"), max_length=100, default="")
    value: Decimal = declare(_("Value"), ge=-(10**12), le=10**12)
    unit: str = declare(_("Unit"), max_length=20, default="")


class Drawing(Input):
    material: str = declare(_("Material"), max_length=200, default="")
    figures: list[Figure] = declare(
        _("Figures from the drawing"),
        hint=_("Use the symbols that the product's inspections use."),
        max_length=100,
        default=[],
    )

    def problems(self) -> Iterator[Problem]:
        symbols = [figure.symbol for figure in self.figures]
        for row, symbol in enumerate(symbols):
            if symbol in symbols[:row]:
                yield Problem(f"figures.{row}.symbol", say(_("This symbol is already in use.")))


STANDARD = Standard(KEY, _("The laboratory's own procedure"), _("Other products"), Drawing, ())
