"""The tests that destroy a beam: the static load, its sections and the sections of its welds."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    MM,
    PERCENT,
    Breach,
    Expectation,
    Input,
    Limit,
    Method,
    Problem,
    Result,
    Suspect,
    Usual,
    Working,
    _,
    by_limits,
    declare,
    say,
)
from calculations.standards.gost34769 import drawing
from calculations.standards.gost34769.drawing import Rating
from calculations.standards.gost34769.fields import force

MAX_CAVITY_PERCENT = 35
MAX_PORE_MM = Decimal("1.5")


class StaticLoad(Rating):
    load_kn: Decimal = force(_("Greatest load borne"))
    gave_way: bool = declare(
        _("It then broke, or lost its bearing capacity"),
        hint=_("The deflection grew while the force fell."),
    )

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if not (self.static_test_load_kn or self.is_in_tables):
            message = _("The standard gives none for this axle load: enter the drawing's.")
            yield Problem("static_test_load_kn", say(message))

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        least_kn = float(self.least("static_test_load_kn").number)
        yield Usual("load_kn", least_kn / 4, least_kn * 2)


class Sections(Input):
    cavity_percent: Decimal = declare(
        _("Largest inner defect"),
        unit=PERCENT,
        hint=_("Of the circle inscribed in its section; 0 if there is none."),
        ge=0,
        le=1000,
    )
    inner_faces_hold: bool = declare(_("No continuous fin, and none in the holes"))
    cavities_are_closed: bool | None = declare(
        _("No inner defect reaches a surface"),
        hint=_("Shrinkage in a riser that stays on the beam may reach it."),
        default=None,
    )

    def expectations(self) -> Iterator[Expectation]:
        if 0 < self.cavity_percent < 1:
            reason = _("Enter it in per cent, not as a fraction.")
            yield Suspect("cavity_percent", reason, expected=100 * self.cavity_percent)


class Microstructure(Input):
    min_grain_size: Decimal = drawing.min_grain_size()
    structure: str = declare(_("Microstructure"), min_length=1, max_length=200)
    structure_holds: bool = declare(_("The microstructure is as the steel's standard requires"))
    grain_size: Decimal = declare(_("Grain size number"), ge=-3, le=20, usual=(1, 14))


class Macrosection(Input):
    place: str = declare(_("Where it is"), min_length=1, max_length=80)
    is_sound: bool = declare(_("None of the flaws of 4.3.8"))
    pore_mm: Decimal = declare(_("Largest single pore"), unit=MM, ge=0, le=100)


class Welds(Input):
    sections: list[Macrosection] = declare(_("Macrosections"), min_length=1, max_length=50)


def _load_limits(given: StaticLoad) -> list[Limit]:
    # A beam that was unloaded too early has neither passed nor failed.
    breach = Breach.FAIL if given.gave_way else Breach.INCOMPLETE
    return [Limit("load_kn", "4.1.1.1", given.least("static_test_load_kn"), breach=breach)]


def _section_limits(given: Sections) -> Iterator[Limit]:
    yield Limit("cavity_percent", "4.3.5", maximum=MAX_CAVITY_PERCENT)
    if given.cavity_percent or given.cavities_are_closed is not None:
        yield Limit("cavities_are_closed", "4.3.5")
    yield Limit("inner_faces_hold", "4.3.4")


def _judge_welds(given: Welds) -> Result:
    working = Working(given)
    for section in given.sections:
        flaws = say(_("{place}: none of the flaws of 4.3.8"), place=section.place)
        pore = say(_("{place}: largest single pore"), place=section.place)
        working.confirm(flaws, "4.3.8", section.is_sound)
        working.check(pore, "4.3.8", section.pore_mm, maximum=MAX_PORE_MM, unit=MM)
    return working.result()


LOAD = Method(
    "gost34769.static_load",
    _("Static test load"),
    "4.1.1.1",
    StaticLoad,
    by_limits(_load_limits),
    version=2,
)
SECTIONS = Method(
    "gost34769.inner_defects",
    _("Inner defects"),
    "5.3.4",
    Sections,
    by_limits(_section_limits),
    version=2,
)
MICROSTRUCTURE = Method(
    "gost34769.microstructure",
    _("Microstructure"),
    "5.3.5",
    Microstructure,
    by_limits(
        lambda given: [
            Limit("structure_holds", "5.3.5"),
            Limit("grain_size", "5.3.5", given.min_grain_size),
        ]
    ),
    version=2,
)
WELDS = Method("gost34769.welds", _("Quality of welded repairs"), "5.3.6", Welds, _judge_welds)
