"""The periodic and type tests that need no fatigue rig (5.3 and 5.4)."""

from dataclasses import replace
from typing import Any

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    FAILURES,
    PHOTOS,
    SPECIMEN,
    Computed,
    Counts,
    Document,
    Each,
    Every,
    Facts,
    First,
    Fixed,
    Form,
    If,
    Method,
    Need,
    Programme,
    Quantity,
    RejectBatch,
    Sample,
    Scope,
    Step,
    Suggest,
    SuspendProduct,
    _,
    assays,
    fields_of,
    take,
)
from calculations.standards.gost34769.acceptance import measures
from calculations.standards.gost34769.acceptance.batch import FIT, WELDED
from calculations.standards.gost34769.acceptance.programme import PLATE
from calculations.standards.gost34769.conditions import IN_ROOM, ON_SUPPORTS
from calculations.standards.gost34769.drawing import MassLimits, Rating
from calculations.standards.gost34769.periodic import destructive, retest

HALF_A_YEAR, FIVE_YEARS = 6, 60
LEAST_REPAIRED_BEAMS = 3
PROTOCOL = Document("protocol", _("Test protocol"), "periodic")


def blind(clause: str, size: int = 1, **options: Any) -> Sample:
    options.setdefault("pool", (FIT, WELDED))
    return Sample(clause, lambda known: size, is_random=True, **options)


def periodic(key: str, title: str, sample: Sample, *steps: Step, **options: Any) -> Programme:
    usual = Programme(
        key,
        title,
        sample,
        steps,
        (PROTOCOL,),
        on_pass=(),
        on_fail=(SuspendProduct(),),
        due=Every(months=HALF_A_YEAR),
        version=2,
    )
    return replace(usual, **options)


def as_type_test(programme: Programme, title: str, clause: str, *steps: Step) -> Programme:
    """Return the type test (5.4). It draws from the pilot batch, and can reject only that."""
    return replace(
        programme,
        key=f"type_{programme.key}",
        title=title,
        sample=replace(programme.sample, clause=clause, spans_batches=False),
        steps=steps or programme.steps,
        on_fail=(RejectBatch(),),
        due=None,
    )


def _doubled(clause: str, **options: Any) -> Sample:
    return blind(clause, retest_size=lambda first: retest.DOUBLED * first, **options)


def _is_first(facts: Facts) -> bool:
    return bool(facts[SPECIMEN]["sample"] == 1)


def _until_passed(step: Step) -> Step:
    """Make the doubled sample repeat this step only if the first beam failed it."""
    return replace(
        step,
        when=If(
            lambda facts: _is_first(facts) or bool(facts[FAILURES][step.key]), keeps_entered=True
        ),
    )


def _outcome(key: str, title: str, clause: str, repeated_as: str = "") -> Step:
    def tested(step: str, sample: int) -> Each:
        return Each(step, take(SPECIMEN, "serial") | take(step, "verdict"), sample=sample)

    sources = {"first": tested(key, 1), "second": tested(repeated_as or key, 2)}
    return Step(
        f"{key}_outcome",
        title,
        retest.METHOD,
        scope=Scope.CAMPAIGN,
        sources={**sources, **take(CAMPAIGN, "retest_size"), "clause": Fixed(clause)},
        entry=Computed(),
    )


def _on_a_beam(key: str, method: Method[Any], **options: Any) -> Step:
    return Step(key, method.title, method, counts=Counts.IN_SUMMARY, **options)


LOAD = _on_a_beam(
    "load",
    destructive.LOAD,
    sources=take(DRAWING, *fields_of(Rating)),
    entry=Form(
        instruments=(Need("beam_press", _("Press"), Quantity.FORCE, "6.16", ("load_kn",)),),
        files=PHOTOS,
        destroys=True,
    ),
    headline=("load_kn",),
)
SECTIONS = _on_a_beam(
    "sections", destructive.SECTIONS, after=("load",), entry=Form(files=PHOTOS, destroys=True)
)
MICROSTRUCTURE = _on_a_beam(
    "microstructure",
    destructive.MICROSTRUCTURE,
    sources=take(DRAWING, "min_grain_size"),
    after=("load",),
    entry=Form(files=PHOTOS, destroys=True),
)
LOAD_TITLE, STRENGTH_TITLE = _("Result: static load"), _("Result: static strength")
STATIC_LOAD = periodic(
    "load",
    _("Periodic: static load, inner defects and microstructure"),
    _doubled("5.3.2"),
    ON_SUPPORTS,
    *map(_until_passed, (LOAD, SECTIONS, MICROSTRUCTURE)),
    _outcome("load", LOAD_TITLE, "5.3.2"),
    _outcome("sections", _("Result: inner defects"), "5.3.4"),
    _outcome("microstructure", _("Result: microstructure"), "5.3.5"),
    on_fail=(RejectBatch(), SuspendProduct()),
)
MASS = periodic(
    "mass",
    _("Periodic: mass and sizes"),
    _doubled("5.3.3"),
    IN_ROOM,
    _on_a_beam(
        "mass",
        measures.MASS,
        sources=take(DRAWING, *fields_of(MassLimits), limits="other_sizes"),
        entry=Form(
            instruments=(
                Need("scales", _("Weighed on"), Quantity.MASS, "6.7", ("mass_kg",)),
                PLATE,
            ),
            prefill=Suggest(assays.suggest),
        ),
        headline=("mass_kg",),
    ),
    _outcome("mass", _("Result: mass and sizes"), "5.3.3"),
)
WELDS = periodic(
    "welds",
    _("Periodic: welded repairs"),
    blind("5.3.6", pool=(WELDED,), least_pool=LEAST_REPAIRED_BEAMS, spans_batches=True),
    IN_ROOM,
    Step(
        "welds",
        destructive.WELDS.title,
        destructive.WELDS,
        entry=Form(
            instruments=(
                Need("microscope", _("Microscope"), Quantity.LENGTH, "6.3", ("pore_mm",)),
            ),
            files=PHOTOS,
            destroys=True,
        ),
    ),
)
STRESSES = _on_a_beam(
    "strength",
    measures.STRESSES,
    sources={**take(DRAWING, limits="stress_points"), "first_figures": Fixed([])},
    entry=Form(
        instruments=(
            Need("strain_gauges", _("Stress measured with"), Quantity.STRESS, "6.15", ("found",)),
        ),
        prefill=Suggest(measures.suggest_points),
    ),
    when=If(_is_first),
)
STRESSES_AGAIN = replace(
    STRESSES,
    key="strength_again",
    title=_("Static strength, at the failed points"),
    sources={**STRESSES.sources, "first_figures": First("strength", "figures")},
    when=If(lambda facts: not _is_first(facts)),
)
STRENGTH = periodic(
    "strength",
    _("Periodic: static strength"),
    _doubled("5.3.8", spans_batches=True),
    IN_ROOM,
    STRESSES,
    STRESSES_AGAIN,
    _outcome("strength", STRENGTH_TITLE, "5.3.8", STRESSES_AGAIN.key),
    due=Every(months=FIVE_YEARS),
)
TYPE_LOAD = as_type_test(
    STATIC_LOAD,
    _("Type test: static load"),
    "5.4.4",
    ON_SUPPORTS,
    LOAD,
    _outcome("load", LOAD_TITLE, "5.4.4"),
)
TYPE_STRENGTH = as_type_test(
    STRENGTH,
    _("Type test: static strength"),
    "5.4.2",
    IN_ROOM,
    STRESSES,
    STRESSES_AGAIN,
    _outcome("strength", STRENGTH_TITLE, "5.4.2", STRESSES_AGAIN.key),
)
