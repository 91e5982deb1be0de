"""One form for all the equipment that a programme lacks, with the certificates."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.inputs import RefusedError
from calculations.core.ranges import Quantity, Range, Ranges
from calculations.presentation.forms import DeclaredField
from calculations.presentation.wording import words
from equipment.forms import certificate_fields, positions_field, take_certificate
from equipment.kit import Piece
from equipment.models import Equipment
from lims.forms.fields import CountField
from lims.forms.rows import RowsForm
from lims.localisation.calendar import months_after

NAMES = ("name", "model", "serial_number", "inventory_number")
COLUMNS = [field for name, field in fields_of(Range).items() if name != "quantity"]


class KitForm(RowsForm):
    months = CountField(
        label=_("Certificates are valid for"),
        help_text=_("Used wherever you leave the last day of validity blank."),
        unit=_("months"),
        required=False,
        min_value=1,
        max_value=120,
    )
    columns = COLUMNS

    def __init__(self, *args: Any, pieces: Sequence[Piece], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.pieces = {piece.key: piece for piece in pieces}
        for piece in pieces:
            fields: dict[str, Any] = forms.fields_for_model(Equipment, NAMES)
            if piece.kind == Equipment.Kind.RIG:
                fields["positions"] = positions_field()
            fields |= certificate_fields(piece.kind)
            for quantity in piece.quantities:
                for column in COLUMNS:
                    cell = fields[f"{quantity}-{column.name}"] = DeclaredField(column)
                    cell.is_needed, cell.initial = False, "0" if column.name == "low" else ""
                    label = f"{words(quantity.label)}: {words(column.label)}"
                    cell.widget.attrs["aria-label"] = label
            self.add_row(piece.key, fields, name=piece.name)

    def sections(self) -> Iterator[dict[str, Any]]:
        """Yield each piece with its plain fields, and with the cells of its ranges."""
        for key, piece in self.pieces.items():
            row = self.row(key)
            ranges = [
                (quantity, limit, [row.pop(f"{quantity}-{column.name}") for column in COLUMNS])
                for quantity, limit in piece.quantities.items()
            ]
            yield {"piece": piece, "fields": row.values(), "ranges": ranges}

    def read_row(self, key: str, values: dict[str, Any]) -> dict[str, Any]:
        piece = self.pieces[key]
        ranges = self._take_ranges(piece, values)
        months, issued_on = self.cleaned_data.get("months"), values["issued_on"]
        if months and issued_on and not values["valid_until"]:
            values["valid_until"] = months_after(issued_on, months) - timedelta(days=1)
        certificate = take_certificate(values, piece.kind)
        return values | {"kind": piece.kind, "ranges": ranges, "certificate": certificate}

    def _take_ranges(self, piece: Piece, values: dict[str, Any]) -> Ranges | None:
        spans: dict[Quantity, dict[str, str]] = {}
        for quantity in piece.quantities:
            cells = {column.name: values.pop(f"{quantity}-{column.name}") for column in COLUMNS}
            if (typed := {name: text for name, text in cells.items() if text}) not in (
                {},
                {"low": "0"},
            ):
                spans[quantity] = typed
        nearest = min(piece.ways, key=lambda way: len(set(way) - set(spans)))
        for quantity in nearest:
            spans.setdefault(quantity, {"low": "0"})
            if piece.quantities[quantity] and not {"error", "error_percent"} & set(spans[quantity]):
                message = gettext("The standard limits this error, so it must be known.")
                self.add_error(f"{piece.key}-{quantity}-error_percent", message)
        try:
            return Ranges.read({"ranges": [{"quantity": q, **span} for q, span in spans.items()]})
        except RefusedError as refusal:
            for problem in refusal.problems:
                _table, row, column = problem.field.split(".")
                field = f"{piece.key}-{list(spans)[int(row)]}-{column}"
                self.add_error(field, words(problem.message))
            return None
