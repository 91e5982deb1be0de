from typing import Any

from rest_framework import serializers

from calculations.api.results import WordsField
from calculations.core.inputs import RefusedError
from campaigns.models import Campaign, Recording
from campaigns.models.recordings import MAX_RECORD_MB
from campaigns.services.recordings import add_recording
from lims.api.errors import under
from lims.api.files import FileSerializer
from lims.api.parsing import UploadParser
from lims.api.resources import JobResource, command
from lims.api.serializers import (
    ObjectField,
    PersonSerializer,
    RecordSerializer,
    TextField,
    UploadField,
)
from lims.models import Role

DETAILS = ["campaign", "conditions", "quantity", "sampling_hz", "column", "file"]


class RecordingParser(UploadParser):
    # With room for the other fields.
    max_mb = MAX_RECORD_MB + 1


class RecordingSerializer(RecordSerializer[Recording]):
    file = FileSerializer()
    is_counted = serializers.SerializerMethodField()
    refusal = WordsField(source="fault", allow_null=True, help_text="Why it cannot be counted.")
    recorded_by = PersonSerializer()

    class Meta:
        model = Recording
        fields = [
            *("id", *DETAILS, "state", "error", "progress_percent", "is_counted", "refusal"),
            *("recorded_by", "requested_at"),
        ]

    def get_is_counted(self, recording: Recording) -> bool:
        return recording.counted is not None


class RecordingUploadSerializer(RecordSerializer[Recording]):
    file = UploadField(max_mb=MAX_RECORD_MB)
    conditions = ObjectField(help_text="As the programme's `conditions_schema` describes.")
    reason = TextField(default="", allow_blank=True, help_text="Needed to replace a counted one.")

    class Meta:
        model = Recording
        fields = [*DETAILS, "reason"]
        extra_kwargs = {"column": {"help_text": "The column that has the signal, counted from 1."}}


class RecordingViewSet(JobResource[Recording]):
    """Signals measured in service. The newest for each set of conditions counts."""

    queryset = Recording.objects.select_related("file", "recorded_by")
    serializer_class = RecordingSerializer
    filterset_fields = ["campaign", "state"]
    parser_classes = [RecordingParser]

    @command(RecordingUploadSerializer, by=[Role.TECHNICIAN])
    def create(self, campaign: Campaign, **values: Any) -> Recording:
        """Upload a recording. A worker then counts its cycles."""
        with under("conditions", RefusedError):
            return add_recording(self.actor, campaign, **values)
