from django.http import FileResponse, Http404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.models import Campaign
from lims.api.files import AnyFormat
from lims.api.paging import public_url
from lims.api.resources import JobResource, command
from lims.api.serializers import IdField, ReasonSerializer, Serializer, TextField
from lims.models import Role
from lims.views import file_response
from protocols import lists
from protocols.models import Protocol
from protocols.models.register import Protocols
from protocols.services import amendments, register, releases
from protocols.services.flags import flags_of
from specimens.models import Batch


class ProtocolSerializer(serializers.ModelSerializer[Protocol]):
    product = serializers.CharField(source="campaign.revision.product.designation")
    batch = serializers.CharField(source="campaign.batch.number")
    amends = serializers.CharField(source="amends.number", allow_null=True)
    sha256 = serializers.CharField(source="file.sha256", allow_null=True)
    has_revoked_signature = serializers.SerializerMethodField()
    pdf = serializers.SerializerMethodField()
    verification_url = serializers.SerializerMethodField()

    class Meta:
        model = Protocol
        fields = [
            *("id", "number", "standard", "kind", "language", "status", "verdict", "issued_at"),
            *("product", "batch", "amends", "sha256", "pdf", "verification_url"),
            *("campaign", "remark", "state", "error", "has_revoked_signature"),
        ]
        extra_kwargs = {"state": {"help_text": "Of its rendering."}}

    def get_has_revoked_signature(self, protocol: Protocol) -> bool:
        listed = getattr(protocol, "has_revoked_signature", None)
        return bool(protocol.revoked_signatures if listed is None else listed)

    def get_pdf(self, protocol: Protocol) -> str | None:
        return self._url(reverse("api:protocol-pdf", args=[protocol.pk])) if protocol.file else None

    def get_verification_url(self, protocol: Protocol) -> str:
        return self._url(protocol.verification_path)

    def _url(self, path: str) -> str:
        return public_url(self.context["request"], path)


class SubmissionSerializer(Serializer):
    campaign = IdField(queryset=Campaign.objects.all())
    deviation_reason = TextField(
        default="", allow_blank=True, help_text="Why the test stands, if it has deviations."
    )


class FlagsSerializer(Serializer):
    flags = serializers.ListField(child=serializers.CharField())


class CertificateRequestSerializer(Serializer):
    batch = IdField(queryset=Batch.objects.all())
    purchaser = TextField(max_length=300)
    order = TextField(max_length=100, help_text="The order's number and date.")
    reason = TextField(default="", allow_blank=True, help_text="Needed to replace an earlier one.")


class ProtocolFilter(lists.ProtocolFilter):
    class Meta:
        model = Protocol
        fields = ["campaign"]


class ProtocolViewSet(JobResource[Protocol]):
    """The register of protocols, the newest first. A customer gets only their own issued ones."""

    queryset = lists.register()
    serializer_class = ProtocolSerializer
    filterset_class = ProtocolFilter

    def get_queryset(self) -> Protocols:
        # The schema is made without a user.
        is_for_schema = getattr(self, "swagger_fake_view", False)
        return lists.register().none() if is_for_schema else lists.register().open_to(self.actor)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFormat)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The document, with the signatures that it has so far."""
        if (file := self.get_object().file) is None:
            raise Http404
        return file_response(file, download=True)

    @command(SubmissionSerializer, by=[Role.TECHNICIAN])
    def create(self, campaign: Campaign, deviation_reason: str) -> Protocol:
        """Submit a finished campaign, and answer with its first document.

        A worker then renders its documents. They are signed in the browser, with a password.
        """
        site_url = self.request.build_absolute_uri("/").rstrip("/")
        return register.submit(
            self.actor, campaign, deviation_reason=deviation_reason, site_url=site_url
        )

    @command(CertificateRequestSerializer, by=[Role.MANAGER], creates=True, detail=False)
    def certify(self, batch: Batch, purchaser: str, order: str, reason: str) -> Protocol:
        """Draw up an EN 10204 type 3.1 inspection certificate for an accepted batch."""
        return releases.certify(self.actor, batch, purchaser=purchaser, order=order, reason=reason)

    @command(ReasonSerializer, by=(Role.TECHNICIAN, *register.REVIEWERS), url_path="return")
    def send_back(self, protocol: Protocol, reason: str) -> Protocol:
        """Return a protocol unsigned and reopen its campaign. Technicians return only their own."""
        return register.send_back(self.actor, protocol, reason=reason)

    @command(ReasonSerializer, by=register.REVIEWERS)
    def amend(self, protocol: Protocol, reason: str) -> Protocol:
        """Reopen the campaign. The protocol stays in force until its amendment is issued."""
        register.start_amendment(self.actor, protocol, reason=reason)
        return protocol

    @command(ReasonSerializer, by=register.REVIEWERS)
    def abandon_amendment(self, protocol: Protocol, reason: str) -> Protocol:
        """Close the campaign again, if an amendment was begun and has changed nothing."""
        amendments.abandon_amendment(self.actor, protocol.campaign, reason=reason)
        return protocol

    @extend_schema(responses=FlagsSerializer)
    @action(detail=True)
    def flags(self, request: Request, pk: str) -> Response:
        """What has come to light against the document since it was made."""
        return Response({"flags": [concern.message for concern in flags_of(self.get_object())]})

    @command(ReasonSerializer, by=register.REVIEWERS)
    def withdraw(self, protocol: Protocol, reason: str) -> Protocol:
        """Withdraw a protocol permanently. If its batch was accepted, the batch goes on hold."""
        return register.withdraw(self.actor, protocol, reason=reason)


router = routers.SimpleRouter()
router.register("protocols", ProtocolViewSet)
urlpatterns = router.urls
