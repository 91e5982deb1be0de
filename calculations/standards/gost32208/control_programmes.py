"""Periodic and certification tests: two springs, on the control base (9.4)."""

from dataclasses import replace

from calculations.sdk import BatchDetails, Document, Every, Programme, Sample, Step, _, take
from calculations.standards.gost32208 import durability
from calculations.standards.gost32208.steps import (
    BATCH_NEEDS,
    CONDITIONS,
    REGIME,
    RIG_RUN,
    RUN_SOURCES,
    SIZES,
    TARRING,
)

FATIGUE = Step(
    "fatigue",
    _("Fatigue run"),
    durability.METHOD,
    sources=take("regime", *durability.ERRORS_PERCENT) | RUN_SOURCES,
    entry=RIG_RUN,
    headline=("cycles",),
)

PROTOCOL = Document("protocol", _("Test protocol"), "control_protocol")

PERIODIC = Programme(
    key="periodic",
    title=_("Periodic test"),
    sample=Sample("9.4", lambda known: 2),
    steps=(CONDITIONS, SIZES, TARRING, REGIME, FATIGUE),
    documents=(PROTOCOL,),
    requires=(BatchDetails(BATCH_NEEDS),),
    due=Every(),
    version=2,
)

CERTIFICATION = replace(
    PERIODIC,
    key="certification",
    title=_("Certification test"),
    documents=(replace(PROTOCOL, signers=("technician", "manager", "head")),),
    due=None,
)
