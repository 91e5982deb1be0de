from django.conf import settings
from django.http import FileResponse, Http404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request

from lims.api import AnyFormat
from lims.views import file_response
from protocols.lists import ProtocolFilter, register
from protocols.models import Protocol


class ProtocolSerializer(serializers.ModelSerializer[Protocol]):
    product = serializers.CharField(source="campaign.revision.product.designation")
    batch = serializers.CharField(source="campaign.batch.number")
    amends = serializers.CharField(source="amends.number", allow_null=True)
    sha256 = serializers.CharField(source="file.sha256", allow_null=True)
    pdf = serializers.SerializerMethodField()
    verification_url = serializers.SerializerMethodField()

    class Meta:
        model = Protocol
        fields = [
            *("id", "number", "standard", "kind", "language", "status", "verdict", "issued_at"),
            *("product", "batch", "amends", "sha256", "pdf", "verification_url"),
        ]

    def get_pdf(self, protocol: Protocol) -> str | None:
        return self._url(reverse("api:protocol-pdf", args=[protocol.pk])) if protocol.file else None

    def get_verification_url(self, protocol: Protocol) -> str:
        return self._url(protocol.verification_path)

    def _url(self, path: str) -> str:
        # Behind a proxy that ends TLS, the request itself does not know its public address.
        is_proxied = settings.SITE_URL.startswith("https:")
        request: Request = self.context["request"]
        return settings.SITE_URL + path if is_proxied else request.build_absolute_uri(path)


class ProtocolViewSet(viewsets.ReadOnlyModelViewSet[Protocol]):
    """The register of protocols, the newest first."""

    queryset = register()
    serializer_class = ProtocolSerializer
    filterset_class = ProtocolFilter

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFormat)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The document, with the signatures that it has so far."""
        if (file := self.get_object().file) is None:
            raise Http404
        return file_response(file, download=True)


router = routers.SimpleRouter()
router.register("protocols", ProtocolViewSet)
urlpatterns = router.urls
