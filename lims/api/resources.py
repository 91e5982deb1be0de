"""A resource is read by anyone who is signed in, and changed by commands that call services."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, wraps
from typing import Any, TypeVar, cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from rest_framework.viewsets import ReadOnlyModelViewSet

from lims import jobs
from lims.api.errors import ErrorsSerializer
from lims.api.schema import OWN
from lims.models import Job, Record, Role, User

RecordT = TypeVar("RecordT", bound=Record)
JobT = TypeVar("JobT", bound=Job)
SerializerClass = type[BaseSerializer[Any]]
Handler = Callable[..., Any]


class Resource(ReadOnlyModelViewSet[RecordT]):
    @property
    def actor(self) -> User:
        return cast(User, self.request.user)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset if self.detail else super().filter_queryset(queryset)


def command(
    takes: SerializerClass | None = None,
    *,
    by: Sequence[Role],
    gives: SerializerClass | None = None,
    many: bool = False,
    creates: bool = False,
    may_conflict: bool = False,
    **route: Any,
) -> Callable[[Handler], Handler]:
    """Make a resource's method an operation, with its route and its schema.

    The method gets the record at the address, if there is one, and the values that `takes` has
    read. It calls a service and returns the record to answer with, or `many` of them. `create`
    and `partial_update` keep their usual routes; any other name is a POST to `{id}/name/`.
    """

    def decorate(method: Handler) -> Handler:
        name = method.__name__
        code = status.HTTP_201_CREATED if creates or name == "create" else status.HTTP_200_OK
        answer = _several(cast(Any, gives)) if gives and many else gives

        @wraps(method)
        def handler(view: Resource[Any], request: Request, **address: str) -> Response:
            # The service checks again. This spares the wrong person a list of errors by field.
            view.actor.require(*by)
            records = [view.get_object()] if view.detail else []
            values = {}
            if takes:
                given = takes(data=request.data)
                given.is_valid(raise_exception=True)
                values = given.validated_data
            result = method(view, *records, **values)
            shown = (answer or view.get_serializer_class())(
                {"results": result} if many else result, context=view.get_serializer_context()
            )
            return Response(shown.data, code)

        routed: Handler = handler
        if name not in ("create", "partial_update"):
            options: dict[str, Any] = {"detail": True, "url_path": name.replace("_", "-"), **route}
            routed = action(["post"], **options)(handler)
        responses = {code: answer or OWN} | ({409: ErrorsSerializer} if may_conflict else {})
        description = f"{inspect.getdoc(method)}\n\nRoles: {', '.join(by)}."
        return extend_schema(request=takes, responses=responses, description=description)(routed)

    return decorate


@cache
def _several(serializer: Any) -> SerializerClass:
    name = serializer.__name__.removesuffix("Serializer")
    return type(inline_serializer(f"{name}List", {"results": serializer(many=True)}))


class JobResource(Resource[JobT]):
    @command(by=(Role.TECHNICIAN, Role.MANAGER, Role.HEAD, Role.ADMINISTRATOR))
    def retry(self, job: JobT) -> JobT:
        """Run the job again, if its `state` is `failed`."""
        jobs.retry(self.actor, job)
        return job
