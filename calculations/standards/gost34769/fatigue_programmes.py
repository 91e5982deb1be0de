"""The tests on the fatigue rig, and the calculations of the service life."""

from calculations.core.declarations import fields_of
from calculations.core.programmes import Document, Programme, Sample, Step
from calculations.core.ranges import Demand, Quantity
from calculations.core.rigs import Drive, RigWork, Setting
from calculations.core.sources import (
    BASIS,
    CAMPAIGN,
    DRAWING,
    RECORDINGS,
    RUNS,
    SPECIMEN,
    Each,
    Fixed,
    From,
    take,
)
from calculations.core.text import _
from calculations.standards.gost34769 import (
    curve,
    estimate,
    premises,
    regime,
    required_cycles,
    service_life,
)
from calculations.standards.gost34769.drawing import Rating
from calculations.standards.gost34769.fatigue import BASE_CYCLES
from calculations.standards.gost34769.loading import Row
from calculations.standards.gost34769.periodic import (
    FIVE_YEARS,
    PROTOCOL,
    as_type_test,
    blind,
    periodic,
)

FORCES = tuple(fields_of(regime.Forces))
RATING = take(DRAWING, *fields_of(Rating))
OUTCOME = take(SPECIMEN, "serial") | take("run", "cycles", "broken")
SETTINGS = (
    Setting("static_load_kn", Quantity.STATIC_LOAD, adds_up=True),
    Setting("load_amplitude_kn", Quantity.LOAD_AMPLITUDE, adds_up=True),
)
REPORT = Document("report", _("Calculation of the service life"), "life")


def _run(regime_step: str, cycles: Fixed | From, *, may_stop_short: bool = False) -> Step:
    return Step(
        "run",
        regime.RUN.title,
        regime.RUN,
        sources={
            **take(regime_step, *FORCES),
            **take(RUNS, "cycles", "broken", "settings"),
            "target_cycles": cycles,
        },
        headline=("cycles", "broken"),
        is_decisive=False,
        may_stop_short=may_stop_short,
        rig=RigWork(
            clause="Б.1",
            regime_step=regime_step,
            cycles=cycles,
            settings=regime.Forces,
            drives=(Drive("load", _("By load"), SETTINGS),),
            demands=(Demand(Quantity.COUNTER, BASE_CYCLES),),
            card=FORCES,
            fracture_kinds={
                "fracture": _("Fracture"),
                "loss_of_capacity": _("Loss of bearing capacity"),
            },
        ),
    )


def _life(purpose: str, strength_step: str, **limit: str) -> tuple[Step, Step]:
    return (
        Step(
            "premises",
            premises.METHOD.title,
            premises.METHOD,
            per_specimen=False,
            sources={
                **dict.fromkeys(("limit_kn", "limit_mpa"), Fixed(None)),
                **take(strength_step, **limit),
                **take(RECORDINGS, recorded_quantities="quantities"),
            },
            headline=("loading", "quantity"),
        ),
        Step(
            "life",
            service_life.METHOD.title,
            service_life.METHOD,
            per_specimen=False,
            sources={
                "purpose": Fixed(purpose),
                **take(DRAWING, "assigned_life_years", "wagon", "design_speed_km_per_h"),
                **take(DRAWING, "suspension_deflection_mm"),
                **take("premises", "loading", "quantity", "endurance_limit"),
                **take(strength_step, "slope_m"),
                **take(RECORDINGS, "counted"),
            },
            omits=service_life.not_asked,
            suggest=service_life.suggest,
            headline=("life_years", "life_km", "safety_factor"),
        ),
    )


FATIGUE = periodic(
    "fatigue",
    _("Periodic: fatigue resistance and service life"),
    blind("5.3.9", curve.MIN_BEAMS, is_minimum=True, spans_batches=True),
    Step(
        "level",
        regime.LEVEL.title,
        regime.LEVEL,
        sources=RATING,
        hints=take(SPECIMEN, "place"),
        suggest=regime.suggest,
        headline=FORCES,
        is_decisive=False,
    ),
    _run("level", Fixed(BASE_CYCLES), may_stop_short=True),
    Step(
        "curve",
        _("Fatigue curve"),
        curve.METHOD,
        per_specimen=False,
        sources={
            "beams": Each(
                "run", OUTCOME | take("level", amplitude_kn="load_amplitude_kn"), needs="cycles"
            )
        },
        suggest=lambda known: {"basis": "regression"},
        headline=("endurance_limit_kn", "slope_m"),
    ),
    *_life("actual", "curve", limit_kn="endurance_limit_kn"),
    documents=(PROTOCOL, REPORT),
    interval_months=FIVE_YEARS,
    recorded_under=Row,
)
TYPE_FATIGUE = as_type_test(FATIGUE, _("Type test: fatigue resistance and service life"), "5.4.3")
CYCLES = periodic(
    "cycles",
    _("Periodic: cycles to failure"),
    blind("5.3.7", required_cycles.BEAMS, retest_size=lambda first: first, spans_batches=True),
    Step(
        "regime",
        regime.REGIME.title,
        regime.REGIME,
        per_specimen=False,
        sources={
            **RATING,
            **take(BASIS, basis_protocol="protocol", basis_slope_m="slope_m"),
            **take(BASIS, basis_limit_kn="endurance_limit_kn"),
        },
        omits=lambda known: regime.ENTERED if "basis_protocol" in known else (),
        suggest=regime.suggest,
        headline=(*FORCES, "required_cycles"),
    ),
    _run("regime", From("regime", "target_cycles")),
    Step(
        "cycles_outcome",
        _("Result: cycles to failure"),
        required_cycles.METHOD,
        per_specimen=False,
        sources={
            **take("regime", "endurance_limit_kn", "slope_m"),
            **take("regime", test_amplitude_kn="load_amplitude_kn"),
            **take(CAMPAIGN, "retest_size"),
            "results": Each("run", OUTCOME, sample=1),
            "retest": Each("run", OUTCOME, sample=2),
        },
        headline=("required_cycles",),
    ),
    interval_months=12,
    basis=((FATIGUE.key, TYPE_FATIGUE.key), "curve"),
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
            per_specimen=False,
            sources=take(DRAWING, tensile_strength_mpa="min_tensile_mpa"),
            suggest=lambda known: {"slope_rule": "recommended"},
            headline=("endurance_limit_mpa", "slope_m"),
        ),
        *_life("design", "estimate", limit_mpa="endurance_limit_mpa"),
    ),
    documents=(REPORT,),
    releases_batch=False,
    condemns_batch=False,
    recorded_under=Row,
)
