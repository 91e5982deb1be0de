"""The tests that cost a beam: the static load, then its sections, and those of its welds."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.limits import Limit, own_or
from calculations.core.methods import Method
from calculations.core.results import Breach, Result
from calculations.core.text import _, say
from calculations.core.units import MM, PERCENT
from calculations.core.working import Working, by_limits
from calculations.standards.gost34769.drawing import STATIC_LOADS_KN, Rating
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
        if not (self.static_test_load_kn or int(self.axle_load_kn) in STATIC_LOADS_KN):
            message = _("The standard gives none for this axle load: enter the drawing's.")
            yield Problem("static_test_load_kn", say(message))


class Sections(Input):
    cavity_percent: Decimal = declare(
        _("Largest inner defect"),
        unit=PERCENT,
        hint=_("Of the circle inscribed in its section; 0 if there is none."),
        ge=0,
        le=1000,
    )
    inner_faces_hold: bool = declare(_("No continuous fin, and none in the holes"))


class Microstructure(Input):
    min_grain_size: Decimal = declare(_("Least grain size number"), ge=1, le=14)
    structure: str = declare(_("Microstructure"), min_length=1, max_length=200)
    structure_holds: bool = declare(_("The microstructure is as the steel's standard requires"))
    grain_size: Decimal = declare(_("Grain size number"), ge=-3, le=20)


class Macrosection(Input):
    place: str = declare(_("Where it is"), min_length=1, max_length=80)
    is_sound: bool = declare(_("None of the flaws of 4.3.8"))
    pore_mm: Decimal = declare(_("Largest single pore"), unit=MM, ge=0, le=100)


class Welds(Input):
    sections: list[Macrosection] = declare(_("Macrosections"), min_length=1, max_length=50)


def _load_limits(given: StaticLoad) -> list[Limit]:
    """A beam that was unloaded too early has shown nothing."""
    table_kn = STATIC_LOADS_KN.get(int(given.axle_load_kn), 0)
    own_kn = given.static_test_load_kn
    least = own_or(own_kn if own_kn and own_kn > table_kn else None, table_kn)
    breach = Breach.FAIL if given.gave_way else Breach.INCOMPLETE
    return [Limit("load_kn", "4.1.1.1", least, breach=breach)]


def _judge_welds(given: Welds) -> Result:
    working = Working(given)
    for section in given.sections:
        flaws = say(_("{place}: none of the flaws of 4.3.8"), place=section.place)
        pore = say(_("{place}: largest single pore"), place=section.place)
        working.confirm(flaws, "4.3.8", section.is_sound)
        working.check(pore, "4.3.8", section.pore_mm, maximum=MAX_PORE_MM, unit=MM)
    return working.result()


LOAD = Method(
    "gost34769.static_load", _("Static test load"), "4.1.1.1", StaticLoad, by_limits(_load_limits)
)
SECTIONS = Method(
    "gost34769.inner_defects",
    _("Inner defects"),
    "5.3.4",
    Sections,
    by_limits(
        lambda given: [
            Limit("cavity_percent", "4.3.5", maximum=MAX_CAVITY_PERCENT),
            Limit("inner_faces_hold", "4.3.4"),
        ]
    ),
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
)
WELDS = Method("gost34769.welds", _("Quality of welded repairs"), "5.3.6", Welds, _judge_welds)
