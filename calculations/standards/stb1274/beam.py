"""What the leaves' sizes allow, by simple beam theory. It only tests whether a number is likely."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, Self

from calculations.sdk import Usual
from calculations.standards.stb1274.spring import Leaf

STEEL_MODULUS_DAN_PER_MM2 = 21_000
# A spring's stiffness, as a share of the beam's. Stepped leaves give about 0.7, and tapered ones
# about 0.5. The clamp and the friction add a little.
USUAL_SHARES = 0.3, 1.5
POSSIBLE_SHARES = 0.1, 5
# In daN/cm².
USUAL_STATIC_STRESS = 1000, 10_000


class Beam(NamedTuple):
    """A spring whose leaves all run its whole length, at the thickness that they have centrally."""

    inertia_mm4: float
    thickest_mm: float
    front_mm: float
    rear_mm: float

    @classmethod
    def of(cls, leaves: Sequence[Leaf], length_mm: Decimal, front_mm: Decimal | None) -> Self:
        front = front_mm or length_mm / 2
        return cls(
            float(sum(leaf.width_mm * leaf.thickness_mm**3 for leaf in leaves)) / 12,
            float(max(leaf.thickness_mm for leaf in leaves)),
            float(front),
            float(length_mm - front),
        )

    @property
    def arm_mm(self) -> float:
        """The bending moment at the centre, for a load of one."""
        return self.front_mm * self.rear_mm / (self.front_mm + self.rear_mm)

    @property
    def stiffness_dan_per_cm(self) -> float:
        rigidity = STEEL_MODULUS_DAN_PER_MM2 * self.inertia_mm4
        return 10 * 3 * rigidity / (self.arm_mm * self.front_mm * self.rear_mm)

    def stress_dan_per_cm2(self, load_dan: Decimal | int) -> float:
        """Return the stress in the thickest leaf, which is the most loaded one."""
        return 100 * float(load_dan) * self.arm_mm * self.thickest_mm / 2 / self.inertia_mm4

    def loads_giving(self, field: str, low: float, high: float, clause: str = "") -> Usual:
        """Expect a load that gives a stress in this range, in daN/cm²."""
        per_dan = self.stress_dan_per_cm2(1)
        return Usual(field, low / per_dan, high / per_dan, clause=clause)
