from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lims.forms.fields import DayField, TextField, UploadsField


class ReasonForm(forms.Form):
    reason = TextField(label=_("Reason"))


class CorrectionMixin(forms.BaseModelForm[Any]):
    """Asks why, when the form changes a record that already exists."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["reason"] = TextField(label=_("Reason for the change"))


class DayForm(forms.Form):
    day = DayField()


class AttachmentForm(forms.Form):
    files = UploadsField(label=_("Photos or files"))  # type: ignore[assignment]
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False)
