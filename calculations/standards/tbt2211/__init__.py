"""TB/T 2211-2010: steel coil springs of rolling stock."""

from calculations.sdk import Standard, _
from calculations.standards.tbt2211 import axial, bowing, clearance, lateral, sampling
from calculations.standards.tbt2211.drawing import Drawing
from calculations.standards.tbt2211.examples import EXAMPLES
from calculations.standards.tbt2211.programmes import (
    DELIVERY,
    DELIVERY_OF_EACH,
    QUALIFICATION,
    TYPE,
)

STANDARD = Standard(
    key="tbt2211",
    designation=_("TB/T 2211-2010"),
    subject=_("Coil springs"),
    drawing=Drawing,
    programmes=(DELIVERY, DELIVERY_OF_EACH, TYPE, QUALIFICATION),
    calculators=(
        axial.POINTS,
        lateral.METHOD,
        bowing.METHOD,
        clearance.FACTOR_METHOD,
        sampling.METHOD,
    ),
    examples=EXAMPLES,
)
