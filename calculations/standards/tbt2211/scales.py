"""Hardness on the Rockwell, Brinell or Vickers scale (7.7.1).

The limits are in HRC. The laboratory converts a Brinell or Vickers reading by its own copy of the
conversion table, and enters both figures. A point such as `core` has four inputs: `core_hrc`, or
`core_hbw` or `core_hv` together with `core_converted_hrc`.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, ClassVar

import numpy as np

from calculations.sdk import HB, HV, MESSAGES, Expectation, Near, Problem, _, declare, say
from calculations.standards.tbt2211 import spring, usual

# The endings of the inputs that each scale needs.
ENDINGS = {"hrc": ("hrc",), "hbw": ("hbw", "converted_hrc"), "hv": ("hv", "converted_hrc")}
# How the scales roughly relate for hardened steel. This only finds slips, and converts nothing.
ROUGH_HRC = (20, 30, 40, 45, 50, 55, 60)
ROUGH = {"hbw": (225, 285, 370, 420, 480, 560, 655), "hv": (240, 300, 390, 445, 515, 595, 695)}
CONVERSION_SLACK_HRC = Decimal("1.5")

rockwell = partial(spring.rockwell, default=None)
brinell = partial(declare, unit=HB, ge=80, le=750, default=None)
vickers = partial(declare, unit=HV, ge=80, le=1000, default=None)
converted = partial(rockwell, hint=_("Converted by ISO/TR 10108."))


class Hardness(usual.Limited):
    """The hardness at a few points, each on any one scale."""

    points: ClassVar[tuple[str, ...]]

    hardness_scale: str | None = spring.hardness_scale()

    @classmethod
    def not_asked(cls, known: Mapping[str, Any]) -> set[str]:
        asked = ENDINGS[known.get("hardness_scale") or "hrc"]
        others = {ending for endings in ENDINGS.values() for ending in endings} - set(asked)
        return {f"{point}_{ending}" for point in cls.points for ending in others}

    def scales_of(self, point: str) -> list[str]:
        return [scale for scale in ENDINGS if getattr(self, f"{point}_{scale}")]

    def cell(self, point: str) -> str:
        """Return the name of the input that has this point's hardness in HRC."""
        return f"{point}_{ENDINGS[self.scales_of(point)[0]][-1]}"

    def hrc(self, point: str) -> Decimal:
        return Decimal(getattr(self, self.cell(point)))

    def problems(self) -> Iterator[Problem]:
        for point in self.points:
            scale, *others = self.scales_of(point) or [self.hardness_scale or "hrc"]
            if scale == "hrc" and getattr(self, f"{point}_converted_hrc"):
                others.append("converted_hrc")
            for other in others:
                yield Problem(f"{point}_{other}", say(_("Give the hardness on one scale only.")))
            for name in (f"{point}_{ending}" for ending in ENDINGS[scale]):
                if getattr(self, name) is None:
                    yield Problem(name, say(MESSAGES["missing"]), is_missing=True)

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        for point in self.points:
            if (scale := self.scales_of(point)[0]) in ROUGH:
                measured = float(getattr(self, f"{point}_{scale}"))
                expected = float(np.interp(measured, ROUGH[scale], ROUGH_HRC))
                source = _("from the measured hardness")
                yield Near(
                    self.cell(point), expected, source, margin=CONVERSION_SLACK_HRC, clause="7.7.1"
                )
