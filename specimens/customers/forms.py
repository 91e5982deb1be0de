from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from lims.forms.common import CorrectionMixin
from lims.forms.fields import formfield
from specimens.customers.models import Customer, CustomerRequest, Receipt
from specimens.models import Batch

BATCHES_OFFERED = 200

CUSTOMER_DETAILS = ["name", "address", "contact"]
REQUEST_DETAILS = ["customer", "number", "dated", "due_on", "asked", "decision_rule"]
RECEIPT_DETAILS = [
    *("batch", "received_on", "condition", "is_sampled_by_customer"),
    *("sampled_by", "sampled_on", "sampling_place", "sampling_act"),
]


class CustomerForm(CorrectionMixin, forms.ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = CUSTOMER_DETAILS


class RequestForm(CorrectionMixin, forms.ModelForm[CustomerRequest]):
    customer = forms.ModelChoiceField(Customer.objects.all(), label=_("Customer"), empty_label="")

    class Meta:
        model = CustomerRequest
        fields = REQUEST_DETAILS
        formfield_callback = formfield


class BatchField(forms.ModelChoiceField[Batch]):
    def label_from_instance(self, batch: Batch) -> str:
        return f"{batch}: {batch.product}, {batch.maker}"


class ReceiptForm(CorrectionMixin, forms.ModelForm[Receipt]):
    batch = BatchField(Batch.objects.none(), label=_("Batch"), empty_label="")

    class Meta:
        model = Receipt
        fields = RECEIPT_DETAILS
        formfield_callback = formfield

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """Offer the latest batches, and the one that the form starts from."""
        super().__init__(*args, **kwargs)
        batches = Batch.objects.select_related("revision__product").order_by("-pk")
        latest = list(batches.values_list("pk", flat=True)[:BATCHES_OFFERED])
        field: Any = self.fields["batch"]
        field.queryset = batches.filter(Q(pk__in=latest) | Q(pk=self.initial.get("batch")))
