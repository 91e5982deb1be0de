"""Every refusal, whoever raised it, as `{"errors": [{"field": …, "message": …}]}`."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from functools import singledispatch
from typing import Any

from django.core import exceptions as django
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from rest_framework import exceptions, serializers, status, views
from rest_framework.response import Response

from lims.trail.lock import BusyError, is_timeout

PREFIX = "/api/"


class FaultSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(
        help_text="Its path in the request, such as `readings.steps.2.height_mm`. "
        "Empty if the request is refused as a whole."
    )
    message = serializers.CharField(help_text="In the language of `Accept-Language`.")


class ErrorsSerializer(serializers.Serializer[Any]):
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class ConflictError(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT


class UnavailableError(exceptions.APIException):
    status_code = status.HTTP_503_SERVICE_UNAVAILABLE
    # The framework sends this as `Retry-After`.
    wait = BusyError.retry_after_s


@singledispatch
def as_api_error(error: Exception) -> exceptions.APIException | None:
    """Return the API error for an exception, or None if it is a fault of the server.

    The floors above register their own exceptions.
    """
    return error if isinstance(error, exceptions.APIException) else None


@as_api_error.register
def _invalid(error: django.ValidationError) -> exceptions.APIException:
    by_field = django.ValidationError(error.update_error_dict({}))
    return exceptions.ValidationError(by_field.message_dict)


@as_api_error.register
def _forbidden(error: django.PermissionDenied) -> exceptions.APIException:
    return exceptions.PermissionDenied(str(error) or None)


@as_api_error.register
def _not_found(error: Http404) -> exceptions.APIException:
    return exceptions.NotFound()


@as_api_error.register
def _too_many_parts(
    error: django.TooManyFieldsSent | django.TooManyFilesSent | django.RequestDataTooBig,
) -> exceptions.APIException:
    return exceptions.ParseError()


def _faults(detail: Any, *path: object) -> Iterator[tuple[str, str]]:
    """Flatten nested errors into dotted paths and their messages."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _faults(inner, *path, name)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, *path, "" if isinstance(inner, str) else index)
    else:
        names = (str(name) for name in path if name not in ("", django.NON_FIELD_ERRORS))
        yield ".".join(names), str(detail)


def _body(error: exceptions.APIException) -> dict[str, Any]:
    return {"errors": [{"field": field, "message": text} for field, text in _faults(error.detail)]}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    known = UnavailableError(BusyError().message) if is_timeout(error) else as_api_error(error)
    if known and (response := views.exception_handler(known, context)):
        response.data = _body(known)
        return response
    return None


@contextmanager
def under(path: str, kind: type[Exception], only: Container[str] | None = None) -> Iterator[None]:
    """Put the fields that such an exception names below `path`, where the request has them."""
    try:
        yield
    except kind as error:
        if is_timeout(error) or (known := as_api_error(error)) is None:
            raise
        faults: dict[str, Any] = {}
        for field, message in _faults(known.detail):
            is_moved = only is None or field in only
            moved = f"{path}.{field}".rstrip(".") if is_moved else field
            faults.setdefault(moved, []).append(message)
        raise exceptions.ValidationError(faults) from error


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The site's 404 page, except for a program that mistyped an address."""
    if request.path.startswith(PREFIX):
        return JsonResponse(_body(exceptions.NotFound()), status=status.HTTP_404_NOT_FOUND)
    return page_not_found(request, exception)
