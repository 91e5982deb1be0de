from datetime import datetime, timedelta
from typing import Any

from django.urls import path
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from campaigns.models import RigToken
from campaigns.rigs.out_of_tolerance import FIGURES
from campaigns.services import rig_reports
from lims.api.access import Throttle

MOST_REPORTS = 1000
CLOCK_SLACK = timedelta(minutes=2)
OLDEST = timedelta(days=366)


class RigAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[None, RigToken]:
        if (token := rig_reports.token_of(key)) is None:
            raise AuthenticationFailed(_("This token is not valid."))
        return None, token


class RigScheme(OpenApiAuthenticationExtension):
    target_class = RigAuthentication
    name = "rigToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From the rig's own page."}


class IsRig(BasePermission):
    def has_permission(self, request: Request, view: APIView) -> bool:
        return isinstance(request.auth, RigToken)


class ZonedDateTimeField(serializers.DateTimeField):
    """A controller's clock may be in any zone, so it must say which."""

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        if timezone.is_naive(parse_datetime(value) or moment):
            raise serializers.ValidationError("Give the zone, as in 2026-03-04T12:00:00Z.")
        if not -CLOCK_SLACK <= timezone.now() - moment <= OLDEST:
            raise serializers.ValidationError("This is not the time here. Set the rig's clock.")
        return moment


class ReportSerializer(serializers.Serializer[Any]):
    """Loads are the rig's own, for all its specimens together."""

    at = ZonedDateTimeField()
    counter = serializers.IntegerField(min_value=0, max_value=10**11)
    running = serializers.BooleanField(help_text="True once it is up to its amplitude.")
    reason = serializers.CharField(
        max_length=200, required=False, allow_blank=True, help_text="Why it stands."
    )

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt amplitude would otherwise go unwatched.
        if unknown := isinstance(data, dict) and sorted(data.keys() - self.fields.keys()):
            raise serializers.ValidationError(dict.fromkeys(unknown, "There is no such field."))
        return super().to_internal_value(data)

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        return super().get_fields() | {
            name: serializers.FloatField(min_value=0, max_value=most, required=False)
            for name in FIGURES.values()
            for most in [1000 if name == "frequency_hz" else 10**5]
        }


class ReportsSerializer(serializers.Serializer[Any]):
    reports = serializers.ListField(child=ReportSerializer(), min_length=1, max_length=MOST_REPORTS)


class ReceiptSerializer(serializers.Serializer[Any]):
    received = serializers.IntegerField()
    run = serializers.IntegerField(allow_null=True, help_text="The run under way, if any.")
    stop_at_counter = serializers.IntegerField(allow_null=True)


class RigThrottle(Throttle):
    def get_cache_key(self, request: Any, view: APIView) -> str:
        return f"rig:{request.auth.rig_id}"


class Reports(APIView):
    throttle_classes = (RigThrottle,)
    authentication_classes = (RigAuthentication,)
    permission_classes = (IsRig,)
    # It keeps nothing of a request, and making its fields takes longer than checking a report.
    reader = ReportsSerializer()

    @extend_schema(
        operation_id="rig_report", request=ReportsSerializer, responses=ReceiptSerializer
    )
    def post(self, request: Request) -> Response:
        """A controller's reports. They may come twice, late and in any order."""
        token: Any = request.auth
        reports = list(map(_report, self.reader.run_validation(request.data)["reports"]))
        run: Any = rig_reports.receive(token, reports)
        last = run and run.stop_at_counter
        return Response({"received": len(reports), "run": run and run.pk, "stop_at_counter": last})


def _report(given: dict[str, Any]) -> rig_reports.Report:
    figures = {name: given[name] for name in FIGURES.values() if name in given}
    return rig_reports.Report(
        given["at"], given["counter"], given["running"], figures, given.get("reason", "")
    )


urlpatterns = [path("rig/reports/", Reports.as_view(), name="rig-reports")]
