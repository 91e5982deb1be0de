"""A list of equipment from a file: a row for each range, with its latest certificate."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import RefusedError
from calculations.core.ranges import RIG_QUANTITIES, Quantity, Range, Ranges
from calculations.importing.columns import wanted_columns
from calculations.presentation.wording import words
from equipment import services
from equipment.models import Certificate, Equipment
from lims.imports.page import at_row
from lims.models import User
from lims.services import service
from lims.tables.reader import Row
from lims.tables.units import unit_named
from lims.tables.wanted import Wanted

NUMBERS = ("serial_number", "inventory_number")
NAMES = ("name", "model", *NUMBERS)
CERTIFICATE = ("number", "issuer", "issued_on", "valid_until")
RANGE = fields_of(Range)
COLUMNS = (
    Declared("name", str, gettext_noop("Name"), required=False),
    Declared("model", str, gettext_noop("Type and make"), required=False),
    Declared("serial_number", str, gettext_noop("Serial number"), required=False),
    Declared("inventory_number", str, gettext_noop("Inventory number"), required=False),
    *RANGE.values(),
    Declared("positions", int, gettext_noop("Specimens held at once"), required=False),
    Declared("number", str, gettext_noop("Certificate"), required=False),
    Declared("issuer", str, gettext_noop("Issued by"), required=False),
    Declared("issued_on", date, gettext_noop("Date of issue"), required=False),
    Declared("valid_until", date, gettext_noop("Valid until"), required=False),
)


def wanted() -> list[Wanted]:
    return wanted_columns(Declared("equipment", list, "", columns=COLUMNS))


def _items(rows: Sequence[Row]) -> list[list[Row]]:
    """Group the rows by equipment. A row joins the one above unless it names other equipment."""
    items: list[list[Row]] = []
    for row in rows:
        first = items[-1][0].values if items else None
        names = {name: row.values[name] for name in NAMES if name in row.values}
        if first is None or any(first.get(name) != text for name, text in names.items()):
            items.append([])
        items[-1].append(row)
    return items


@service(*services.KEEPERS)
def register_list(actor: User, rows: Sequence[Row]) -> None:
    """Register all the equipment of the list, or none if one item is refused."""
    faults, columns = [], wanted()
    for item in _items(rows):
        try:
            _register(actor, item)
        except ValidationError as refusal:
            faults += at_row(item[0], refusal, columns)
        except RefusedError as refusal:
            for problem in refusal.problems:
                _table, *place = problem.field.split(".")
                error = ValidationError({place[-1] if place else "": words(problem.message)})
                faults += at_row(item[int(place[0]) if place else 0], error, columns)
    if faults:
        raise ValidationError(faults)


def _span(row: Row) -> dict[str, Any]:
    """Return a row's range, converted to the unit of its quantity."""
    span: dict[str, Any] = {name: row.values[name] for name in RANGE if name in row.values}
    for name in span.keys() & row.units.keys() if "quantity" in span else ():
        given, own = row.units[name], unit_named(Quantity(span["quantity"]).unit)
        if given.dimension != own.dimension:
            raise ValidationError({name: _("The heading's unit does not suit this quantity.")})
        span[name] = given.convert(Decimal(span[name]), own)
    return span


def _register(actor: User, rows: Sequence[Row]) -> None:
    values = rows[0].values
    ranges = Ranges.read({"ranges": list(map(_span, rows))})
    details: dict[str, Any] = {name: values.get(name, "") for name in NAMES}
    twins = Q(name=details["name"], **{name: details[name] for name in NUMBERS})
    if details["inventory_number"]:
        twins |= Q(inventory_number=details["inventory_number"])
    if Equipment.objects.filter(twins).exists():
        raise ValidationError(_("This equipment is already registered."))
    is_rig = any(span.quantity in RIG_QUANTITIES for span in ranges.ranges)
    equipment = services.register_equipment(
        actor,
        kind=Equipment.Kind.RIG if is_rig else Equipment.Kind.INSTRUMENT,
        positions=values.get("positions", 1),
        ranges=ranges,
        **details,
    )
    for row in rows:
        given = {name: row.values[name] for name in CERTIFICATE if name in row.values}
        if given and not equipment.certificates.filter(**given).exists():
            kind = Certificate.Kind.ATTESTATION if is_rig else Certificate.Kind.VERIFICATION
            services.add_certificate(actor, equipment, kind=kind, scan=None, **given)
