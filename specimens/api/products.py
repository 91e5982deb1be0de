from typing import Any

from rest_framework import serializers

from calculations.api.results import ResultSerializer
from calculations.core.inputs import Input, RefusedError
from calculations.registry import standards
from lims.api.errors import under
from lims.api.files import AttachableResource
from lims.api.resources import Resource, command
from lims.api.serializers import (
    ChangeSerializer,
    IdField,
    ObjectField,
    ReasonSerializer,
    RecordSerializer,
    TextField,
)
from lims.models import Role
from specimens import services
from specimens.lists import ProductFilter
from specimens.models import Product, Revision

DRAWING = "As its standard's `drawing_schema` describes it."


def _read_drawing(standard: str, drawing: dict[str, Any]) -> Input:
    with under("drawing", RefusedError):
        return standards()[standard].drawing.read(drawing)


class ProductSerializer(RecordSerializer[Product]):
    revisions = IdField(many=True, read_only=True, help_text="The newest first.")
    label = serializers.CharField(  # type: ignore[assignment]
        max_length=20, write_only=True, help_text="Of its first revision."
    )
    drawing = ObjectField(write_only=True, help_text=DRAWING)

    class Meta:
        model = Product
        fields = [
            "id",
            "standard",
            "designation",
            "name",
            "periodic_months",
            "serials_repeat",
            "revisions",
            "label",
            "drawing",
        ]


class ProductChangeSerializer(ChangeSerializer[Product]):
    class Meta:
        model = Product
        fields = ["designation", "name", "periodic_months", "serials_repeat", "reason"]


class ProductViewSet(Resource[Product]):
    """The products that are tested, each to one standard. Their revisions hold the drawing."""

    queryset = Product.objects.prefetch_related("revisions")
    serializer_class = ProductSerializer
    filterset_class = ProductFilter

    @command(ProductSerializer, by=services.REGISTRARS)
    def create(self, drawing: dict[str, Any], **details: Any) -> Product:
        """Register a product with the first revision of its drawing."""
        given = _read_drawing(details["standard"], drawing)
        return services.create_product(self.actor, drawing=given, **details)

    @command(ProductChangeSerializer, by=services.REGISTRARS)
    def partial_update(self, product: Product, **changes: str) -> Product:
        """Correct a product's names or its test interval."""
        return services.change_product(self.actor, product, **changes)


class RevisionSerializer(RecordSerializer[Revision]):
    drawing = ObjectField(help_text=DRAWING)
    advice = ResultSerializer(
        read_only=True, allow_null=True, help_text="Where it departs from what is recommended."
    )
    reason = TextField(write_only=True, help_text="What changed, and why.")

    class Meta:
        model = Revision
        fields = ["id", "product", "label", "drawing", "advice", "created_at", "reason"]
        read_only_fields = ["created_at"]


class DrawingCorrectionSerializer(ReasonSerializer):
    drawing = ObjectField(help_text=DRAWING)


class RevisionViewSet(AttachableResource[Revision]):
    """A product's drawing at one time. Only a mistyped figure is ever corrected."""

    queryset = Revision.objects.select_related("product")
    serializer_class = RevisionSerializer
    filterset_fields = ["product"]

    @command(RevisionSerializer, by=services.REGISTRARS)
    def create(self, product: Product, drawing: dict[str, Any], **details: str) -> Revision:
        """Add the next revision. Campaigns that have started keep theirs."""
        given = _read_drawing(product.standard, drawing)
        return services.add_revision(self.actor, product, drawing=given, **details)

    @command(DrawingCorrectionSerializer, by=[Role.MANAGER])
    def correct(self, revision: Revision, drawing: dict[str, Any], reason: str) -> Revision:
        """Correct a mistyped figure. Open campaigns follow, and issued protocols are flagged."""
        given = _read_drawing(revision.product.standard, drawing)
        return services.correct_drawing(self.actor, revision, drawing=given, reason=reason)
