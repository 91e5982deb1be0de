from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lims.forms.people import NewCustomerAccountForm
from lims.lists import list_page
from lims.models import Role
from lims.views import Request, allow, bind, form_page
from lims.views.records import attachment_page
from specimens.customers import lists, services
from specimens.customers.forms import CustomerForm, ReceiptForm, RequestForm
from specimens.customers.models import Customer, CustomerRequest, Receipt
from specimens.models import Batch

REQUESTS_SHOWN = 20


def customers(request: Request) -> HttpResponse:
    rows = Customer.objects.all()
    return list_page(
        request, "specimens/customers.html", lists.CustomerTable, lists.CustomerFilter, rows
    )


def customer(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Customer, pk=pk)
    context = {
        "customer": found,
        "requests": found.requests.order_by("-pk")[:REQUESTS_SHOWN],
        "accounts": [account.user for account in found.accounts.select_related("user")],
    }
    return render(request, "specimens/customer.html", context)


@allow(*services.CLERKS)
def new_customer(request: Request) -> HttpResponse:
    def create(**details: Any) -> str:
        created = services.create_customer(request.user, **details)
        return reverse("specimens:new_request", query={"customer": created.pk})

    form, back = bind(request, CustomerForm), reverse("specimens:customers")
    return form_page(request, form, create, title=_("New customer"), back=back)


@allow(*services.CLERKS)
def edit_customer(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Customer, pk=pk)
    return form_page(
        request,
        bind(request, CustomerForm, instance=found),
        partial(services.change_customer, request.user, found),
        then=found.get_absolute_url(),
        title=str(found),
        lead=_("A change shows in new protocols only."),
    )


@allow(Role.ADMINISTRATOR)
def new_account(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Customer, pk=pk)
    return form_page(
        request,
        bind(request, NewCustomerAccountForm),
        partial(services.create_customer_account, request.user, found),
        then=found.get_absolute_url(),
        title=_("New account for %(customer)s") % {"customer": found},
        lead=_("The user replaces this password at the first sign-in."),
    )


def requests(request: Request) -> HttpResponse:
    rows = CustomerRequest.objects.select_related("customer").order_by("-pk")
    return list_page(
        request, "specimens/requests.html", lists.RequestTable, lists.RequestFilter, rows
    )


def request_detail(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(CustomerRequest, pk=pk)
    return render(request, "specimens/request.html", {"order": found})


@allow(*services.CLERKS)
def new_request(request: Request) -> HttpResponse:
    if not Customer.objects.exists():
        return redirect("specimens:new_customer")
    initial = {"customer": request.GET.get("customer"), "dated": timezone.localdate()}
    return form_page(
        request,
        bind(request, RequestForm, initial=initial),
        partial(services.create_request, request.user),
        template="specimens/new_request.html",
        title=_("New request"),
        back=reverse("specimens:requests"),
    )


@allow(*services.CLERKS)
def edit_request(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(CustomerRequest, pk=pk)
    return form_page(
        request,
        bind(request, RequestForm, instance=found),
        partial(services.change_request, request.user, found),
        then=found.get_absolute_url(),
        title=str(found),
    )


@require_POST
@allow(*services.CLERKS)
def close_request(request: Request, pk: int) -> HttpResponse:
    found, statuses = get_object_or_404(CustomerRequest, pk=pk), CustomerRequest.Status
    status = statuses.OPEN if "reopen" in request.POST else statuses.CLOSED
    return redirect(services.change_request(request.user, found, status=status))


def attach_to_request(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(CustomerRequest, pk=pk)
    return attachment_page(request, found, back=found.get_absolute_url())


@allow(*services.CLERKS)
def new_receipt(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(CustomerRequest, pk=pk)
    key = request.GET.get("batch", "")
    batch = Batch.objects.filter(pk=key).first() if key.isdecimal() else None
    initial = {"batch": batch and batch.pk, "received_on": timezone.localdate()}
    return form_page(
        request,
        bind(request, ReceiptForm, initial=initial),
        partial(services.record_receipt, request.user, found),
        then=found.get_absolute_url(),
        template="specimens/new_receipt.html",
        title=_("Record what was received"),
        lead=f"{found}, {found.customer}",
    )


@allow(*services.CLERKS)
def edit_receipt(request: Request, pk: int) -> HttpResponse:
    receipt = get_object_or_404(Receipt, pk=pk)
    return form_page(
        request,
        bind(request, ReceiptForm, instance=receipt),
        partial(services.correct_receipt, request.user, receipt),
        then=receipt.get_absolute_url(),
        title=_("Batch %(number)s") % {"number": receipt},
        lead=receipt.request,
    )
