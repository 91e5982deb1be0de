"""Which beams of a batch are released, and which leave it (5.2.3–5.2.11)."""

from collections.abc import Iterator, Mapping
from typing import Any

from calculations.sdk import (
    REJECTED,
    VERDICT_LABELS,
    Breach,
    Expectation,
    Method,
    Output,
    Problem,
    Result,
    Ruling,
    Text,
    Verdict,
    Working,
    _,
    declare,
    fields_of,
    say,
)
from calculations.standards.gost34769.acceptance.heats import Chemistry, Mechanics
from calculations.standards.gost34769.acceptance.papers import DESIGN
from calculations.standards.gost34769.fields import Specimen, serial_problems

FIT, WELDED = "fit", "welded"
LABELS = {FIT: _("Fit"), WELDED: _("Fit, with welded repairs"), REJECTED: _("Rejected")}

FIT_BEAMS = Output("fit_beams", _("Beams fit for release"), "", "", "5.2", 0)
REJECTED_BEAMS = Output("rejected_beams", _("Beams rejected"), "", "", "5.2", 0)

# A failure of these is final. A failure of the others calls for the second test that is named.
FINAL_STEPS = {
    "defects": "4.3",
    "rework": "5.2.3",
    "plate_again": "5.2.4",
    "walls": "5.2.9",
    "walls_every": "5.2.9",
}
SECOND_TESTS = {"beams": "rework"} | dict.fromkeys(
    ("plate", "plate_doubled", "plate_every"), "plate_again"
)
UNDECIDED = (Verdict.INCOMPLETE, Verdict.RETEST)
TITLES = {
    "defects": _("Defects"),
    "beams": _("Every beam"),
    "rework": _("Second test"),
    "plate": _("On the surface plate"),
    "plate_doubled": _("On the plate, doubled sample"),
    "plate_every": _("On the plate, every beam"),
    "plate_again": _("Main sizes after rework"),
    "walls": _("Thickness of the walls"),
    "walls_every": _("Walls, every beam"),
}


def _verdict(step: str) -> Any:
    return declare(TITLES[step], choices=VERDICT_LABELS, default=None)


def _count(label: str, default: int | None = 0) -> Any:
    return declare(label, ge=0, le=1000, default=default)


class Inspected(Specimen):
    """A step's verdict is left out where that step does not fall on this beam."""

    serial: str = declare(_("Specimen"), max_length=60)
    heat: str = declare(_("Heat"), max_length=60)
    defects: Verdict | None = _verdict("defects")
    beams: Verdict | None = _verdict("beams")
    rework: Verdict | None = _verdict("rework")
    plate: Verdict | None = _verdict("plate")
    plate_doubled: Verdict | None = _verdict("plate_doubled")
    plate_every: Verdict | None = _verdict("plate_every")
    plate_again: Verdict | None = _verdict("plate_again")
    walls: Verdict | None = _verdict("walls")
    walls_every: Verdict | None = _verdict("walls_every")
    final_faults: int = _count(_("Faults that rework cannot mend"))
    welds: int = _count(_("Defects for welding"))
    treatments_due: int = _count(_("Least number of heat treatments"), 1)
    heat_treatments: int = _count(_("Heat treatments"))
    treatments_after_rework: int | None = _count(_("Heat treatments, after rework"), None)


class Inspection(Chemistry, Mechanics):
    beams: list[Inspected] = declare(_("Beams"), min_length=1, max_length=1000)
    design: Verdict | None = declare(DESIGN.title, choices=VERDICT_LABELS, default=None)

    def problems(self) -> Iterator[Problem]:
        yield from Chemistry.problems(self)
        yield from Mechanics.problems(self)
        yield from serial_problems(beams=self.beams)

    def expectations(self) -> Iterator[Expectation]:
        yield from Chemistry.expectations(self)
        yield from Mechanics.expectations(self)


def _findings(
    beam: Inspected, steel: Mapping[str, list[Ruling]], design: Verdict | None
) -> Iterator[tuple[Verdict, str, Text]]:
    """Yield each reason why the beam is not fit, with its clause."""
    if design == Verdict.FAIL:
        yield design, DESIGN.clause, say(DESIGN.title)
    for label, rulings in steel.items():
        own = next((ruling for ruling in rulings if ruling.subject == beam.heat), None)
        if not own or own.verdict != Verdict.PASS:
            text = say(_("{step}, heat {heat}"), step=say(label), heat=beam.heat)
            yield own.verdict if own else Verdict.INCOMPLETE, own.clause if own else "5.2.2", text
    if beam.final_faults:
        yield Verdict.FAIL, "5.2.10", say(_("Marks or stamps"))
    for step, title in TITLES.items():
        verdict = getattr(beam, step)
        if verdict == Verdict.FAIL and step in FINAL_STEPS:
            yield verdict, FINAL_STEPS[step], say(title)
        elif verdict == Verdict.FAIL and getattr(beam, SECOND_TESTS[step]) is None:
            yield Verdict.INCOMPLETE, "5.2.3", say(TITLES[SECOND_TESTS[step]])
        elif verdict in UNDECIDED or (verdict is None and step == "beams"):
            yield Verdict.INCOMPLETE, "5.2.2", say(title)
    if max(beam.heat_treatments, beam.treatments_after_rework or 0) < beam.treatments_due:
        yield Verdict.INCOMPLETE, "4.3.17", say(fields_of(Inspected)["treatments_due"].label)


def _ruling(beam: Inspected, steel: Mapping[str, list[Ruling]], design: Verdict | None) -> Ruling:
    findings = list(_findings(beam, steel, design))
    failures = [finding for finding in findings if finding[0] == Verdict.FAIL]
    if not findings:
        outcome = WELDED if beam.welds else FIT
        return Ruling(
            subject=beam.serial, outcome=outcome, label=LABELS[outcome], verdict=Verdict.PASS
        )
    verdict, clause, text = (failures or findings)[0]
    outcome = REJECTED if failures else verdict.value
    return Ruling(
        subject=beam.serial,
        description=text,
        outcome=outcome,
        label=LABELS.get(outcome, VERDICT_LABELS[verdict]),
        verdict=verdict,
        clause=clause,
    )


def decide(given: Inspection) -> Result:
    steel = {
        _("Chemical composition"): list(given.analyses()),
        _("Mechanical properties"): list(given.tests()),
    }
    working = Working(given)
    rulings = [_ruling(beam, steel, given.design) for beam in given.beams]
    verdicts = [ruling.verdict for ruling in rulings]
    fit = working.value(FIT_BEAMS, verdicts.count(Verdict.PASS))
    judged = fit + working.value(REJECTED_BEAMS, verdicts.count(Verdict.FAIL))
    working.check(
        _("Beams judged"), "5.2.2", judged, minimum=len(rulings), breach=Breach.INCOMPLETE
    )
    if judged == len(rulings):
        working.check(FIT_BEAMS.label, "5.2", fit, minimum=1)
    for step in ("plate", "walls") if fit else ():
        if not any(getattr(beam, step) for beam in given.beams):
            message = _("No beam has a result for “{step}”, so that was not checked.")
            working.warn("5.2.2", say(message, step=say(TITLES[step])))
    return working.result(rulings=rulings)


METHOD = Method(
    "gost34769.batch",
    _("Result for the batch"),
    "5.2",
    Inspection,
    decide,
    (FIT_BEAMS, REJECTED_BEAMS),
    version=2,
)
