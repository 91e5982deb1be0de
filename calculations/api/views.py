from collections.abc import Mapping
from typing import Any

from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from calculations.api.results import ResultSerializer, VerdictField
from calculations.api.standards import MethodSerializer, StandardSerializer
from calculations.models import Calculation
from calculations.registry import methods, standards
from lims.api.paging import OnePage
from lims.api.resources import JobResource
from lims.api.serializers import RecordSerializer

by_key = extend_schema(parameters=[OpenApiParameter("key", str, "path")])


class Catalogue(ReadOnlyModelViewSet[Any]):
    """What the code declares, by key, rather than what the database holds."""

    entries: Mapping[str, Any]
    lookup_url_kwarg = "key"
    lookup_value_regex = "[^/]+"
    filter_backends = ()
    pagination_class = OnePage

    def get_queryset(self) -> Any:
        return list(self.entries.values())

    def get_object(self) -> Any:
        if self.kwargs["key"] not in self.entries:
            raise Http404
        return self.entries[self.kwargs["key"]]


@extend_schema_view(retrieve=by_key)
class StandardViewSet(Catalogue):
    """The standards, each with its drawing and its programmes."""

    entries = standards()
    serializer_class = StandardSerializer


@extend_schema_view(retrieve=by_key, run=by_key)
class MethodViewSet(Catalogue):
    """The standards' methods: the one source of every verdict."""

    entries = methods()
    serializer_class = MethodSerializer

    @extend_schema(request=OpenApiTypes.OBJECT, responses=ResultSerializer)
    @action(["post"], detail=True)
    def run(self, request: Request, key: str) -> Response:
        """Run it on the body, which follows its `input_schema`. Nothing is stored.

        The body may add `accuracy`, a list of instruments' errors, to get uncertainties.
        """
        return Response(ResultSerializer(self.get_object().run(request.data)).data)


class CalculationSerializer(RecordSerializer[Calculation]):
    verdict = VerdictField(allow_null=True)
    result = ResultSerializer(allow_null=True)

    class Meta:
        model = Calculation
        fields = [
            *("id", "method", "method_version", "inputs", "requested_at"),
            *("state", "error", "verdict", "result"),
        ]


class CalculationViewSet(JobResource[Calculation]):
    """Every calculation that a campaign has asked for, also those that are out of date."""

    queryset = Calculation.objects.all()
    serializer_class = CalculationSerializer
    filterset_fields = ["method", "state"]
