from typing import Any

from lims.api.files import AttachableResource
from lims.api.resources import Resource, command
from lims.api.serializers import ChangeSerializer, RecordSerializer, TextField
from specimens.customers import lists, services
from specimens.customers.forms import CUSTOMER_DETAILS, RECEIPT_DETAILS, REQUEST_DETAILS
from specimens.customers.models import Customer, CustomerRequest, Receipt


class CustomerSerializer(RecordSerializer[Customer]):
    class Meta:
        model = Customer
        fields = ["id", *CUSTOMER_DETAILS]


class CustomerChangeSerializer(ChangeSerializer[Customer]):
    class Meta:
        model = Customer
        fields = [*CUSTOMER_DETAILS, "reason"]


class CustomerViewSet(Resource[Customer]):
    """Those who ask the laboratory for tests."""

    queryset = Customer.objects.all()
    serializer_class = CustomerSerializer
    filterset_class = lists.CustomerFilter

    @command(CustomerSerializer, by=services.CLERKS)
    def create(self, **details: Any) -> Customer:
        """Register a customer."""
        return services.create_customer(self.actor, **details)

    @command(CustomerChangeSerializer, by=services.CLERKS)
    def partial_update(self, customer: Customer, **changes: Any) -> Customer:
        """Change a customer's details. They show in new protocols only."""
        return services.change_customer(self.actor, customer, **changes)


class OrderSerializer(RecordSerializer[CustomerRequest]):
    class Meta:
        model = CustomerRequest
        fields = ["id", *REQUEST_DETAILS, "status"]
        read_only_fields = ["status"]


class OrderChangeSerializer(ChangeSerializer[CustomerRequest]):
    reason = TextField(default="", allow_blank=True, help_text="Not needed for `status` alone.")

    class Meta:
        model = CustomerRequest
        fields = [*REQUEST_DETAILS, "status", "reason"]


class RequestViewSet(AttachableResource[CustomerRequest]):
    """What a customer has asked for. Its campaigns take its decision rule."""

    queryset = CustomerRequest.objects.all()
    serializer_class = OrderSerializer
    filterset_class = lists.RequestFilter

    @command(OrderSerializer, by=services.CLERKS)
    def create(self, **details: Any) -> CustomerRequest:
        """Register a request."""
        return services.create_request(self.actor, **details)

    @command(OrderChangeSerializer, by=services.CLERKS)
    def partial_update(self, request: CustomerRequest, **changes: Any) -> CustomerRequest:
        """Correct a request, close it, or open it again."""
        return services.change_request(self.actor, request, **changes)


class SpecimenReceiptSerializer(RecordSerializer[Receipt]):
    class Meta:
        model = Receipt
        fields = ["id", "request", *RECEIPT_DETAILS]


class ReceiptChangeSerializer(ChangeSerializer[Receipt]):
    class Meta:
        model = Receipt
        fields = [*RECEIPT_DETAILS, "reason"]


class ReceiptViewSet(Resource[Receipt]):
    """How one batch's specimens were sampled for a request, and how they arrived."""

    queryset = Receipt.objects.all()
    serializer_class = SpecimenReceiptSerializer
    filterset_fields = ["request", "batch"]

    @command(SpecimenReceiptSerializer, by=services.CLERKS)
    def create(self, request: CustomerRequest, **details: Any) -> Receipt:
        """Record a receipt. A campaign on its batch can then be opened for its request."""
        return services.record_receipt(self.actor, request, **details)

    @command(ReceiptChangeSerializer, by=services.CLERKS)
    def partial_update(self, receipt: Receipt, **changes: Any) -> Receipt:
        """Correct a receipt."""
        return services.correct_receipt(self.actor, receipt, **changes)
