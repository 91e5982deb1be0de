"""The programme of acceptance tests: each check of 5.2.2, and what its failure leads to."""

from collections.abc import Callable
from math import ceil

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    FAILURES,
    PHOTOS,
    SPECIMEN,
    VERDICTS,
    BatchDetails,
    Computed,
    Counts,
    Distinct,
    Document,
    Each,
    Facts,
    Form,
    From,
    If,
    Need,
    OnRequest,
    Programme,
    Quantity,
    Repeat,
    Rows,
    Sample,
    Scope,
    Sheet,
    Source,
    Step,
    Suggest,
    Verdict,
    _,
    assays,
    fields_of,
    take,
)
from calculations.standards.gost34769 import conditions
from calculations.standards.gost34769.acceptance import batch, beam, heats, measures, papers
from calculations.standards.gost34769.acceptance.batch import TITLES
from calculations.standards.gost34769.defects import adviser
from calculations.standards.gost34769.drawing import MechanicalLimits

ONE_ON_THE_PLATE_IN, ONE_FOR_WALLS_IN = 50, 25
PLATE_STEPS = ("plate", "plate_doubled", "plate_every")

DEFECT_SIZES = ("length_mm", "depth_mm", "width_mm", "pore_mm", "cut_mm", "cut_depth_mm")
PLATE = Need("plate", _("Sizes measured with"), Quantity.LENGTH, "6.4", ("found",))
WALL_GAUGE = Need("wall_gauge", _("Thickness measured with"), Quantity.LENGTH, "6.5", ("found",))

MARKING = take(CAMPAIGN, "made_on") | take(DRAWING, "assigned_life_years")
HEATS: dict[str, Source] = {"heats": Distinct(From(SPECIMEN, "heat"))}
CHEMISTRY = {**HEATS, **take(DRAWING, "chemistry")}
MECHANICS = {**HEATS, **take(DRAWING, *fields_of(MechanicalLimits))}


def _failed(facts: Facts, *steps: str) -> bool:
    return any(facts[VERDICTS].get(step) == Verdict.FAIL for step in steps)


def _drawn(
    one_in: int, after: int, up_to: int | None, if_failed: str = ""
) -> Callable[[Facts], bool]:
    """Return a condition that picks beams by their place in the draw.

    A sample is one beam in `one_in`. Skip `after` such samples, and stop at sample `up_to`.
    """

    def applies(facts: Facts) -> bool:
        size, place = ceil(facts[CAMPAIGN]["batch_size"] / one_in), facts[SPECIMEN]["place"]
        if _failed(facts, "defects"):
            return False
        # A scrapped beam cannot be measured, so those after it move up.
        place -= sum(scrapped < place for scrapped in facts[FAILURES]["defects"])
        is_in_range = place > after * size and (up_to is None or place <= up_to * size)
        return bool(is_in_range and (not if_failed or facts[FAILURES][if_failed]))

    return applies


def _measured(key: str, applies: Callable[[Facts], bool]) -> Step:
    is_wall = key.startswith("walls")
    methods = {"plate_again": measures.SIZES_AGAIN}
    return Step(
        key,
        TITLES[key],
        measures.WALLS if is_wall else methods.get(key, measures.SIZES),
        sources=take(DRAWING, limits="walls" if is_wall else "main_sizes"),
        entry=Form(
            instruments=(WALL_GAUGE if is_wall else PLATE,), prefill=Suggest(assays.suggest)
        ),
        when=If(applies, keeps_entered=True),
        counts=Counts.IN_SUMMARY,
    )


def _is_reworkable(facts: Facts) -> bool:
    return _failed(facts, "beams") and not facts["beams"].get("final_faults")


BEAM_STEPS = (
    Step(
        "defects",
        TITLES["defects"],
        adviser.METHOD,
        sources=take(DRAWING, "walls"),
        entry=Rows(
            adviser.needed_fields,
            instruments=(
                Need("caliper", _("Sizes measured with"), Quantity.LENGTH, "6.2", DEFECT_SIZES),
            ),
            files=PHOTOS,
        ),
        when=OnRequest(),
        counts=Counts.IN_SUMMARY,
        headline=("defect_count", "total_weld_cm3"),
    ),
    Step(
        "beams",
        TITLES["beams"],
        beam.METHOD,
        sources=MARKING,
        entry=Sheet(),
        when=If(lambda facts: not _failed(facts, "defects")),
        counts=Counts.IN_SUMMARY,
    ),
    Step(
        "rework",
        TITLES["rework"],
        beam.AGAIN,
        sources=MARKING | take("beams", had_legible_marks="marks_are_legible"),
        entry=Form(omits=beam.not_asked_again),
        when=If(_is_reworkable),
        counts=Counts.IN_SUMMARY,
    ),
    _measured("plate", _drawn(ONE_ON_THE_PLATE_IN, 0, 1)),
    _measured("plate_doubled", _drawn(ONE_ON_THE_PLATE_IN, 1, 3, if_failed="plate")),
    _measured("plate_every", _drawn(ONE_ON_THE_PLATE_IN, 3, None, if_failed="plate_doubled")),
    _measured(
        "plate_again", lambda facts: _failed(facts, *PLATE_STEPS) and not _failed(facts, "defects")
    ),
    _measured("walls", _drawn(ONE_FOR_WALLS_IN, 0, 1)),
    _measured("walls_every", _drawn(ONE_FOR_WALLS_IN, 1, None, if_failed="walls")),
)
OUTCOME = {
    **take(SPECIMEN, "serial", "heat"),
    **take(VERDICTS, *TITLES),
    **take("defects", "welds", "treatments_due"),
    **take("beams", "final_faults", "heat_treatments"),
    **take("rework", treatments_after_rework="heat_treatments"),
}
TENSILE = ("yield_mpa", "tensile_mpa")
TOUGHNESS = heats.TOUGHNESS

ACCEPTANCE = Programme(
    key="acceptance",
    title=_("Acceptance tests of a batch"),
    sample=Sample("5.2.2", lambda known: known["batch_size"], is_random=True),
    steps=(
        conditions.IN_ROOM,
        Step("design", papers.DESIGN.title, papers.DESIGN, scope=Scope.CAMPAIGN),
        Step(
            "chemistry",
            heats.CHEMISTRY.title,
            heats.CHEMISTRY,
            scope=Scope.CAMPAIGN,
            sources=CHEMISTRY,
            entry=Form(
                instruments=(
                    Need("analyser", _("Analysed with"), Quantity.MASS_FRACTION, "6.8", ("found",)),
                ),
                prefill=Suggest(heats.suggest_elements),
            ),
            counts=Counts.IN_SUMMARY,
        ),
        Step("treatment", papers.TREATMENT.title, papers.TREATMENT, scope=Scope.CAMPAIGN),
        Step(
            "mechanics",
            heats.MECHANICS.title,
            heats.MECHANICS,
            scope=Scope.CAMPAIGN,
            sources=MECHANICS,
            entry=Form(
                instruments=(
                    Need("tensile", _("Testing machine"), Quantity.STRESS, "6.9", TENSILE),
                    Need(
                        "impact",
                        _("Impact tester"),
                        Quantity.IMPACT_TOUGHNESS,
                        "6.10",
                        heats.TOUGHNESS,
                    ),
                ),
                prefill=Suggest(heats.suggest_properties),
            ),
            counts=Counts.IN_SUMMARY,
        ),
        *BEAM_STEPS,
        Step(
            "batch",
            batch.METHOD.title,
            batch.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                **CHEMISTRY,
                **MECHANICS,
                **take("chemistry", "elements"),
                **take("mechanics", "properties"),
                **take(VERDICTS, "design"),
                "beams": Each(SPECIMEN, OUTCOME),
            },
            entry=Computed(),
            headline=("fit_beams", "rejected_beams"),
        ),
        Step(
            "passport",
            papers.PASSPORT.title,
            papers.PASSPORT,
            scope=Scope.CAMPAIGN,
            sources=take(CAMPAIGN, "made_on"),
            entry=Form(prefill=Repeat()),
            headline=("certificate",),
        ),
    ),
    documents=(
        Document("protocol", _("Protocol of acceptance tests"), "acceptance"),
        Document("records", _("Records of heat treatment and repairs"), "records", needs_pass=True),
        Document("passport", _("Passport"), "passport", ("manager",), is_for_release=True),
    ),
    requires=(BatchDetails(("made_on",)),),
    version=2,
)
