"""The maker's acceptance inspection (6.2) and the buyer's incoming inspection (6.4)."""

from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    SPECIMEN,
    BatchDetails,
    Computed,
    Count,
    Counts,
    Document,
    Each,
    Fixed,
    Form,
    Need,
    Programme,
    Quantity,
    Sample,
    Scope,
    Sheet,
    Source,
    Step,
    Suggest,
    _,
    fields_of,
    take,
)
from calculations.standards.stb1274 import (
    batch,
    every_spring,
    sampled_spring,
    sampling,
    spring_limits,
)
from calculations.standards.stb1274.batch import LEAF_COUNTS
from calculations.standards.stb1274.drawing import Requirements

GAPS = ("short_gap_mm", "long_gap_mm", "end_gap_mm", "long_leaf_gap_mm")
SIZES = (
    *("camber_mm", "hole_mm", "hole_offset_mm", "leaf_length_mm", "leaf_end_mm", "eye_axis_mm"),
    *("eye_horizontal_mm", "eye_vertical_mm", "shift_mm", "end_width_mm", "clip_offset_mm"),
    *("clip_gap_mm", "clearance_mm", "set_mm", "measured_arc_mm"),
    *("drawn_length_mm", "loaded_clearance_mm", "control_scragging_mm"),
)
LOADS = ("control_scragging_dan", *sampled_spring.LOADS)

EVERY_SPRING = Step(
    "every_spring",
    _("Every spring"),
    every_spring.METHOD,
    scope=Scope.CAMPAIGN,
    sources=take(CAMPAIGN, "batch_size"),
    entry=Form(prefill=Suggest(every_spring.suggest), removes="removed"),
    headline=("examined", "removed"),
)

SAMPLE = Step(
    "sample",
    _("Sample"),
    sampled_spring.METHOD,
    sources={**take(DRAWING, *fields_of(Requirements)), "is_looked_at": Fixed(False)},
    entry=Sheet(
        instruments=(
            Need("caliper", _("Sizes measured with"), Quantity.LENGTH, "7.2", SIZES),
            Need("feeler", _("Gaps measured with"), Quantity.LENGTH, "7.4", GAPS),
            Need(
                "hardness_tester",
                _("Hardness tester"),
                Quantity.HARDNESS,
                "7.8",
                ("lowest_hb", "highest_hb"),
            ),
            Need(
                "microscope",
                _("Decarburisation measured with"),
                Quantity.LENGTH,
                "7.10",
                ("decarburisation_mm",),
            ),
            Need(
                "press",
                _("Press"),
                Quantity.FORCE,
                "7.9",
                ("control_load_dan", *LOADS),
                scale=Decimal("0.01"),
                serves=("set_mm", "measured_arc_mm", "measured_stiffness", *LOADS),
            ),
        ),
        omits=spring_limits.not_applicable,
    ),
    counts=Counts.IN_SUMMARY,
    headline=("measured_arc_mm", "found_stiffness_dan_per_cm", "size_group"),
)

COUNTED: dict[str, Source] = {
    **take(CAMPAIGN, "batch_size", "sample_size", "retest_size"),
    "leaves_per_spring": Count(DRAWING, "leaves"),
    "springs": Each(
        "sample", take(SPECIMEN, "serial", "sample") | take("sample", "verdict", *LEAF_COUNTS)
    ),
}

BATCH = Step(
    "batch",
    _("Result for the batch"),
    batch.METHOD,
    scope=Scope.CAMPAIGN,
    sources={**COUNTED, **take(DRAWING, *LEAF_COUNTS), **take("every_spring", "removed")},
    entry=Computed(),
    headline=("fit_springs",),
)

PROTOCOL = Document("protocol", _("Inspection protocol"), "inspection")

ACCEPTANCE = Programme(
    key="acceptance",
    title=_("Acceptance inspection"),
    sample=Sample(
        "6.2.2",
        lambda known: min(known["sample_springs"], known["batch_size"]),
        is_random=True,
        retest_size=lambda first: batch.RETEST_FACTOR * first,
    ),
    steps=(EVERY_SPRING, SAMPLE, BATCH),
    documents=(
        PROTOCOL,
        Document("shipping", _("Shipping document"), "shipping", ("manager",), is_for_release=True),
    ),
    requires=(BatchDetails(("made_on", "maker_location")),),
    version=2,
)

INCOMING = Programme(
    key="incoming",
    title=_("Incoming inspection"),
    sample=Sample(
        "6.4",
        lambda known: sampling.sample_size(known["batch_size"]),
        is_random=True,
        retest_size=lambda first: batch.RETEST_FACTOR * first,
    ),
    steps=(
        Step(
            "sampling",
            _("Size of the sample"),
            sampling.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                **take(CAMPAIGN, "batch_size"),
                "leaves_per_spring": COUNTED["leaves_per_spring"],
            },
            entry=Computed(),
            headline=("springs", *LEAF_COUNTS),
        ),
        replace(SAMPLE, sources={**SAMPLE.sources, "is_looked_at": Fixed(True)}),
        replace(
            BATCH,
            sources={
                **COUNTED,
                **take("sampling", *LEAF_COUNTS, sample_size="springs"),
                "removed": Fixed(0),
            },
        ),
    ),
    documents=(PROTOCOL,),
    version=2,
)
