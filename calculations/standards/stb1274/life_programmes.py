"""Definitive and periodic life tests on the rig (annex В)."""

from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    PHOTOS,
    REFERENCE_TEST,
    RUNS,
    SPECIMEN,
    BatchDetails,
    Counts,
    Demand,
    Document,
    Drive,
    Each,
    EvenAfterFailure,
    Every,
    Fixed,
    Form,
    From,
    Need,
    Programme,
    Quantity,
    ReferenceTest,
    RigRun,
    Sample,
    Scope,
    Setting,
    Step,
    Suggest,
    Verdict,
    _,
    fields_of,
    take,
)
from calculations.standards.stb1274 import (
    characteristic,
    endurance,
    life,
    mounting,
    regime,
    required_life,
    spring,
    writings,
)

PRESS_ERROR_PERCENT = 1
LIVES = ("minimum_life_cycles", "life50_cycles")
REFERENCE_AMPLITUDE = required_life.AMPLITUDE.name

MOUNTING = Step(
    "mounting",
    _("Mounting"),
    mounting.METHOD,
    scope=Scope.CAMPAIGN,
    sources=take(DRAWING, nominal_torque_dan_m="torque_dan_m"),
    entry=Form(
        instruments=(Need("wrench", _("Torque wrench"), Quantity.TORQUE, "7.6", ("torque_dan_m",)),)
    ),
    headline=("torque_dan_m",),
)

FREE = Step(
    "free",
    _("Characteristic, free"),
    characteristic.METHOD,
    scope=Scope.CAMPAIGN,
    sources=take(DRAWING, "static_load_dan"),
    entry=Form(
        instruments=(
            Need(
                "press",
                _("Press"),
                Quantity.FORCE,
                "В.2.2.2",
                ("load_dan",),
                PRESS_ERROR_PERCENT,
                Decimal("0.01"),
            ),
            Need(
                "height_gauge",
                _("Deflection measured with"),
                Quantity.LENGTH,
                "В.2.2.2",
                ("deflection_mm",),
                PRESS_ERROR_PERCENT,
            ),
        ),
        prefill=Suggest(characteristic.suggest_steps),
    ),
    headline=("static_deflection_mm", "stiffness_dan_per_cm"),
)
CLAMPED = replace(FREE, key="clamped", title=_("Characteristic, clamped"))

REGIME = Step(
    "regime",
    _("Regime"),
    regime.METHOD,
    scope=Scope.CAMPAIGN,
    sources={
        **take(
            DRAWING, "kind", "length_mm", "front_length_mm", "leaves", *fields_of(spring.BumpStop)
        ),
        **take(DRAWING, nominal_stiffness_dan_per_cm="stiffness_dan_per_cm"),
        REFERENCE_AMPLITUDE: Fixed(None),
        **take("free", free_stiffness_dan_per_cm="stiffness_dan_per_cm"),
        **take("clamped", "static_deflection_mm", "peak_deflection_mm"),
        **take("clamped", clamped_stiffness_dan_per_cm="stiffness_dan_per_cm"),
    },
    entry=Form(prefill=Suggest(regime.suggest)),
    headline=("stress_amplitude_dan_per_cm2", "stroke_mm", "preload_deflection_mm"),
)

RIG_RUN = RigRun(
    clause="В.2.1.2",
    regime_step="regime",
    cycles=Fixed(1_000_000),
    settings=endurance.Stroke,
    drives=(
        Drive(
            "stroke",
            _("By stroke"),
            (
                Setting("stroke_mm", Quantity.STROKE, max_error=endurance.STROKE_ERROR_MM),
                Setting("preload_deflection_mm", Quantity.STATIC_DEFLECTION),
            ),
        ),
    ),
    demands=(Demand(Quantity.COUNTER, 1_000_000),),
    card=("stroke_mm", "preload_deflection_mm", "static_deflection_mm", "sag_limit_mm"),
    observations=endurance.Sag,
    due=endurance.NEXT_READING.name,
    fracture_details=endurance.Break,
)

RUN_SOURCES = {
    **take("regime", "stroke_mm", "preload_deflection_mm", "sag_limit_mm"),
    **take(RUNS, "cycles", "broken", "settings", "observations"),
}

FATIGUE = Step(
    "fatigue",
    _("Fatigue run"),
    endurance.METHOD,
    sources={**RUN_SOURCES, **dict.fromkeys(LIVES, Fixed(None))},
    entry=RIG_RUN,
    counts=Counts.IN_SUMMARY_AS_IS,
    headline=("life_cycles", "failures"),
)

DEFINITIVE = Programme(
    key="definitive",
    title=_("Definitive life test"),
    sample=Sample("В.1.6, В.1.7", lambda known: life.MIN_SPRINGS, is_minimum=True, least_agreed=2),
    steps=(
        *(MOUNTING, FREE, CLAMPED, REGIME, FATIGUE),
        Step(
            "life",
            _("Lives"),
            life.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                **take(CAMPAIGN, required_springs="sample_size"),
                **take("regime", amplitude_dan_per_cm2="stress_amplitude_dan_per_cm2"),
                "needs_reason": Fixed(True),
                "results": Each(
                    "fatigue",
                    take(SPECIMEN, "serial")
                    | take("fatigue", "mild_runs", failed="failures", cycles="life_cycles"),
                    needs="cycles",
                ),
            },
            entry=Form(prefill=Suggest(lambda known: {"fit": "regression"})),
            headline=("minimum_life_cycles", "life90_cycles", "life50_cycles"),
        ),
        Step(
            "report",
            _("Report"),
            writings.REPORT,
            scope=Scope.CAMPAIGN,
            sources=take("life", "minimum_life_cycles"),
            entry=Form(files=PHOTOS),
        ),
    ),
    documents=(
        Document("protocol", _("Test protocol"), "life_protocol"),
        Document("report", _("Test report"), "life_report"),
    ),
    requires=(BatchDetails(("made_on",)),),
    on_pass=(),
    version=2,
)

PERIODIC = Programme(
    key="periodic",
    title=_("Periodic life test"),
    sample=Sample("В.1.6, В.1.7", lambda known: 3, is_minimum=True, least_agreed=1),
    steps=(
        Step(
            "required",
            _("Required lives"),
            required_life.METHOD,
            scope=Scope.CAMPAIGN,
            sources=take(
                REFERENCE_TEST,
                "protocol",
                found_minimum_cycles=LIVES[0],
                found_life50_cycles=LIVES[1],
                found_amplitude_dan_per_cm2=life.AMPLITUDE.name,
            )
            | take(DRAWING, "kind"),
            headline=LIVES,
        ),
        *(MOUNTING, FREE, CLAMPED),
        replace(REGIME, sources={**REGIME.sources, **take("required", REFERENCE_AMPLITUDE)}),
        replace(
            FATIGUE,
            sources={**RUN_SOURCES, **take("required", *LIVES)},
            entry=replace(RIG_RUN, cycles=From("required", "life50_cycles")),
            counts=Counts.DIRECTLY,
        ),
        Step(
            "investigation",
            _("Investigation"),
            writings.INVESTIGATION,
            sources=take("fatigue", outcome="verdict"),
            entry=Form(files=PHOTOS),
            when=EvenAfterFailure(
                lambda facts: facts.get("fatigue", {}).get("verdict") == Verdict.FAIL
            ),
        ),
    ),
    documents=(Document("act", _("Test act"), "act"),),
    requires=(BatchDetails(("made_on",)), ReferenceTest(("definitive",), "life")),
    on_pass=(),
    due=Every(months=6),
    version=2,
)
