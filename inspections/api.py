from drf_spectacular.utils import extend_schema_field
from rest_framework import routers, serializers

from calculations.api.standards import ProgrammeSerializer
from calculations.procedures.compiling import programme_of
from inspections.models import Version
from lims.api.resources import Resource
from lims.api.serializers import RecordSerializer


class InspectionVersionSerializer(RecordSerializer[Version]):
    standard = serializers.CharField(source="inspection.standard")
    products = serializers.SerializerMethodField(help_text="Those that it is offered for.")
    programme = serializers.SerializerMethodField(help_text="Null until it is approved.")

    class Meta:
        model = Version
        fields = [
            "id",
            "inspection",
            "number",
            "status",
            "standard",
            "products",
            "definition",
            "programme",
        ]

    def get_products(self, version: Version) -> list[int]:
        return [one.product_id for one in version.inspection.assignments.all() if one.is_active]

    @extend_schema_field(ProgrammeSerializer(allow_null=True))
    def get_programme(self, version: Version) -> object:
        return version.edition and ProgrammeSerializer(programme_of(version.get_edition())).data


class InspectionVersionViewSet(Resource[Version]):
    """The laboratory's own inspections. Open a campaign with an approved one's `programme.key`."""

    queryset = Version.objects.select_related("inspection").prefetch_related(
        "inspection__assignments"
    )
    serializer_class = InspectionVersionSerializer
    filterset_fields = ["inspection", "status"]


router = routers.SimpleRouter()
router.register("inspection-versions", InspectionVersionViewSet, basename="inspection-version")
urlpatterns = router.urls
