from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.ranges import RIG_QUANTITIES, Ranges
from calculations.presentation.forms import DeclaredFields
from calculations.presentation.wording import words
from equipment.models import Certificate, Equipment, Upkeep
from lims.forms.common import CorrectionMixin
from lims.forms.fields import CountField, NumberField, UploadField, formfield

CERTIFICATE = ("number", "issued_on", "valid_until", "issuer")


def positions_field() -> CountField:
    return CountField(label=_("Specimens held at once"), min_value=1, max_value=100)


def usual_certificate(kind: str) -> Certificate.Kind:
    is_rig = kind == Equipment.Kind.RIG
    return Certificate.Kind.ATTESTATION if is_rig else Certificate.Kind.VERIFICATION


def certificate_fields(kind: str) -> dict[str, Any]:
    """Return the fields for the first certificate of new equipment. All may stay blank."""
    own: dict[str, Any] = forms.fields_for_model(
        Certificate, CERTIFICATE, formfield_callback=formfield
    )
    own["number"].label, own["number"].starts_row = _("Certificate's number"), True
    own["certificate_kind"] = forms.ChoiceField(
        label=_("Kind of certificate"), choices=Certificate.Kind, initial=usual_certificate(kind)
    )
    for field in own.values():
        field.required = False
    return own


def take_certificate(values: dict[str, Any], kind: str) -> dict[str, Any] | None:
    """Take those fields out of a form's values. The service refuses what is half filled in."""
    chosen = values.pop("certificate_kind", "") or usual_certificate(kind)
    given = {name: values.pop(name) for name in (*CERTIFICATE, "scan") if name in values}
    return given | {"kind": chosen} if any(given.values()) else None


class EquipmentForm(CorrectionMixin, DeclaredFields, forms.ModelForm[Equipment]):
    positions = positions_field()

    class Meta:
        model = Equipment
        fields = ["name", "model", "serial_number", "inventory_number", "positions", "in_service"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["serial_number"].help_text = _("This, the inventory number or both.")
        ranges = self.instance.ranges
        if not self.instance.is_rig:
            del self.fields["positions"]
        elif not ranges:
            ranges = [{"quantity": quantity, "low": 0} for quantity in RIG_QUANTITIES]
        if not self.instance.pk:
            del self.fields["in_service"]
            self.fields |= certificate_fields(self.instance.kind)
            self.fields["number"].section = _("Certificate")  # type: ignore[attr-defined]
            self.fields["scan"] = UploadField(label=_("Scan"), required=False)
        self.declare(fields_of(Ranges).values(), {"ranges": ranges})

    def clean(self) -> dict[str, Any]:
        values = {"ranges": self.read(Ranges)} | self.cleaned_data
        if not self.instance.pk:
            values["certificate"] = take_certificate(values, self.instance.kind)
        return values


class CertificateForm(forms.ModelForm[Certificate]):
    scan = UploadField(label=_("Scan"), required=False)

    class Meta:
        model = Certificate
        fields = ["kind", "number", "issued_on", "valid_until", "issuer"]
        formfield_callback = formfield


class ScanForm(forms.Form):
    scan = UploadField(label=_("Scan"))


class UncertaintyForm(forms.Form):
    quantity = forms.ChoiceField(label=_("Quantity"))
    certificate = forms.ModelChoiceField(
        Certificate.objects.none(),
        label=_("Stated by"),
        empty_label=_("The laboratory"),
        required=False,
    )
    absolute = NumberField(label=_("Absolute uncertainty"), required=False)
    percent = NumberField(label=_("Relative uncertainty"), unit="%", required=False)
    replaces_error = forms.BooleanField(
        label=_("Use it instead of the limit of error"), required=False
    )
    note = forms.CharField(label=_("How it was found"), max_length=200, required=False)

    def __init__(self, *args: Any, equipment: Equipment, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        quantities = list(dict.fromkeys(span.quantity for span in equipment.spans))
        fields["quantity"].choices = [
            (one.value, f"{words(one.label)}, {words(one.unit)}") for one in quantities
        ]
        if len(quantities) == 1:
            fields["absolute"].unit = words(quantities[0].unit)
        fields["certificate"].queryset = equipment.certificates.filter(is_annulled=False)
        fields["certificate"].label_from_instance = lambda one: f"{one.get_kind_display()} {one}"


class UpkeepForm(forms.ModelForm[Upkeep]):
    class Meta:
        model = Upkeep
        fields = ["kind", "done_on", "note"]
        formfield_callback = formfield
