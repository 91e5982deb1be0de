from typing import Any

import django_filters as filters
from rest_framework import serializers

from lims.api.files import AttachableResource
from lims.api.resources import Resource, command
from lims.api.serializers import (
    ChangeSerializer,
    IdField,
    ReasonSerializer,
    RecordSerializer,
    TextField,
)
from specimens import lists, services
from specimens.forms import MAX_SPECIMENS_AT_ONCE
from specimens.models import Batch, Specimen

BATCH_DETAILS = [
    *("revision", "number", "maker", "maker_location", "heat", "size", "made_on"),
    *("qc_document", "qc_accepted_on"),
]
BATCH_BOUNDS = {"size": {"min_value": 1, "max_value": 1_000_000}}


class BatchSerializer(RecordSerializer[Batch]):
    product = serializers.IntegerField(source="revision.product_id", read_only=True)

    class Meta:
        model = Batch
        fields = ["id", "product", *BATCH_DETAILS, "status"]
        read_only_fields = ["status"]
        extra_kwargs = BATCH_BOUNDS


class BatchChangeSerializer(ChangeSerializer[Batch]):
    reason = TextField(default="", allow_blank=True, help_text="Not needed to fill in a blank.")

    class Meta:
        model = Batch
        fields = [*BATCH_DETAILS, "reason"]
        extra_kwargs = BATCH_BOUNDS


class BatchViewSet(Resource[Batch]):
    """A maker's batch of one revision of a product. Its `status` is its latest decision."""

    queryset = Batch.objects.select_related("revision")
    serializer_class = BatchSerializer
    filterset_class = lists.BatchFilter

    @command(BatchSerializer, by=services.REGISTRARS)
    def create(self, **details: Any) -> Batch:
        """Register a batch."""
        return services.create_batch(self.actor, **details)

    @command(BatchChangeSerializer, by=services.REGISTRARS)
    def partial_update(self, batch: Batch, **changes: Any) -> Batch:
        """Complete or correct a batch's details."""
        return services.change_batch(self.actor, batch, **changes)


class SerialField(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=services.MAX_SERIAL_LENGTH, **kwargs)

    def to_internal_value(self, data: Any) -> str:
        return " ".join(super().to_internal_value(data).split())


class SpecimenSerializer(RecordSerializer[Specimen]):
    heat = serializers.CharField(help_text="Its own, or else its batch's.")

    class Meta:
        model = Specimen
        fields = ["id", "serial", "product", "batch", "heat", "own_heat"]


class SerialsSerializer(RecordSerializer[Specimen]):
    batch = IdField(queryset=Batch.objects.all())
    serials = serializers.ListField(
        child=SerialField(), min_length=1, max_length=MAX_SPECIMENS_AT_ONCE
    )

    class Meta:
        model = Specimen
        fields = ["batch", "serials", "own_heat"]


class SpecimenChangeSerializer(ChangeSerializer[Specimen]):
    serial = SerialField()

    class Meta:
        model = Specimen
        fields = ["serial", "own_heat", "reason"]


class SpecimenFilter(lists.SpecimenFilter):
    # By id, as everywhere in the API. `q` finds a batch by its number.
    batch = filters.ModelChoiceFilter(queryset=Batch.objects.all())
    serial = filters.CharFilter()


class SpecimenViewSet(AttachableResource[Specimen]):
    """The pieces of a batch. A serial is unique in its product, unless `serials_repeat`."""

    queryset = Specimen.objects.select_related("batch")
    serializer_class = SpecimenSerializer
    filterset_class = SpecimenFilter

    @command(SerialsSerializer, by=services.REGISTRARS, gives=SpecimenSerializer, many=True)
    def create(self, batch: Batch, **values: Any) -> list[Specimen]:
        """Register specimens of a batch: all of them, or none."""
        return services.register_specimens(self.actor, batch, **values)

    @command(SpecimenChangeSerializer, by=services.REGISTRARS)
    def partial_update(self, specimen: Specimen, **changes: str) -> Specimen:
        """Correct a specimen's serial or heat."""
        values = {"serial": specimen.serial} | changes
        return services.correct_specimen(self.actor, specimen, **values)

    @command(ReasonSerializer, by=services.REGISTRARS)
    def mark_damaged(self, specimen: Specimen, reason: str) -> Specimen:
        """Record that the piece was damaged or lost. It is then neither tested nor shipped."""
        return services.mark_damaged(self.actor, specimen, reason=reason)
