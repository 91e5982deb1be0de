"""Acceptance and type tests: a fatigue curve from fifteen springs or more (9.5)."""

from dataclasses import replace

from calculations.sdk import (
    DRAWING,
    SPECIMEN,
    BatchDetails,
    Computed,
    Counts,
    Document,
    Each,
    Fixed,
    Form,
    From,
    Mean,
    Programme,
    Sample,
    Scope,
    Step,
    Suggest,
    _,
    take,
)
from calculations.standards.gost32208 import durability, levels, wohler
from calculations.standards.gost32208.spring import ENDURANCE_CYCLES
from calculations.standards.gost32208.steps import (
    BATCH_NEEDS,
    CONDITIONS,
    DIAMETERS,
    REGIME,
    RIG_RUN,
    RUN_SOURCES,
    SIZES,
    TARRING,
)

LEVEL_NAMES = tuple(
    level.name for level in (levels.HIGH, levels.MIDDLE, levels.LOW, levels.FIRST_STAIR)
)

PLAN = Step(
    "plan",
    _("Plan of levels"),
    levels.PLAN,
    scope=Scope.CAMPAIGN,
    sources=take(DRAWING, *DIAMETERS, "static_load_kn", "surface_factor", "shot_peened"),
    entry=Form(prefill=Suggest(lambda known: {"estimate": "runout"})),
    headline=("stress_amplitude_mpa", *LEVEL_NAMES),
)

CALCULATED_LIMIT = replace(
    REGIME,
    title=_("Calculated limit"),
    sources={**REGIME.sources, "base": Fixed("endurance")},
    headline=("static_stress_mpa", "stress_amplitude_mpa"),
)

AMPLITUDE = From("level", "stress_amplitude_mpa")
OUTCOME = {
    "amplitude_mpa": AMPLITUDE,
    **take("fatigue", "broken", "mild_settings", cycles="life_cycles"),
}

LEVEL = Step(
    "level",
    _("Level"),
    levels.LEVEL,
    sources={
        **take("regime", "static_stress_mpa", "static_load_kn", "bar_diameter_mm", "active_coils"),
        **take("regime", "static_deflection_mm", "static_height_mm"),
        **take("plan", calculated_limit_mpa="stress_amplitude_mpa"),
    },
    entry=Form(
        prefill=Suggest(
            levels.suggest_level,
            hints={
                "so_far": Each("level", OUTCOME),
                **take("plan", *LEVEL_NAMES),
            },
        )
    ),
    counts=Counts.IN_SUMMARY,
    headline=("stress_amplitude_mpa", "deflection_amplitude_mm"),
)

FATIGUE = Step(
    "fatigue",
    _("Fatigue run"),
    durability.LIFE,
    sources=take("level", *durability.ERRORS_PERCENT) | RUN_SOURCES,
    entry=replace(
        RIG_RUN,
        regime_step="level",
        cycles=Fixed(ENDURANCE_CYCLES),
        card=("stress_amplitude_mpa", *RIG_RUN.card),
    ),
    counts=Counts.IN_SUMMARY_AS_IS,
    headline=("cycles", "broken"),
)

CURVE = Step(
    "curve",
    _("Fatigue curve"),
    wohler.METHOD,
    scope=Scope.CAMPAIGN,
    sources={
        **take("plan", "dynamic_factor", "service_amplitude_mpa", "estimate"),
        "static_stress_mpa": Mean("fatigue", From("regime", "static_stress_mpa")),
        "calculated_limit_mpa": Mean("fatigue", From("regime", "stress_amplitude_mpa")),
        "results": Each("fatigue", take(SPECIMEN, "serial") | OUTCOME, needs="cycles"),
    },
    entry=Computed(),
    headline=("endurance_limit_mpa", "slope_m", "safety_factor"),
)

ACCEPTANCE = Programme(
    key="acceptance",
    title=_("Acceptance test"),
    sample=Sample("9.5", lambda known: wohler.MIN_SPRINGS, is_minimum=True),
    steps=(CONDITIONS, PLAN, SIZES, TARRING, CALCULATED_LIMIT, LEVEL, FATIGUE, CURVE),
    documents=(Document("protocol", _("Test protocol"), "curve_protocol"),),
    requires=(BatchDetails(BATCH_NEEDS),),
    version=2,
)

TYPE = replace(ACCEPTANCE, key="type", title=_("Type test"))
