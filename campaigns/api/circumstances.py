from typing import Any

from rest_framework import serializers

from campaigns.models import Campaign, OutsideReport, RoomReading
from campaigns.services import circumstances as services
from lims.api.files import FileSerializer
from lims.api.parsing import UploadParser
from lims.api.resources import Resource, command
from lims.api.serializers import ReasonSerializer, RecordSerializer, UploadField
from lims.models import Role

REPORT_DETAILS = ["campaign", "laboratory", "accreditation", "number", "reported_on", "steps"]


class RoomReadingSerializer(RecordSerializer[RoomReading]):
    class Meta:
        model = RoomReading
        fields = [
            *("id", "campaign", "day", "temperature_c", "humidity_percent", "place"),
            *("instrument", "is_struck"),
        ]
        read_only_fields = ["is_struck"]


class RoomReadingViewSet(Resource[RoomReading]):
    """The room's temperature and humidity on the days of a test."""

    queryset = RoomReading.objects.all()
    serializer_class = RoomReadingSerializer
    filterset_fields = ["campaign"]

    @command(RoomReadingSerializer, by=[Role.TECHNICIAN])
    def create(self, campaign: Campaign, **details: Any) -> RoomReading:
        """Record a reading. The same reading sent again is stored once."""
        return services.record_room(self.actor, campaign, **details)

    @command(ReasonSerializer, by=[Role.TECHNICIAN])
    def strike(self, reading: RoomReading, reason: str) -> RoomReading:
        """Strike out a wrong reading."""
        return services.strike_room_reading(self.actor, reading, reason=reason)


class OutsideReportSerializer(RecordSerializer[OutsideReport]):
    steps = serializers.ListField(child=serializers.CharField(max_length=40), max_length=100)
    file: serializers.Field[Any, Any, Any, Any] = FileSerializer()

    class Meta:
        model = OutsideReport
        fields = ["id", *REPORT_DETAILS, "file"]


class NewOutsideReportSerializer(OutsideReportSerializer):
    file = UploadField()


class OutsideReportViewSet(Resource[OutsideReport]):
    """Other laboratories' reports. A measurement that is copied from one names it as `outside`."""

    queryset = OutsideReport.objects.select_related("file")
    serializer_class = OutsideReportSerializer
    filterset_fields = ["campaign"]
    parser_classes = [UploadParser]

    @command(NewOutsideReportSerializer, by=(Role.TECHNICIAN, Role.MANAGER))
    def create(self, campaign: Campaign, **details: Any) -> OutsideReport:
        """Attach a report to a campaign, with the keys of the steps whose results it gives."""
        return services.add_outside_report(self.actor, campaign, **details)
