"""The one import that a standard needs. docs/writing-a-standard.md shows how to use it.

These names keep working in every later release, wherever the code behind them moves.
"""

from calculations.core import assays, slips, units
from calculations.core.assays import NamedFigure, NamedLimit
from calculations.core.cells import Cell, amount
from calculations.core.declarations import declare, fields_of
from calculations.core.doubts import (
    Alike,
    Expectation,
    Gives,
    InOrder,
    Near,
    Suspect,
    Unused,
    Usual,
    column,
)
from calculations.core.entries import (
    PHOTOS,
    Computed,
    Files,
    Form,
    Need,
    Repeat,
    Rows,
    Sheet,
    Suggest,
)
from calculations.core.examples import Example
from calculations.core.inputs import MESSAGES, Input, Problem, RefusedError, Sampled
from calculations.core.limits import Bound, Limit, drawn, own_or, percent_of
from calculations.core.lines import OnLine
from calculations.core.methods import Method
from calculations.core.programmes import (
    BatchDetails,
    Document,
    Every,
    Programme,
    Qualify,
    Recordings,
    ReferenceTest,
    RejectBatch,
    ReleaseBatch,
    Sample,
    Standard,
    SuspendProduct,
)
from calculations.core.ranges import Demand, Quantity
from calculations.core.recordings import QUANTITIES
from calculations.core.results import (
    REJECTED,
    VERDICT_LABELS,
    Allowance,
    Breach,
    Chart,
    Check,
    Doubt,
    Result,
    Ruling,
    Series,
    Verdict,
    worst,
)
from calculations.core.rigs import Drive, RigRun, Setting, check_settings
from calculations.core.sources import (
    CAMPAIGN,
    DRAWING,
    FAILURES,
    RECORDINGS,
    REFERENCE_TEST,
    RUNS,
    SPECIMEN,
    VERDICTS,
    Count,
    Distinct,
    Each,
    Facts,
    First,
    Fixed,
    From,
    Known,
    Mean,
    Source,
    take,
)
from calculations.core.steps import Always, Counts, EvenAfterFailure, If, OnRequest, Scope, Step
from calculations.core.text import Text, _, say
from calculations.core.units import (
    CELSIUS,
    CM2,
    CM3,
    CYCLES,
    DAN,
    DAN_M,
    DAN_PER_CM,
    DAN_PER_CM2,
    DAN_PER_CM3,
    DEGREE,
    HB,
    HOURS,
    HRC,
    HV,
    HZ,
    J_PER_CM2,
    JOULE,
    KA_PER_M,
    KG,
    KM,
    KM_PER_H,
    KN,
    LUX,
    MICROMETRE,
    MM,
    MPA,
    N_PER_MM,
    NEWTON,
    PERCENT,
    SECONDS,
    W_PER_M2,
    YEARS,
)
from calculations.core.working import Output, Working, by_limits
from calculations.statistics import fatigue_limit, weibull
from calculations.statistics.rainflow import count_cycles
from calculations.statistics.weibull import Life, Point, Weibull
from lims.numbers import Number, as_decimal, without_trailing_zeros
