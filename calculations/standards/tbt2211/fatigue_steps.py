"""Annex C as steps: two springs of the sample go through the stages in order."""

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    PHOTOS,
    RUNS,
    SPECIMEN,
    Computed,
    Counts,
    Demand,
    Drive,
    Each,
    Facts,
    Fixed,
    Form,
    From,
    If,
    Need,
    Quantity,
    RigRun,
    Scope,
    Setting,
    Step,
    _,
    fields_of,
    take,
)
from calculations.standards.tbt2211 import fatigue_outcome, fatigue_regime
from calculations.standards.tbt2211.fatigue_regime import RIG_ERROR_PERCENT, STAGES

STATIC_LOAD = Setting("static_load_kn", Quantity.STATIC_LOAD, RIG_ERROR_PERCENT, adds_up=True)
LOAD_AMPLITUDE = Setting(
    "load_amplitude_kn", Quantity.LOAD_AMPLITUDE, RIG_ERROR_PERCENT, adds_up=True
)
LATERAL_AMPLITUDE = Setting("lateral_amplitude_mm", Quantity.LATERAL_AMPLITUDE, RIG_ERROR_PERCENT)
REGIME_TITLES = {
    "axial": _("Axial regime"),
    "large": _("Lateral regime, large offset"),
    "small": _("Lateral regime, small offset"),
}


def is_fatigued(facts: Facts) -> bool:
    """Return whether the spring goes through fatigue: the first two of the random draw do."""
    return bool(facts[SPECIMEN]["place"] <= fatigue_outcome.SPRINGS)


def _has_stage(facts: Facts, key: str) -> bool:
    return key == "axial" or facts[DRAWING]["spring_class"] == "A"


def _regime(key: str) -> Step:
    return Step(
        f"{key}_regime",
        REGIME_TITLES[key],
        fatigue_regime.REGIME,
        scope=Scope.CAMPAIGN,
        sources={**take(DRAWING, *fields_of(fatigue_regime.Regime)), "stage": Fixed(key)},
        entry=Computed(),
        when=If(lambda facts: _has_stage(facts, key)),
        headline=("static_load_kn", "load_amplitude_kn", "lateral_amplitude_mm", "required_cycles"),
    )


def _stage(key: str) -> Step:
    stage, regime, earlier = STAGES[key], f"{key}_regime", list(STAGES)[: list(STAGES).index(key)]
    swing = LOAD_AMPLITUDE if key == "axial" else LATERAL_AMPLITUDE
    label = _("By load") if key == "axial" else _("By offset")

    def applies(facts: Facts) -> bool:
        is_broken = any(facts.get(before, {}).get("broken") for before in earlier)
        return is_fatigued(facts) and _has_stage(facts, key) and not is_broken

    return Step(
        key,
        stage.label,
        fatigue_regime.RUN,
        sources={
            "stage": Fixed(key),
            **take(
                regime,
                "static_load_kn",
                "load_amplitude_kn",
                "lateral_amplitude_mm",
                "required_cycles",
            ),
            **take(RUNS, "cycles", "broken", "lowest_frequency_hz", "highest_frequency_hz"),
            **take(RUNS, "longest_unlogged_s", "settings", "observations"),
        },
        after=("before_fatigue", *earlier),
        entry=RigRun(
            clause="C.1",
            regime_step=regime,
            cycles=From(regime, "required_cycles"),
            settings=fatigue_regime.Loading,
            drives=(Drive(key, label, (STATIC_LOAD, swing)),),
            demands=(Demand(Quantity.COUNTER, stage.cycles or 3_000_000),),
            card=(STATIC_LOAD.name, swing.name),
            frequency_hz=stage.frequency_hz,
            observations=fatigue_regime.Pads,
        ),
        when=If(applies),
        counts=Counts.IN_SUMMARY,
        headline=("cycles", "pad_replacements"),
    )


def _gauge(reading: str) -> tuple[Need]:
    return (Need("height_gauge", _("Height measured with"), Quantity.LENGTH, "C.4", (reading,)),)


TESTED = take(SPECIMEN, "serial") | take(
    "after_fatigue", "height_before_mm", "height_after_mm", cracked="cracks"
)

FATIGUE = (
    *map(_regime, STAGES),
    Step(
        "before_fatigue",
        _("Before fatigue"),
        fatigue_outcome.BEFORE,
        sources=take(DRAWING, "spring_class", "has_pads", "free_height_mm"),
        entry=Form(instruments=_gauge("height_before_mm"), omits=fatigue_outcome.not_asked_before),
        when=If(is_fatigued),
        headline=("height_before_mm",),
    ),
    *map(_stage, STAGES),
    Step(
        "after_fatigue",
        _("After fatigue"),
        fatigue_outcome.AFTER,
        sources={
            **take(DRAWING, "has_pads", "max_set_mm"),
            **take("before_fatigue", "height_before_mm"),
            "broken_axially": From("axial", "broken"),
            "broken_at_large_offset": From("large", "broken"),
            "broken_at_small_offset": From("small", "broken"),
        },
        entry=Form(
            instruments=_gauge("height_after_mm"),
            omits=lambda known: () if known["has_pads"] else ("pads_sound",),
            files=PHOTOS,
        ),
        when=If(is_fatigued),
        counts=Counts.IN_SUMMARY,
        headline=("set_mm",),
    ),
    Step(
        "fatigue",
        _("Result of the fatigue test"),
        fatigue_outcome.BATCH,
        scope=Scope.CAMPAIGN,
        sources={
            **take(DRAWING, "max_set_mm"),
            **take(CAMPAIGN, "retest_size"),
            "first": Each("after_fatigue", TESTED, sample=1),
            "retest": Each("after_fatigue", TESTED, sample=2),
        },
        entry=Computed(),
    ),
)
