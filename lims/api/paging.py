import re
from typing import Any

from django.conf import settings
from rest_framework.exceptions import NotFound
from rest_framework.pagination import BasePagination, Cursor, CursorPagination
from rest_framework.request import Request
from rest_framework.response import Response


def public_url(request: Request, path: str) -> str:
    # Behind a proxy that ends TLS, the request itself does not know its public address.
    is_proxied = settings.SITE_URL.startswith("https:")
    return settings.SITE_URL + path if is_proxied else request.build_absolute_uri(path)


class Pagination(CursorPagination):
    """Pages by cursor, so that adding a record neither repeats a row nor hides one."""

    ordering = "-pk"
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        page: Any = super().paginate_queryset(queryset, request, view)
        self.base_url = public_url(request, request.get_full_path())
        return page

    def decode_cursor(self, request: Request) -> Cursor | None:
        cursor = super().decode_cursor(request)
        if cursor and cursor.position is not None and not _is_key(str(cursor.position)):
            raise NotFound(self.invalid_cursor_message)
        return cursor

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = {"type": "string", "format": "uri", "nullable": True}
        properties = {"next": link, "previous": link, "results": schema}
        return {"type": "object", "properties": properties, "required": list(properties)}


def _is_key(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,18}", text))


class OnePage(BasePagination):
    """Gives a short, fixed list the same form as a paged one."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        return list(queryset)

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": None, "previous": None, "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        return Pagination().get_paginated_response_schema(schema)
