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


class EquipmentForm(CorrectionMixin, DeclaredFields, forms.ModelForm[Equipment]):
    positions = CountField(label=_("Specimens held at once"), min_value=1, max_value=100)

    class Meta:
        model = Equipment
        fields = ["name", "model", "serial_number", "inventory_number", "positions", "in_service"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ranges = self.instance.ranges
        if not self.instance.is_rig:
            del self.fields["positions"]
        elif not ranges:
            ranges = [{"quantity": quantity, "low": 0} for quantity in RIG_QUANTITIES]
        if not self.instance.pk:
            del self.fields["in_service"]
        self.declare(fields_of(Ranges).values(), {"ranges": ranges})

    def clean(self) -> dict[str, Any]:
        return self.cleaned_data | {"ranges": self.read(Ranges)}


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
