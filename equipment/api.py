from typing import Any

from django.core.files.uploadedfile import UploadedFile
from rest_framework import routers, serializers

from calculations.api.standards import QUANTITIES
from calculations.core.ranges import Ranges
from equipment import services
from equipment.lists import EquipmentFilter
from equipment.models import Certificate, Equipment, StatedUncertainty, Upkeep
from lims.api.files import FileSerializer
from lims.api.parsing import UploadParser
from lims.api.resources import Resource, command
from lims.api.serializers import (
    ChangeSerializer,
    ReasonSerializer,
    RecordSerializer,
    Serializer,
    UploadField,
)

DETAILS = [
    *("name", "model", "serial_number", "inventory_number"),
    *("positions", "ranges", "in_service"),
]
BOUNDS = {"positions": {"min_value": 1, "max_value": 100}}


class RangeSerializer(Serializer):
    """A range of one quantity, in that quantity's unit. Its two errors add up."""

    quantity = serializers.ChoiceField(QUANTITIES)
    low = serializers.DecimalField(None, None)
    high = serializers.DecimalField(None, None)
    error = serializers.DecimalField(None, None, required=False, allow_null=True)
    error_percent = serializers.DecimalField(None, None, required=False, allow_null=True)


class EquipmentSerializer(RecordSerializer[Equipment]):
    ranges = RangeSerializer(many=True)
    status = serializers.ChoiceField(Equipment.Status.choices, read_only=True)
    valid_until = serializers.DateField(
        read_only=True, allow_null=True, help_text="The end of the cover that includes today."
    )

    class Meta:
        model = Equipment
        fields = ["id", "kind", *DETAILS, "status", "valid_until"]
        extra_kwargs = BOUNDS


class EquipmentChangeSerializer(ChangeSerializer[Equipment]):
    ranges = RangeSerializer(many=True)

    class Meta:
        model = Equipment
        fields = [*DETAILS, "reason"]
        extra_kwargs = BOUNDS


class EquipmentViewSet(Resource[Equipment]):
    """Rigs, presses and instruments."""

    queryset = Equipment.objects.prefetch_related("certificates")
    serializer_class = EquipmentSerializer
    filterset_class = EquipmentFilter

    @command(EquipmentSerializer, by=services.KEEPERS)
    def create(self, ranges: list[Any], **details: Any) -> Equipment:
        """Register a rig or an instrument."""
        given = Ranges.read({"ranges": ranges})
        return services.register_equipment(self.actor, ranges=given, **details)

    @command(EquipmentChangeSerializer, by=services.KEEPERS)
    def partial_update(self, equipment: Equipment, **changes: Any) -> Equipment:
        """Correct equipment, or take it out of service. `ranges` replaces all its ranges."""
        given = Ranges.read({"ranges": changes.pop("ranges", equipment.ranges)})
        return services.change_equipment(self.actor, equipment, ranges=given, **changes)


class CertificateSerializer(RecordSerializer[Certificate]):
    scan = FileSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Certificate
        fields = [
            *("id", "equipment", "kind", "number", "issuer", "issued_on", "valid_until"),
            *("scan", "is_annulled"),
        ]
        read_only_fields = ["is_annulled"]


class ScanSerializer(Serializer):
    scan = UploadField()


class CertificateViewSet(Resource[Certificate]):
    """Attestations, verifications and calibrations. A rig needs an attestation."""

    queryset = Certificate.objects.select_related("scan")
    serializer_class = CertificateSerializer
    filterset_fields = ["equipment", "kind", "is_annulled"]

    @command(CertificateSerializer, by=services.KEEPERS)
    def create(self, equipment: Equipment, **details: Any) -> Certificate:
        """Add a certificate. Its scan follows in a request of its own."""
        return services.add_certificate(self.actor, equipment, **details)

    @command(ScanSerializer, by=services.KEEPERS, parser_classes=[UploadParser])
    def add_scan(self, certificate: Certificate, scan: UploadedFile[bytes]) -> Certificate:
        """Add the certificate's scan. This can be done once."""
        return services.add_scan(self.actor, certificate, scan=scan)

    @command(ReasonSerializer, by=services.KEEPERS)
    def annul(self, certificate: Certificate, reason: str) -> Certificate:
        """Annul a certificate. It is then not valid on any day."""
        return services.annul_certificate(self.actor, certificate, reason=reason)


class UncertaintySerializer(RecordSerializer[StatedUncertainty]):
    quantity = serializers.ChoiceField(QUANTITIES)

    class Meta:
        model = StatedUncertainty
        fields = [
            *("id", "equipment", "quantity", "certificate", "absolute", "percent"),
            *("replaces_error", "note", "is_annulled"),
        ]
        read_only_fields = ["is_annulled"]


class UncertaintyViewSet(Resource[StatedUncertainty]):
    """Expanded uncertainties (k = 2). One without a certificate is the laboratory's own."""

    queryset = StatedUncertainty.objects.all()
    serializer_class = UncertaintySerializer
    filterset_fields = ["equipment", "is_annulled"]

    @command(UncertaintySerializer, by=services.KEEPERS)
    def create(self, equipment: Equipment, **details: Any) -> StatedUncertainty:
        """Add an uncertainty. `absolute` is in the quantity's unit."""
        return services.state_uncertainty(self.actor, equipment, **details)

    @command(ReasonSerializer, by=services.KEEPERS)
    def annul(self, uncertainty: StatedUncertainty, reason: str) -> StatedUncertainty:
        """Annul an uncertainty that was entered wrongly."""
        return services.annul_entry(self.actor, uncertainty, reason=reason)


class UpkeepSerializer(RecordSerializer[Upkeep]):
    class Meta:
        model = Upkeep
        fields = ["id", "equipment", "kind", "done_on", "note", "is_annulled"]
        read_only_fields = ["is_annulled"]


class UpkeepViewSet(Resource[Upkeep]):
    """Intermediate checks and repairs of equipment."""

    queryset = Upkeep.objects.all()
    serializer_class = UpkeepSerializer
    filterset_fields = ["equipment", "kind", "is_annulled"]

    @command(UpkeepSerializer, by=services.KEEPERS)
    def create(self, equipment: Equipment, **details: Any) -> Upkeep:
        """Record a check or a repair."""
        return services.record_upkeep(self.actor, equipment, **details)

    @command(ReasonSerializer, by=services.KEEPERS)
    def annul(self, entry: Upkeep, reason: str) -> Upkeep:
        """Annul an entry that was made by mistake."""
        return services.annul_entry(self.actor, entry, reason=reason)


router = routers.SimpleRouter()
router.register("equipment", EquipmentViewSet)
router.register("certificates", CertificateViewSet)
router.register("uncertainties", UncertaintyViewSet)
router.register("upkeep", UpkeepViewSet)
urlpatterns = router.urls
