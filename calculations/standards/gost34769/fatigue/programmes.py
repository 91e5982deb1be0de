"""The tests on the fatigue rig, and the calculations of the service life."""

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    RECORDINGS,
    REFERENCE_TEST,
    RUNS,
    SPECIMEN,
    Computed,
    Counts,
    Demand,
    Document,
    Drive,
    Each,
    Every,
    Fixed,
    Form,
    From,
    Programme,
    Quantity,
    Recordings,
    ReferenceTest,
    RigRun,
    Sample,
    Scope,
    Setting,
    Step,
    Suggest,
    _,
    fields_of,
    take,
)
from calculations.standards.gost34769.conditions import ON_SUPPORTS
from calculations.standards.gost34769.drawing import Rating
from calculations.standards.gost34769.fatigue import curve, regime, required_cycles
from calculations.standards.gost34769.fields import BASE_CYCLES
from calculations.standards.gost34769.periodic.programmes import (
    FIVE_YEARS,
    PROTOCOL,
    as_type_test,
    blind,
    periodic,
)
from calculations.standards.gost34769.service_life import estimate, life, premises
from calculations.standards.gost34769.service_life.loading import Row

FORCES = tuple(fields_of(regime.Forces))
RATING = take(DRAWING, *fields_of(Rating))
OUTCOME = take(SPECIMEN, "serial") | take("run", "cycles", "broken", "milder_runs")
SETTINGS = (
    Setting("static_load_kn", Quantity.STATIC_LOAD, adds_up=True),
    Setting("load_amplitude_kn", Quantity.LOAD_AMPLITUDE, adds_up=True),
)
REPORT = Document("report", _("Calculation of the service life"), "life")


def _run(regime_step: str, cycles: Fixed | From, counts: Counts) -> Step:
    return Step(
        "run",
        regime.RUN.title,
        regime.RUN,
        sources={
            **take(regime_step, *FORCES),
            **take(RUNS, "cycles", "broken", "settings"),
            "target_cycles": cycles,
        },
        entry=RigRun(
            clause="Б.1",
            regime_step=regime_step,
            cycles=cycles,
            settings=regime.Forces,
            drives=(Drive("load", _("By load"), SETTINGS),),
            demands=(Demand(Quantity.COUNTER, BASE_CYCLES),),
            card=FORCES,
            fracture_kinds={
                "fracture": _("Fracture of the beam"),
                "loss_of_capacity": _("Loss of bearing capacity"),
            },
        ),
        counts=counts,
        headline=("cycles", "broken"),
    )


def _life(purpose: str, strength_step: str, **limit: str) -> tuple[Step, Step]:
    return (
        Step(
            "premises",
            premises.METHOD.title,
            premises.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                **dict.fromkeys(("limit_kn", "limit_mpa"), Fixed(None)),
                **take(strength_step, **limit),
                **take(RECORDINGS, recorded_quantities="quantities"),
            },
            headline=("loading", "quantity"),
        ),
        Step(
            "life",
            life.METHOD.title,
            life.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                "purpose": Fixed(purpose),
                **take(DRAWING, "assigned_life_years", "wagon", "design_speed_km_per_h"),
                "needs_static_level": Fixed(True),
                **take(DRAWING, "suspension_deflection_mm", "axle_load_kn"),
                **take("premises", "loading", "quantity", "endurance_limit", "mpa_per_kn"),
                **take(strength_step, "slope_m"),
                **take(RECORDINGS, "counted"),
            },
            entry=Form(prefill=Suggest(life.suggest), omits=life.not_asked),
            headline=("life_years", "life_km", "safety_factor", "formula_safety_factor"),
        ),
    )


FATIGUE = periodic(
    "fatigue",
    _("Periodic: fatigue resistance and service life"),
    blind("5.3.9", curve.MIN_BEAMS, is_minimum=True, spans_batches=True),
    ON_SUPPORTS,
    Step(
        "level",
        regime.LEVEL.title,
        regime.LEVEL,
        sources=RATING,
        entry=Form(prefill=Suggest(regime.suggest, hints=take(SPECIMEN, "place"))),
        counts=Counts.IN_SUMMARY,
        headline=FORCES,
    ),
    _run("level", Fixed(BASE_CYCLES), Counts.IN_SUMMARY_AS_IS),
    Step(
        "curve",
        _("Fatigue curve"),
        curve.METHOD,
        scope=Scope.CAMPAIGN,
        sources={
            "beams": Each(
                "run", OUTCOME | take("level", amplitude_kn="load_amplitude_kn"), needs="cycles"
            )
        },
        entry=Form(prefill=Suggest(lambda known: {"basis": "regression"})),
        headline=("endurance_limit_kn", "slope_m"),
    ),
    *_life("actual", "curve", limit_kn="endurance_limit_kn"),
    documents=(PROTOCOL, REPORT),
    requires=(Recordings(Row),),
    due=Every(months=FIVE_YEARS),
)
TYPE_FATIGUE = as_type_test(FATIGUE, _("Type test: fatigue resistance and service life"), "5.4.3")
CYCLES = periodic(
    "cycles",
    _("Periodic: cycles to failure"),
    blind("5.3.7", required_cycles.BEAMS, retest_size=lambda first: first, spans_batches=True),
    ON_SUPPORTS,
    Step(
        "regime",
        regime.REGIME.title,
        regime.REGIME,
        scope=Scope.CAMPAIGN,
        sources={
            **RATING,
            **take(REFERENCE_TEST, basis_protocol="protocol", basis_slope_m="slope_m"),
            **take(REFERENCE_TEST, basis_limit_kn="endurance_limit_kn"),
        },
        entry=Form(
            prefill=Suggest(regime.suggest),
            omits=lambda known: regime.ENTERED if "basis_protocol" in known else (),
        ),
        headline=(*FORCES, "required_cycles"),
    ),
    _run("regime", From("regime", "target_cycles"), Counts.IN_SUMMARY),
    Step(
        "cycles_outcome",
        _("Result: cycles to failure"),
        required_cycles.METHOD,
        scope=Scope.CAMPAIGN,
        sources={
            **take("regime", "endurance_limit_kn", "slope_m"),
            **take("regime", test_amplitude_kn="load_amplitude_kn"),
            **take(CAMPAIGN, "retest_size"),
            "results": Each("run", OUTCOME, sample=1),
            "retest": Each("run", OUTCOME, sample=2),
        },
        entry=Computed(),
        headline=("required_cycles",),
    ),
    requires=(ReferenceTest((FATIGUE.key, TYPE_FATIGUE.key), "curve"),),
    due=Every(months=12),
)
DESIGN_LIFE = Programme(
    key="design_life",
    title=_("Calculation of the design life"),
    sample=Sample("4.4.1", lambda known: 0),
    steps=(
        Step(
            "estimate",
            estimate.METHOD.title,
            estimate.METHOD,
            scope=Scope.CAMPAIGN,
            sources=take(DRAWING, tensile_strength_mpa="min_tensile_mpa"),
            entry=Form(prefill=Suggest(lambda known: {"slope_rule": "recommended"})),
            headline=("endurance_limit_mpa", "slope_m"),
        ),
        *_life("design", "estimate", limit_mpa="endurance_limit_mpa"),
    ),
    documents=(REPORT,),
    requires=(Recordings(Row),),
    on_pass=(),
    on_fail=(),
    version=2,
)
