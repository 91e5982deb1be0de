"""The first stage of qualification: the user approves the technical requirements (8.1)."""

from calculations.sdk import Input, Limit, Method, _, by_limits, declare
from calculations.standards.tbt2211.spring import text

OCCASIONS = {
    "works": _("A new works"),
    "spring": _("A new spring"),
    "conditions": _("Changed technical requirements"),
    "process": _("A changed process"),
}


class Specification(Input):
    occasion: str = declare(_("Occasion"), choices=OCCASIONS)
    customer: str = text(_("User of the springs"))
    approval: str = text(_("The user's approval"), hint=_("Its number and date."))
    has_analysis: bool = declare(_("The requirements include the design analysis"))
    is_approved: bool = declare(_("The user approves the requirements"))


METHOD = Method(
    "tbt2211.specification",
    _("Technical requirements"),
    "8.1",
    Specification,
    by_limits(lambda given: (Limit("has_analysis", "6.1"), Limit("is_approved", "8.1"))),
)
