"""GOST 32208-2013: fatigue life tests of railway coil springs."""

from calculations.sdk import Standard, _
from calculations.standards.gost32208.control_programmes import CERTIFICATION, PERIODIC
from calculations.standards.gost32208.curve_programmes import ACCEPTANCE, TYPE
from calculations.standards.gost32208.drawing import Drawing
from calculations.standards.gost32208.examples import EXAMPLES

STANDARD = Standard(
    key="gost32208",
    designation=_("GOST 32208-2013"),
    subject=_("Coil springs"),
    drawing=Drawing,
    programmes=(PERIODIC, CERTIFICATION, ACCEPTANCE, TYPE),
    examples=EXAMPLES,
)
