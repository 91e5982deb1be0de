"""What every part of the HTTP API shares."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import SessionAuthentication, TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import CursorPagination

from lims.middleware import page_due_first
from lims.models import ApiToken, User


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.filter(user__is_active=True).select_related("user")
        token = tokens.filter(digest=ApiToken.digest_of(key)).first()
        if token is None:
            raise AuthenticationFailed(_("This token is not valid."))
        return token.user, token


class BrowserAuthentication(SessionAuthentication):
    def authenticate(self, request: Any) -> Any:
        found = super().authenticate(request)
        return None if found and page_due_first(found[0], request.laboratory) else found


class BrowserScheme(SessionScheme):
    target_class = "lims.api.BrowserAuthentication"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearer"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Pagination(CursorPagination):
    ordering = "-pk"
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


class AnyFormat(DefaultContentNegotiation):
    """For a view that answers with a file, whatever the `Accept` header asks of its errors."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
