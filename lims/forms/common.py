from django import forms
from django.utils.translation import gettext_lazy as _

from lims.forms.fields import TextField, UploadsField


class ReasonForm(forms.Form):
    reason = TextField(label=_("Reason"))


class AttachmentForm(forms.Form):
    files = UploadsField(label=_("Photos or files"))  # type: ignore[assignment]
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False)
