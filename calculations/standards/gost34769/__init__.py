"""GOST 34769-2021: cast bolster beams of three-axle freight bogies."""

from calculations.sdk import Standard, _
from calculations.standards.gost34769.acceptance.programme import ACCEPTANCE
from calculations.standards.gost34769.drawing import Drawing
from calculations.standards.gost34769.examples import EXAMPLES
from calculations.standards.gost34769.fatigue.programmes import (
    CYCLES,
    DESIGN_LIFE,
    FATIGUE,
    TYPE_FATIGUE,
)
from calculations.standards.gost34769.periodic import programmes
from calculations.standards.gost34769.service_life import rainflow

STANDARD = Standard(
    key="gost34769",
    designation=_("GOST 34769-2021"),
    subject=_("Bolster beams"),
    drawing=Drawing,
    programmes=(
        ACCEPTANCE,
        *(
            programmes.STATIC_LOAD,
            programmes.MASS,
            programmes.WELDS,
            CYCLES,
            programmes.STRENGTH,
            FATIGUE,
        ),
        *(programmes.TYPE_LOAD, programmes.TYPE_STRENGTH, TYPE_FATIGUE),
        DESIGN_LIFE,
    ),
    calculators=(rainflow.METHOD,),
    mixes_heats=True,
    examples=EXAMPLES,
)
