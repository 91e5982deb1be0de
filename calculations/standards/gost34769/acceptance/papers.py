"""What is recorded once for a batch: its design, its heat treatment and its passport."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

from calculations.sdk import (
    Breach,
    Input,
    Limit,
    Method,
    Problem,
    Result,
    Working,
    _,
    by_limits,
    declare,
    say,
)


def _text(label: str, most: int = 300, **options: Any) -> Any:
    return declare(label, min_length=1, max_length=most, **options)


def _yes_or_no(label: str, **options: Any) -> Any:
    return declare(label, default=None, **options)


class Design(Input):
    suits_climate: bool | None = _yes_or_no(_("Climatic version УХЛ1, from −60 to +50 °C"))
    has_test_lugs: bool | None = _yes_or_no(
        _("Four test lugs, where the drawing shows them"),
        hint=_("Each is 25 mm high, on a base of 15 × 20 mm."),
    )
    zones_are_drawn: bool | None = _yes_or_no(
        _("The drawing shows the zones, the sections and the measuring points")
    )
    marks_are_as_drawn: bool | None = _yes_or_no(
        _("Marks and stamps have the drawing's places and sizes")
    )
    coating_holds: bool | None = _yes_or_no(
        _("By its documents, the coating meets GOST 7409 and suits the climate and the cargo")
    )
    machined_faces_are_bare: bool | None = _yes_or_no(_("Machined faces are not painted"))
    is_preserved: bool | None = _yes_or_no(
        _("Preserved as agreed with the customer"),
        hint=_("Leave blank unless the beams are supplied on their own."),
    )


def _design_limits(given: Design) -> Iterator[Limit]:
    yield Limit("suits_climate", "4.1.2, 6.21")
    yield Limit("has_test_lugs", "4.1.6")
    yield Limit("marks_are_as_drawn", "4.5.5")
    # These can be put right, so the batch waits for that instead of being rejected.
    due = partial(Limit, breach=Breach.INCOMPLETE)
    yield due("zones_are_drawn", "4.1.5")
    yield due("coating_holds", "4.6.1, 4.6.2")
    yield due("machined_faces_are_bare", "4.6.3")
    if given.is_preserved is not None:
        yield due("is_preserved", "4.6.5")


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

    def problems(self) -> Iterator[Problem]:
        if self.certified_until < self.certified_from:
            yield Problem("certified_until", say(_("The certificate cannot end before it starts.")))


def _check_certificate(given: Passport) -> Result:
    working, made_on = Working(given), given.made_on
    is_covered = given.certified_from <= made_on <= given.certified_until if made_on else None
    label = _("The certificate covers the date of manufacture")
    # A pilot batch is tested before any certificate exists.
    working.confirm(label, "4.7", is_covered, Breach.DEVIATION)
    return working.result()


DESIGN = Method(
    "gost34769.design",
    _("Design and coating"),
    "4.1, 4.5.5, 4.6",
    Design,
    by_limits(_design_limits),
)
TREATMENT = Method(
    "gost34769.heat_treatment",
    _("Heat treatment"),
    "5.2.1",
    Treatment,
    by_limits(lambda given: [Limit("is_one_regime", "5.2.1", breach=Breach.INCOMPLETE)]),
)
PASSPORT = Method(
    "gost34769.passport",
    _("Details for the passport"),
    "4.7",
    Passport,
    _check_certificate,
    version=2,
)
