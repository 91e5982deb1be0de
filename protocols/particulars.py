"""The optional parts of a snapshot that an accredited laboratory's report needs.

They belong to the permanent format: a field may be added with a default, and never changed.
"""

from datetime import date
from decimal import Decimal

from calculations.core.text import Frozen


class RequestSnapshot(Frozen):
    """Who asked for the test, and what they asked for."""

    number: str
    dated: date
    asked: str
    customer: str
    address: str = ""
    contact: str = ""


class ReceiptSnapshot(Frozen):
    """How the specimens were sampled, and how they reached the laboratory."""

    received_on: date
    condition: str
    is_sampled_by_customer: bool = False
    sampled_by: str = ""
    sampled_on: date | None = None
    sampling_place: str = ""
    sampling_act: str = ""


class RoomDay(Frozen):
    """One reading of the test room's air."""

    day: date
    temperature_c: Decimal
    humidity_percent: Decimal | None = None
    place: str = ""
    instrument: str = ""


class OutsideSnapshot(Frozen):
    """The outside laboratory that carried out a step, and its report."""

    laboratory: str
    accreditation: str = ""
    report: str
    reported_on: date
    sha256: str


class Change(Frozen):
    """One statement that an amendment changes, in the document's language. Blank means absent."""

    place: str
    item: str
    old: str
    new: str


class Order(Frozen):
    """The purchase that an inspection certificate is made out for."""

    purchaser: str
    number: str
