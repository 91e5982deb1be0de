from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.ranges import RIG_QUANTITIES, Ranges
from calculations.presentation.forms import DeclaredFields
from equipment.models import Certificate, Equipment
from lims.forms.common import CorrectionMixin
from lims.forms.fields import CountField, UploadField, formfield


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
