import django_filters as filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from lims.lists import DayColumn, SearchFilter
from lims.templatetags.lims import badge, badge_of
from specimens.customers.models import Customer, CustomerRequest


class CustomerTable(tables.Table):
    name = tables.Column(linkify=True)
    address = tables.Column()
    contact = tables.Column()

    class Meta:
        model = Customer
        fields = ()


class CustomerFilter(filters.FilterSet):
    q = SearchFilter("name", "address", "contact")


class RequestTable(tables.Table):
    number = tables.Column(linkify=True)
    dated = DayColumn()
    customer = tables.Column(linkify=True, order_by="customer__name")
    due_on = DayColumn()
    status = tables.Column()

    class Meta:
        model = CustomerRequest
        fields = ()

    def render_status(self, record: CustomerRequest) -> str:
        return badge("expired", str(_("Overdue"))) if record.is_overdue else badge_of(record)


class RequestFilter(filters.FilterSet):
    q = SearchFilter("number", "customer__name", "asked")
    customer = filters.ModelChoiceFilter(label=_("Customer"), queryset=Customer.objects.all())
    status = filters.ChoiceFilter(label=_("Status"), choices=CustomerRequest.Status.choices)
