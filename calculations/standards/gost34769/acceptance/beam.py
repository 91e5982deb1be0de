"""The checks that fall on every beam (5.2.2), and their repetition after rework."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from calculations.sdk import Breach, Input, Limit, Method, Output, Result, Working, _, declare
from calculations.standards.gost34769.drawing import assigned_life

FINAL = Output("final_faults", _("Faults that rework cannot mend"), "", "", "5.2.10", 0)
# An illegible mark may be built up by welding. Other faults of marks and stamps are final.
BEYOND_REWORK = ("made_year", "end_year", "is_stamped", "has_inspector_stamp")


def _seen(label: str, hint: str = "") -> Any:
    return declare(label, hint=hint, default=None)


def _year(label: str) -> Any:
    return declare(label, hint=_("Two digits."), ge=0, le=99, default=None)


def is_reworked() -> Any:
    return declare(_("The beam was reworked"), hint=_("No, if it is scrapped instead."))


class Beam(Input):
    made_on: date | None = declare(_("Date of manufacture"), default=None)
    assigned_life_years: int = assigned_life()
    looks_sound: bool | None = _seen(_("Fettled, with no scale, notches or burrs"))
    gates_hold: bool | None = _seen(_("Sizes where the gates were cut off"))
    defects_are_listed: bool | None = _seen(_("Inspected for defects, and all are recorded"))
    magnetic_test_is_done: bool | None = _seen(
        _("Magnetic-particle test of zones А and Б and of hot cracks"),
        _("Record what it found as defects."),
    )
    sizes_hold: bool | None = _seen(_("Main sizes, by gauges"))
    is_heat_treated: bool | None = _seen(_("Heat treatment is on the recorder's chart"))
    heat_treatments: int | None = declare(
        _("Heat treatments"), ge=0, le=20, usual=(None, 5), default=None
    )
    lug_is_sound: bool | None = _seen(_("The test lug's fracture is sound"))
    marks_are_legible: bool | None = _seen(_("Maker, serial, steel and EAC are cast legibly"))
    made_year: int | None = _year(_("Mark: year of manufacture"))
    end_year: int | None = _year(_("Mark: year in which the service life ends"))
    is_stamped: bool | None = _seen(_("Stamps of QC, and of the welder if any"))
    has_inspector_stamp: bool | None = _seen(_("Stamp of the accepting inspector"))


class Reworked(Input):
    is_reworked: bool = is_reworked()
    had_legible_marks: bool | None = _seen(_("The marks were legible at first"))
    marks_were_mendable: bool | None = _seen(
        _("The marks were built up as 4.3.11 and 4.3.12 allow"),
        _("Before the final heat treatment; a serial only if its duplicate was whole."),
    )


class Rework(Beam, Reworked):
    pass


def _limits(given: Beam) -> Iterator[Limit]:
    yield Limit("looks_sound", "4.3.1, 4.3.2")
    yield Limit("gates_hold", "4.3.10")
    yield Limit("defects_are_listed", "5.2.2", breach=Breach.INCOMPLETE)
    yield Limit("magnetic_test_is_done", "6.2", breach=Breach.INCOMPLETE)
    yield Limit("sizes_hold", "4.1.4")
    yield Limit("is_heat_treated", "5.2.11")
    yield Limit("heat_treatments", "5.2.11", minimum=1)
    yield Limit("lug_is_sound", "5.2.8")
    yield Limit("marks_are_legible", "4.5.1, 4.5.2, 4.5.5")
    if given.made_on:
        for name, years in (("made_year", 0), ("end_year", given.assigned_life_years)):
            digits = (given.made_on.year + years) % 100
            yield Limit(name, "4.5.1", digits, digits)
    yield Limit("is_stamped", "4.5.4")
    yield Limit("has_inspector_stamp", "4.5.4")


def _inspect(working: Working, given: Beam) -> Result:
    working.limits(_limits(given))
    if not given.made_on:
        working.confirm(_("The batch's date of manufacture is known"), "4.5.1", None)
    failed = [check.field for check in working.result().checks if check.passed is False]
    if final := sum(name in BEYOND_REWORK for name in failed):
        working.value(FINAL, final)
    return working.result()


def inspect(given: Beam) -> Result:
    return _inspect(Working(given), given)


def inspect_again(given: Rework) -> Result:
    working = Working(given)
    working.limits([Limit("is_reworked", "5.2.3")])
    if not given.is_reworked:
        return working.result()
    if False in (given.had_legible_marks, given.marks_were_mendable):
        working.limits([Limit("marks_were_mendable", "5.2.10")])
    return _inspect(working, given)


def not_asked_again(known: Mapping[str, Any]) -> tuple[str, ...]:
    return () if known.get("had_legible_marks") is False else ("marks_were_mendable",)


METHOD = Method(
    "gost34769.beam", _("An inspected beam"), "5.2.2", Beam, inspect, (FINAL,), version=2
)
AGAIN = Method(
    "gost34769.rework", _("Second test"), "5.2.3", Rework, inspect_again, (FINAL,), version=2
)
