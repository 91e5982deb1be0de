from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.inputs import Input
from calculations.presentation.forms import DeclaredFields
from campaigns.models.recordings import MAX_RECORD_MB, quantity_choices
from lims.forms.fields import CountField, NumberField, TextField, UploadField


class RecordingForm(DeclaredFields, forms.Form):
    file = UploadField(
        label=_("File"),
        max_mb=MAX_RECORD_MB,
        help_text=_("Text, CSV, a workbook or NI TDMS, with one sample a row and nothing missing."),
    )
    quantity = forms.ChoiceField(label=_("Quantity"), choices=quantity_choices)
    sampling_hz = NumberField(
        label=_("Sampling rate"),
        unit=_("Hz"),
        decimal_places=4,
    )
    column = CountField(
        label=_("Column"),
        required=False,
        help_text=_("If there are several, the signal's column (from 1)."),
    )
    reason = TextField(
        label=_("Reason"), required=False, help_text=_("Needed to replace a counted recording.")
    )

    def __init__(
        self, *args: Any, conditions: type[Input], stored: dict[str, Any], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.conditions = conditions
        self.declare(fields_of(conditions).values(), stored)
        self.order_fields(list(self.declared))

    def clean(self) -> dict[str, Any]:
        given = self.read(self.conditions)
        return self.cleaned_data | {"conditions": given and given.as_json()}
