"""GOST 34769-2021: cast bolster beams of three-axle freight bogies."""

from calculations.core.programmes import Standard
from calculations.core.text import _
from calculations.standards.gost34769 import periodic, rainflow
from calculations.standards.gost34769.acceptance import ACCEPTANCE
from calculations.standards.gost34769.drawing import Drawing
from calculations.standards.gost34769.examples import EXAMPLES
from calculations.standards.gost34769.fatigue_programmes import (
    CYCLES,
    DESIGN_LIFE,
    FATIGUE,
    TYPE_FATIGUE,
)

STANDARD = Standard(
    key="gost34769",
    designation=_("GOST 34769-2021"),
    subject=_("Bolster beams"),
    drawing=Drawing,
    programmes=(
        ACCEPTANCE,
        *(periodic.STATIC_LOAD, periodic.MASS, periodic.WELDS, CYCLES, periodic.STRENGTH, FATIGUE),
        *(periodic.TYPE_LOAD, periodic.TYPE_STRENGTH, TYPE_FATIGUE),
        DESIGN_LIFE,
    ),
    calculators=(rainflow.METHOD,),
    mixes_heats=True,
    examples=EXAMPLES,
)
