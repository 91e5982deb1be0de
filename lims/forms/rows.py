"""One form for several records of a kind, such as people."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class RowsForm(forms.Form):
    """A row that is left as it was offered is skipped. Any other row must be complete.

    A row's fields are called `key-name`, as `lims.services.for_each_row` names their errors.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.row_fields: dict[str, list[str]] = {}

    def add_row(self, key: str, fields: Mapping[str, Any], **initial: Any) -> None:
        self.row_fields[key] = list(fields)
        for name, field in fields.items():
            field.is_needed, field.required = getattr(field, "is_needed", field.required), False
            field.initial = initial.get(name, field.initial)
            self.fields[f"{key}-{name}"] = field

    def row(self, key: str) -> dict[str, forms.BoundField]:
        return {name: self[f"{key}-{name}"] for name in self.row_fields[key]}

    def is_used(self, key: str) -> bool:
        # A row that the page did not have is not in the data at all.
        sent = (field.name for field in self.row(key).values() if field.name in self.data)
        return any(name in self.changed_data for name in sent)

    def read_row(self, key: str, values: dict[str, Any]) -> dict[str, Any]:
        """Return what the service takes for this row."""
        return values

    def clean(self) -> dict[str, Any]:
        rows = {}
        for key in filter(self.is_used, self.row_fields):
            values = {}
            for name, own in self.row(key).items():
                values[name] = self.cleaned_data.get(own.name)
                is_blank = not own.errors and values[name] in own.field.empty_values
                if is_blank and getattr(own.field, "is_needed", False):
                    self.add_error(own.name, own.field.error_messages["required"])
            rows[key] = self.read_row(key, values)
        if not rows:
            raise ValidationError(_("Nothing has been entered."))
        return {"rows": rows}
