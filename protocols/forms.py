from typing import Any

from django import forms
from django.core.validators import FileExtensionValidator
from django.utils.translation import gettext_lazy as _

from lims.forms.fields import MomentField, PasswordField, TextField, UploadField, UploadsField


class SubmissionForm(forms.Form):
    deviation_reason = TextField(
        label=_("Why the test counts despite deviations"),
        help_text=_("The protocol prints this, and each approver must accept it."),
    )
    password = PasswordField(label=_("Your password"), help_text=_("It unlocks your signing key."))
    # Identifies the results that the page showed.
    shown = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, *args: Any, has_deviations: bool, signs: bool = False, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        if not has_deviations:
            del self.fields["deviation_reason"]
        if not signs:
            del self.fields["password"]

    def clean(self) -> dict[str, Any]:
        # Only the button of that name signs, whatever a browser has filled in.
        if "sign" not in self.data:
            self.errors.pop("password", None)
            self.cleaned_data.pop("password", None)
        return self.cleaned_data


class SignatureForm(forms.Form):
    accepts_deviations = forms.BooleanField(label=_("I accept the deviations for the reason given"))
    password = PasswordField(label=_("Your password"), help_text=_("It unlocks your signing key."))

    def __init__(self, *args: Any, needs_acceptance: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not needs_acceptance:
            del self.fields["accepts_deviations"]


class CertificateForm(forms.Form):
    purchaser = TextField(label=_("Purchaser"), help_text=_("Name and address."), max_length=300)
    order = forms.CharField(label=_("Order"), help_text=_("Its number and date."), max_length=100)
    reason = TextField(label=_("Why the earlier certificate is replaced"))

    def __init__(self, *args: Any, is_replacement: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_replacement:
            del self.fields["reason"]


class CopyForm(forms.Form):
    copy = UploadField(
        label=_("Is your PDF the one issued?"),
        help_text=_("Drop it here, or choose it. The file is compared, and not kept."),
        max_mb=50,
        widget=forms.FileInput({"accept": "application/pdf", "class": "drop", "data-send": True}),
    )


class OutsideKeyForm(forms.Form):
    file = UploadField(
        label=_("PKCS #12 file"), max_mb=1, widget=forms.FileInput({"accept": ".p12,.pfx"})
    )
    file_password = PasswordField(label=_("The file's password"), required=False, new=True)
    password = PasswordField(
        label=_("Your password"),
        help_text=_("Your password locks the key. If you change it, load the file again."),
    )


class RevocationForm(forms.Form):
    since = MomentField(
        label=_("Revoke from"),
        help_text=_("The earliest time at which somebody else could have had the key."),
    )
    reason = TextField(label=_("Reason"))


class DetachedSignaturesForm(forms.Form):
    signatures = UploadsField(
        label=_("Detached signatures"),
        max_mb=1,
        validators=[FileExtensionValidator(["sig", "sgn", "p7s"])],
    )
