"""What a batch's documents say beside its results: its regime (5.2.1) and its passport (4.7)."""

from datetime import date
from typing import Any

from calculations.core.declarations import declare
from calculations.core.inputs import Input
from calculations.core.limits import Limit
from calculations.core.methods import Method
from calculations.core.results import Breach, Result
from calculations.core.text import _
from calculations.core.working import Working, by_limits


def _text(label: str, most: int = 300, **options: Any) -> Any:
    return declare(label, min_length=1, max_length=most, **options)


class Treatment(Input):
    regime: str = _text(_("Regime of heat treatment"))
    charts: str = _text(_("The recorder's charts"), hint=_("Their numbers or dates."))
    is_one_regime: bool = declare(_("All the beams had this one regime"))


class Passport(Input):
    made_on: date | None = declare(_("Date of manufacture"), default=None)
    certificate: str = _text(_("Certificate of conformity"), hint=_("Its series and number."))
    certified_from: date = declare(_("Valid from"))
    certified_until: date = declare(_("Valid until"))
    country: str = _text(_("Country of manufacture"), 100)
    maker_details: str = _text(_("The maker's address and details"), 600, is_long=True)
    issuer: str = _text(_("Who certifies the acceptance"), 600, is_long=True)
    consignee: str = _text(_("Consignee"), 600, is_long=True)
    disposal: str = _text(_("Disposal"), 600, is_long=True)


def _check_certificate(given: Passport) -> Result:
    working, made_on = Working(given), given.made_on
    is_covered = given.certified_from <= made_on <= given.certified_until if made_on else None
    label = _("The certificate covers the date of manufacture")
    # A pilot batch is tested before any certificate exists.
    working.confirm(label, "4.7", is_covered, Breach.DEVIATION)
    return working.result()


TREATMENT = Method(
    "gost34769.heat_treatment",
    _("Heat treatment"),
    "5.2.1",
    Treatment,
    by_limits(lambda given: [Limit("is_one_regime", "5.2.1", breach=Breach.INCOMPLETE)]),
)
PASSPORT = Method(
    "gost34769.passport", _("Details for the passport"), "4.7", Passport, _check_certificate
)
