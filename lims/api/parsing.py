"""Reading a request's body: exactly, and within limits."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any, NoReturn

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import parsers, status
from rest_framework.exceptions import APIException, ParseError

MAX_NUMBER_LENGTH = 100


class TooLargeError(APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE

    def __init__(self, limit_bytes: int) -> None:
        message = _("The request is larger than %(limit)s MB.")
        super().__init__(message % {"limit": f"{limit_bytes / 2**20:g}"})


def read_json(text: str | bytes) -> Any:
    """Parse JSON. Fractions become `Decimal`, so that 256.10 stays as it was typed."""
    try:
        data = json.loads(text, parse_float=_decimal, parse_constant=_refuse)
        _require_storable(data)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise ParseError(_("This cannot be read as JSON: %(error)s") % {"error": error}) from None
    return data


def _decimal(digits: str) -> Decimal:
    return Decimal(digits) if len(digits) <= MAX_NUMBER_LENGTH else _refuse(digits)


def _refuse(text: str) -> NoReturn:
    raise ValueError(ascii(text[:MAX_NUMBER_LENGTH]))


def _require_storable(data: Any) -> None:
    """Refuse null characters and lone surrogates, which a database cannot store."""
    if isinstance(data, str) and b"\0" in data.encode():
        _refuse(data)
    if isinstance(data, list | dict):
        for part in (*data, *data.values()) if isinstance(data, dict) else data:
            _require_storable(part)


def require_size(request: Any, limit_bytes: int) -> None:
    """Refuse a request whose declared length is too large, before reading its body."""
    declared = request.META.get("CONTENT_LENGTH", "")
    if str(declared).isdecimal() and int(declared) > limit_bytes:
        raise TooLargeError(limit_bytes)


class JSONParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        require_size((parser_context or {})["request"], settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        return read_json(stream.read())


class UploadParser(parsers.MultiPartParser):
    max_mb = 250

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        require_size((parser_context or {})["request"], self.max_mb * 2**20)
        return super().parse(stream, media_type, parser_context)
