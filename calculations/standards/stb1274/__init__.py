"""STB 1274-2001: leaf springs of road vehicles."""

from calculations.sdk import Standard, _
from calculations.standards.stb1274 import fasteners
from calculations.standards.stb1274.drawing import Drawing
from calculations.standards.stb1274.examples import EXAMPLES
from calculations.standards.stb1274.inspection_programmes import ACCEPTANCE, INCOMING
from calculations.standards.stb1274.life_programmes import DEFINITIVE, PERIODIC

STANDARD = Standard(
    key="stb1274",
    designation=_("STB 1274-2001"),
    subject=_("Leaf springs"),
    drawing=Drawing,
    programmes=(ACCEPTANCE, INCOMING, DEFINITIVE, PERIODIC),
    advice=fasteners.METHOD,
    examples=EXAMPLES,
)
