"""Table 6 as plans: delivery and type inspection, and the qualification of 8.1."""

from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    CAMPAIGN,
    DRAWING,
    SPECIMEN,
    BatchDetails,
    Computed,
    Counts,
    Document,
    Each,
    Every,
    Facts,
    Fixed,
    Form,
    From,
    If,
    Known,
    Need,
    Programme,
    Qualify,
    Quantity,
    ReleaseBatch,
    Sample,
    Scope,
    Sheet,
    Step,
    Suggest,
    _,
    fields_of,
    take,
)
from calculations.standards.tbt2211 import axial, batch, inspected_spring, specification
from calculations.standards.tbt2211 import material_steps as material
from calculations.standards.tbt2211.drawing import Geometry
from calculations.standards.tbt2211.fatigue_outcome import SPRINGS
from calculations.standards.tbt2211.fatigue_steps import FATIGUE
from calculations.standards.tbt2211.inspected_spring import (
    BOWING,
    CONTACT_LINES,
    DIAMETERS,
    LATERAL_FORCES,
    TEST_HEIGHTS,
)
from calculations.standards.tbt2211.sampling import sample_size

HEIGHTS = ("height_mm", *TEST_HEIGHTS, "loaded_height_mm", "solid_height_mm")
SIZES = (
    *(*DIAMETERS, *CONTACT_LINES, "envelope_outer_mm", "envelope_inner_mm"),
    *("upper_end_mm", "lower_end_mm", "upper_tilt_mm", "lower_tilt_mm"),
)
PRESS = Need(
    "precise_press",
    _("Press"),
    Quantity.FORCE,
    "7.2.1",
    ("lower_load_n", "upper_load_n"),
    max_error_percent=Decimal("0.5"),
    scale=Decimal("0.001"),
    serves=(*HEIGHTS, *LATERAL_FORCES, "force_n"),
    also_reads=(*LATERAL_FORCES, "force_n", "steps.load_n"),
)
HEIGHT_GAUGE = Need("height_gauge", _("Height measured with"), Quantity.LENGTH, "7.2.1", HEIGHTS)
CURVE_GAUGE = replace(HEIGHT_GAUGE, also_reads=("free_height_mm",))


def _is_inspected(facts: Facts) -> bool:
    """Return whether the spring is inspected. Those of a retest only go through fatigue."""
    return bool(facts[SPECIMEN]["sample"] == 1)


def _springs(*, is_type: bool, inspects_each: bool = False) -> tuple[Step, ...]:
    outcome = take(SPECIMEN, "serial") | take("springs", "verdict", *BOWING)
    return (
        Step(
            "springs",
            _("Springs"),
            inspected_spring.METHOD,
            sources={
                **take(DRAWING, *fields_of(Geometry)),
                "is_type_inspection": Fixed(is_type),
                "is_drawing_checked": Fixed(True),
            },
            entry=Sheet(
                instruments=(
                    PRESS,
                    HEIGHT_GAUGE,
                    Need("caliper", _("Sizes measured with"), Quantity.LENGTH, "7.5", SIZES),
                ),
                omits=inspected_spring.not_applicable,
            ),
            when=If(_is_inspected),
            counts=Counts.IN_SUMMARY,
            headline=("height_mm", "stiffness_n_per_mm", "lateral_stiffness_n_per_mm"),
        ),
        Step(
            "curve",
            _("Axial curve"),
            axial.CURVE,
            sources=take(DRAWING, *fields_of(axial.Nominal), "nominal_curve"),
            entry=Form(instruments=(PRESS, CURVE_GAUGE), prefill=Suggest(axial.suggest_steps)),
            when=If(
                lambda facts: _is_inspected(facts) and facts[DRAWING]["stiffness_method"] == "curve"
            ),
            counts=Counts.IN_SUMMARY,
            headline=("deviation_percent",),
        ),
        Step(
            "batch",
            _("Result for the springs"),
            batch.METHOD,
            scope=Scope.CAMPAIGN,
            sources={
                **take(CAMPAIGN, "batch_size", "sample_size"),
                **take(DRAWING, "stiffness_method", "max_bowing_force_n", "max_bowing_angle_deg"),
                **take(DRAWING, "active_coils", "tolerance_percent", "few_coils_tolerance"),
                "inspects_each": Fixed(inspects_each),
                **(take(CAMPAIGN, whole_springs="sample_size") if inspects_each else {}),
                "springs": Each("springs", outcome | {"curve_verdict": From("curve", "verdict")}),
            },
            entry=Computed(),
            headline=("fit_springs",),
        ),
    )


def _size(known: Known, own: str = "sample_springs") -> int | None:
    wanted = known.get(own) or sample_size(known["batch_size"])
    return wanted and min(wanted, known["batch_size"])


def _type_size(known: Known, own: str = "sample_springs") -> int | None:
    return (size := _size(known, own)) and max(size, SPRINGS)


SURFACE_QUALITY = (material.ROUGHNESS, material.MAGNETIC, material.PROCESS)
ONCE_A_HEAT = (
    material.ULTRASONICS,
    replace(material.CHEMISTRY, scope=Scope.HEAT, when=If(material.of_class("A"))),
    material.MILL_CHEMISTRY,
    *(
        replace(step, scope=Scope.HEAT)
        for step in (material.DECARBURISATION, material.GRAIN, material.SURFACE_HARDNESS)
    ),
)
PROTOCOL = Document("protocol", _("Inspection protocol"), "protocol")

DELIVERY = Programme(
    key="delivery",
    title=_("Delivery inspection"),
    sample=Sample("8.2", _size, is_random=True),
    steps=(material.CONDITIONS, *_springs(is_type=False), *SURFACE_QUALITY, *ONCE_A_HEAT),
    documents=(PROTOCOL,),
    requires=(BatchDetails(("made_on",)),),
    version=2,
)
DELIVERY_OF_EACH = replace(
    DELIVERY,
    key="delivery_of_each",
    title=_("Delivery inspection of every spring"),
    sample=Sample("8.4", lambda known: known["batch_size"], is_random=True),
    steps=(
        material.CONDITIONS,
        *_springs(is_type=False, inspects_each=True),
        *SURFACE_QUALITY,
        *ONCE_A_HEAT,
    ),
)
TYPE = Programme(
    key="type",
    title=_("Type inspection"),
    sample=Sample(
        "8.2", _type_size, is_random=True, least_agreed=SPRINGS, retest_size=lambda first: SPRINGS
    ),
    steps=(
        *(material.CONDITIONS, *_springs(is_type=True), *FATIGUE, *SURFACE_QUALITY),
        *(material.PROTECTION, material.ULTRASONICS, material.INCLUSIONS, material.CHEMISTRY),
        *(material.DECARBURISATION, material.GRAIN, material.SURFACE_HARDNESS),
        *(material.CORE_HARDNESS, material.TENSILE, material.IMPACT, material.RESIDUAL_STRESS),
        *(material.CREEP, material.AFTER_CREEP),
    ),
    documents=(PROTOCOL,),
    requires=(BatchDetails(("made_on",)),),
    due=Every(),
    version=2,
)
QUALIFYING_SIGNERS = ("technician", "manager", "head")
QUALIFICATION = replace(
    TYPE,
    key="qualification",
    title=_("Product qualification"),
    sample=replace(
        TYPE.sample, clause="8.1", size=lambda known: known.get("qualification_springs")
    ),
    steps=(
        Step(
            "specification",
            _("Technical requirements"),
            specification.METHOD,
            scope=Scope.CAMPAIGN,
            headline=("approval",),
        ),
        *TYPE.steps,
    ),
    documents=(
        replace(PROTOCOL, signers=QUALIFYING_SIGNERS),
        Document(
            "certificate",
            _("Qualification certificate"),
            "certificate",
            QUALIFYING_SIGNERS,
            needs_pass=True,
        ),
    ),
    on_pass=(ReleaseBatch(), Qualify(idle_months=12)),
    due=None,
)
