"""GOST 32208-2013: fatigue life tests of railway coil springs."""

from calculations.core.programmes import Standard
from calculations.core.text import _
from calculations.standards.gost32208 import conditions, durability, regime, sizes, tarring
from calculations.standards.gost32208.drawing import Drawing
from calculations.standards.gost32208.programmes import CERTIFICATION, PERIODIC

STANDARD = Standard(
    key="gost32208",
    designation=_("GOST 32208-2013"),
    subject=_("Coil springs"),
    drawing=Drawing,
    methods=(conditions.METHOD, sizes.METHOD, tarring.METHOD, regime.METHOD, durability.METHOD),
    programmes=(PERIODIC, CERTIFICATION),
)
