"""Periodic and certification tests: two springs, on the control base (9.4)."""

from dataclasses import replace

from calculations.core.programmes import Document, Programme, Sample, Step
from calculations.core.sources import take
from calculations.core.text import _
from calculations.standards.gost32208 import durability
from calculations.standards.gost32208.steps import (
    BATCH_NEEDS,
    CONDITIONS,
    REGIME,
    RIG_WORK,
    RUN_SOURCES,
    SIZES,
    TARRING,
)

FATIGUE = Step(
    "fatigue",
    _("Fatigue run"),
    durability.METHOD,
    sources=take("regime", *durability.ERRORS_PERCENT) | RUN_SOURCES,
    headline=("cycles",),
    rig=RIG_WORK,
)

PROTOCOL = Document("protocol", _("Test protocol"), "control_protocol")

PERIODIC = Programme(
    key="periodic",
    takes_products_interval=True,
    title=_("Periodic test"),
    sample=Sample("9.4", lambda known: 2),
    steps=(CONDITIONS, SIZES, TARRING, REGIME, FATIGUE),
    documents=(PROTOCOL,),
    batch_needs=BATCH_NEEDS,
)

CERTIFICATION = replace(
    PERIODIC,
    key="certification",
    takes_products_interval=False,
    title=_("Certification test"),
    documents=(replace(PROTOCOL, signers=("technician", "manager", "head")),),
)
