from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from calculations.core import units
from calculations.core.ranges import Quantity
from calculations.presentation.wording import words
from campaigns.forms.measuring import InstrumentField
from campaigns.models import Campaign, OutsideReport, Run
from campaigns.services.circumstances import steps_to_send_out
from equipment.models import Equipment
from lims.forms.common import CorrectionMixin
from lims.forms.fields import DayField, NumberField, TextField, UploadField, formfield
from specimens.customers.models import CustomerRequest
from specimens.models import Batch


class RequestField(forms.ModelChoiceField[CustomerRequest]):
    def __init__(self, requests: QuerySet[CustomerRequest]) -> None:
        super().__init__(requests, label=_("Request"), required=False, empty_label=_("No request"))

    def label_from_instance(self, request: CustomerRequest) -> str:
        return f"{request.number}: {request.customer}"


def requests_for(batch: Batch) -> QuerySet[CustomerRequest]:
    """Return the open requests under which the batch was received."""
    found = CustomerRequest.objects.filter(receipts__batch=batch)
    return found.filter(status=CustomerRequest.Status.OPEN).select_related("customer")


class AssignmentForm(forms.Form):
    reason = TextField(label=_("Reason for the change"))

    def __init__(self, *args: Any, campaign: Campaign, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["request"] = campaign.request_id
        self.fields["request"] = RequestField(requests_for(campaign.batch))
        self.order_fields(["request"])


class CampaignsField(forms.ModelMultipleChoiceField[Campaign]):
    def label_from_instance(self, campaign: Campaign) -> str:
        return f"{campaign}: {campaign.revision.product.designation}, {campaign.batch}"


class RoomForm(forms.Form):
    temperature_c = NumberField(label=_("Room temperature"))
    humidity_percent = NumberField(label=_("Relative humidity"), unit="%", required=False)
    day = DayField(label=_("Date of measurement"))
    instrument = InstrumentField(Equipment.objects.none(), label=_("Thermometer"), empty_label="")
    place = forms.CharField(label=_("Room"), max_length=60, required=False)
    also_for = CampaignsField(
        Campaign.objects.none(),
        label=_("Also for these campaigns in the same room"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, *args: Any, campaign: Campaign, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["temperature_c"].unit = words(units.CELSIUS)
        in_service = Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT, in_service=True)
        fit = [one.pk for one in in_service if one.measures(Quantity.TEMPERATURE)]
        fields["instrument"].queryset = in_service.filter(pk__in=fit).order_by("name")
        if last := campaign.room_readings.last():
            self.initial.update(instrument=last.instrument_id, place=last.place)
        elif len(fit) == 1:
            self.initial["instrument"] = fit[0]
        is_long = Q(runs__status__in=Run.UNDER_WAY) | Q(room_readings__isnull=False)
        others = Campaign.objects.filter(is_long, status__in=Campaign.EDITABLE)
        others = others.exclude(pk=campaign.pk).select_related("batch", "revision__product")
        fields["also_for"].queryset = others.distinct().order_by("pk")
        if not fields["also_for"].queryset:
            del self.fields["also_for"]


class OutsideReportForm(CorrectionMixin, forms.ModelForm[OutsideReport]):
    file = UploadField(label=_("The report's file"))
    steps = forms.MultipleChoiceField(
        label=_("Steps that it carried out"), widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = OutsideReport
        fields = ["laboratory", "accreditation", "number", "reported_on", "steps"]
        formfield_callback = formfield

    def __init__(self, *args: Any, campaign: Campaign, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        steps: Any = self.fields["steps"]
        steps.choices = [(step.key, words(step.title)) for step in steps_to_send_out(campaign)]
        self.fields["file"].required = not self.instance.pk
