"""What the OpenAPI schema says of every operation, so that no view has to repeat it."""

from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular import openapi
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import Direction, OpenApiResponse

from lims.api.errors import ErrorsSerializer
from lims.api.serializers import Serializer

# Stands for a view's own serializer, which a decorator in its body cannot see yet.
OWN: Any = object()

REFUSALS = {
    400: "Refused, for the reasons given. Nothing was changed.",
    401: "The token is missing, revoked or not valid.",
    403: "Your roles do not allow this.",
    404: "There is no such record, or no such page of the list.",
    409: "Somebody has saved a newer version than `based_on`.",
    413: "The body is too large.",
    415: "The body is not of the media type that this operation takes.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
}


class AutoSchema(openapi.AutoSchema):
    def _get_response_bodies(self, direction: Direction = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        codes = {400, 401, 404, 429} | (set() if self.method == "GET" else {403, 413, 415})
        for code in sorted(codes | {int(code) for code in bodies if int(code) in REFUSALS}):
            refusal = OpenApiResponse(ErrorsSerializer, REFUSALS[code])
            bodies[str(code)] = self._get_response_for_code(refusal, str(code))
        return dict(sorted(bodies.items()))

    def _get_response_for_code(self, serializer: Any, *args: Any, **kwargs: Any) -> Any:
        serializer = self._get_serializer() if serializer is OWN else serializer
        return super()._get_response_for_code(serializer, *args, **kwargs)

    def _map_basic_serializer(self, serializer: Any, direction: Direction) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if not type(serializer).__doc__:
            # A base class's docstring is for us, not for the API's users.
            schema.pop("description", None)
        if direction == "response":
            # An answer leaves out no name: what it lacks is null or empty.
            schema["required"] = list(schema["properties"])
        elif isinstance(serializer, Serializer):
            schema["additionalProperties"] = False
        return schema


class CachedGenerator(SchemaGenerator):
    """Caches the schema, because anyone may ask for it and making it takes a second."""

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        return _schema()


@cache
def _schema() -> Any:
    # One contract for all: the labels of choices and filters do not follow the reader.
    with translation.override("en"):
        return SchemaGenerator().get_schema(public=True)
