"""That the springs were peened, and the maker's records of the process (5.3.2.4 and 8.3.2)."""

from calculations.sdk import Breach, Input, Limit, Method, Result, Working, _, declare
from calculations.standards.tbt2211.spring import text


class Process(Input):
    is_peened: bool = declare(_("Shot-peened to TB/T 1758"))
    peening_record: str | None = text(
        _("Record of the peening"), hint=_("Its number and date."), default=None
    )
    heat_treatment_record: str | None = text(
        _("Furnace schedule and charts"), hint=_("Its number and date."), default=None
    )
    has_ordered_records: bool = declare(_("The maker gave all the records that the order names"))


def judge(given: Process) -> Result:
    working = Working(given)
    working.limits(
        [
            Limit("is_peened", "5.3.2.4"),
            Limit("has_ordered_records", "8.3.2", breach=Breach.INCOMPLETE),
        ]
    )
    working.confirm(
        _("The records of heat treatment and peening are named"),
        "8.3.2",
        bool(given.peening_record and given.heat_treatment_record),
        Breach.INCOMPLETE,
    )
    return working.result()


METHOD = Method(
    "tbt2211.process", _("Peening and process records"), "5.3.2.4, 8.3.2", Process, judge
)
