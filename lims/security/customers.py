"""What a customer's account may reach. Every view that is not listed here is closed to it."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _

OPEN_TO_CUSTOMERS = {
    # Open to strangers too.
    *("lims:health", "lims:language", "lims:sign_in", "lims:sign_out"),
    *("lims:manual", "lims:manual_page", "lims:manual_picture"),
    *("protocols:status", "protocols:authority", "api:schema", "api:docs"),
    # The account itself.
    *("lims:password", "lims:authenticator", "lims:tokens", "lims:revoke_token", "api:me"),
    # These show only `Protocol.objects.open_to(user)`. The start page leads to that list.
    *("overview:home", "protocols:index", "protocols:pdf", "protocols:archive"),
    *("api:protocol-list", "api:protocol-detail", "api:protocol-pdf"),
}


def confine(request: HttpRequest, user: object) -> None:
    """Refuse the request if it is a customer's, and its view is not open to customers."""
    view = request.resolver_match.view_name if request.resolver_match else ""
    if getattr(user, "is_customer", False) and view not in OPEN_TO_CUSTOMERS:
        raise PermissionDenied(_("A customer's account shows only that customer's documents."))
