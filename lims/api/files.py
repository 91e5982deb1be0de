"""Stored files, and attaching them to records."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from lims.api.paging import public_url
from lims.api.parsing import UploadParser
from lims.api.resources import RecordT, Resource, command
from lims.api.serializers import PersonSerializer, RecordSerializer, Serializer, UploadField
from lims.models import Attachment, Record, Role, StoredFile
from lims.services.files import attach
from lims.views import file_response


class AnyFormat(DefaultContentNegotiation):
    """Lets a view answer with a file, whatever the `Accept` header says."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class FileSerializer(RecordSerializer[StoredFile]):
    url = serializers.SerializerMethodField(help_text="Of its bytes.")

    class Meta:
        model = StoredFile
        fields = ["id", "name", "content_type", "size_bytes", "sha256", "url"]

    def get_url(self, file: StoredFile) -> str:
        return public_url(self.context["request"], reverse("api:file-content", args=[file.pk]))


class FileViewSet(Resource[StoredFile]):
    """Stored files. A file never changes."""

    queryset = StoredFile.objects.filter(is_withdrawn=False)
    serializer_class = FileSerializer
    filterset_fields = ["sha256"]

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFormat)
    def content(self, request: Request, pk: str) -> FileResponse:
        """Download the file."""
        return file_response(self.get_object(), download=True)


class AttachmentSerializer(RecordSerializer[Attachment]):
    file = FileSerializer()
    added_by = PersonSerializer()

    class Meta:
        model = Attachment
        fields = ["id", "file", "caption", "added_by", "added_at"]


class AttachSerializer(Serializer):
    files = serializers.ListField(child=UploadField(), min_length=1)
    caption = serializers.CharField(max_length=200, allow_blank=True, default="")


class AttachableResource(Resource[RecordT]):
    def attachments_of(self, record: RecordT) -> QuerySet[Attachment]:
        return Attachment.objects.filter(owner=record.reference)

    def owner_for(self, record: RecordT) -> Record:
        """Return the record that a new attachment belongs to."""
        return record

    @extend_schema(responses=AttachmentSerializer(many=True), filters=False)
    @action(detail=True, serializer_class=AttachmentSerializer)
    def attachments(self, request: Request, pk: str) -> Response:
        """List the record's photos and other files."""
        found: Any = self.attachments_of(self.get_object()).select_related("file", "added_by")
        page = self.get_serializer(self.paginate_queryset(found), many=True)
        return self.get_paginated_response(page.data)

    @command(
        AttachSerializer,
        by=(Role.TECHNICIAN, Role.MANAGER),
        gives=AttachmentSerializer,
        many=True,
        creates=True,
        parser_classes=[UploadParser],
    )
    def attach(
        self, record: RecordT, files: list[UploadedFile[bytes]], caption: str
    ) -> list[Attachment]:
        """Attach photos or other files."""
        return attach(self.actor, self.owner_for(record), files=files, caption=caption)
