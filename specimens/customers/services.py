from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from lims.models import Record, Role, User
from lims.services import require_reason, service, validated
from lims.services.people import create_account
from lims.trail import writing as trail
from specimens.customers.models import Customer, CustomerAccount, CustomerRequest, Receipt

CLERKS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
# No protocol prints these, so they may change at any time.
UNPRINTED = {"due_on", "status"}

# Sent with `actor`, `request` and `batch` when something that protocols print has changed.
# `batch` is None if the change concerns them all. A receiver refuses by raising `ValidationError`.
request_changed = Signal()


@service(*CLERKS)
def create_customer(actor: User, **details: Any) -> Customer:
    customer = Customer()
    validated(customer, **details)
    return trail.create(actor, customer)


@service(*CLERKS)
def change_customer(actor: User, customer: Customer, *, reason: str, **details: Any) -> Customer:
    """Change a customer's details. They show in new protocols only."""
    validated(customer, **details)
    require_reason(reason)
    return trail.update(actor, customer, reason=reason)


@service(Role.ADMINISTRATOR)
def create_customer_account(actor: User, customer: Customer, **details: Any) -> User:
    user: User = create_account(actor, roles=[Role.CUSTOMER], **details)
    trail.create(actor, CustomerAccount(customer=customer, user=user))
    return user


@service(*CLERKS)
def create_request(actor: User, **details: Any) -> CustomerRequest:
    request = CustomerRequest()
    validated(request, **details)
    return trail.create(actor, request)


@service(*CLERKS)
def change_request(
    actor: User, request: CustomerRequest, *, reason: str = "", **details: Any
) -> CustomerRequest:
    """Correct a request, or close it. Only closing and opening it again need no reason."""
    changed = _changed(request, details)
    validated(request, **details)
    if changed - UNPRINTED:
        request_changed.send(sender=CustomerRequest, actor=actor, request=request, batch=None)
    if changed - {"status"}:
        require_reason(reason)
    return trail.update(actor, request, reason=reason)


@service(*CLERKS)
def record_receipt(actor: User, request: CustomerRequest, **details: Any) -> Receipt:
    if not request.is_open:
        raise ValidationError(_("This request is closed. Open it again first."))
    receipt = Receipt(request=request)
    validated(receipt, **details)
    return trail.create(actor, receipt)


@service(*CLERKS)
def correct_receipt(actor: User, receipt: Receipt, *, reason: str, **details: Any) -> Receipt:
    if not _changed(receipt, details):
        raise ValidationError(_("Nothing has changed."))
    batch = receipt.batch
    validated(receipt, **details)
    require_reason(reason)
    trail.update(actor, receipt, reason=reason)
    request_changed.send(sender=Receipt, actor=actor, request=receipt.request, batch=batch)
    return receipt


def _changed(record: Record, details: dict[str, Any]) -> set[str]:
    return {name for name, value in details.items() if getattr(record, name) != value}
