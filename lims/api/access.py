"""Authentication and rate limits of the API."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import SessionAuthentication, TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.throttling import UserRateThrottle

from lims.middleware import page_due_first
from lims.models import ApiToken, User
from lims.security.customers import confine


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Any) -> Any:
        found = super().authenticate(request)
        confine(request, found and found[0])
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.filter(revoked_at=None, user__is_active=True)
        token = tokens.select_related("user").filter(digest=ApiToken.digest_of(key)).first()
        if token is None:
            raise AuthenticationFailed(_("This token is not valid."))
        return token.user, token


class BrowserAuthentication(SessionAuthentication):
    def authenticate(self, request: Any) -> Any:
        found = super().authenticate(request)
        return None if found and page_due_first(found[0], request.laboratory) else found


class BrowserScheme(SessionScheme):
    target_class = "lims.api.access.BrowserAuthentication"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearer"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Throttle(UserRateThrottle):
    """Limits the rate of requests. Each server process counts for itself."""

    rate = "1200/min"
