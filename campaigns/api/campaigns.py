from typing import Any

from django.conf import settings
from django_filters import ChoiceFilter
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.inputs import require_choice
from calculations.api.results import VerdictField
from calculations.models import verdict_choices
from campaigns import lists
from campaigns.api.progress import ProgressSerializer, StepSerializer
from campaigns.models import Campaign, Draw, Member
from campaigns.sampling.stock import BATCHES_IN_STOCK
from campaigns.services import calculating, samples
from campaigns.services.campaigns import (
    cancel_campaign,
    move_campaign,
    open_campaign,
    resume_campaign,
)
from campaigns.services.replacements import replace_specimen
from campaigns.state.progress import Progress
from lims.api.resources import Resource, command
from lims.api.serializers import (
    IdField,
    IdsField,
    PersonSerializer,
    ReasonSerializer,
    RecordSerializer,
    Serializer,
)
from lims.models import Laboratory, Role
from specimens.customers.models import CustomerRequest
from specimens.models import Batch, Specimen

ORGANISERS = (Role.TECHNICIAN, Role.MANAGER)


def specimens_field(**options: Any) -> IdsField:
    return IdsField(Specimen.objects.all(), max_length=samples.MOST_IN_A_SHEET, **options)


class MemberSerializer(RecordSerializer[Member]):
    """A specimen under test. Its `sample` is 2 in a retest."""

    serial = serializers.CharField(source="specimen.serial")

    class Meta:
        model = Member
        fields = ["specimen", "serial", "sample", "place", "is_dropped", "outcome"]


class DrawSerializer(RecordSerializer[Draw]):
    """A random choice: the specimens whose SHA-256 of `seed:serial` is least."""

    class Meta:
        model = Draw
        fields = ["sample", "size", "pool_size", "seed", "drawn_at"]


class CampaignSerializer(RecordSerializer[Campaign]):
    standard = serializers.CharField(source="revision.product.standard")
    product = serializers.IntegerField(source="revision.product_id")
    title = serializers.CharField()
    verdict = VerdictField(allow_null=True, help_text="As submitted. Until then, see its progress.")
    stock = serializers.ListField(child=serializers.IntegerField())
    members = MemberSerializer(many=True)
    draws = DrawSerializer(many=True)
    opened_by = PersonSerializer()

    class Meta:
        model = Campaign
        fields = [
            *("id", "standard", "programme", "title", "product", "revision", "batch", "language"),
            *("status", "verdict", "remark", "deviation_reason", "amendment_reason"),
            *("sample_size", "retest_size", "agreement", "stock", "members", "draws"),
            *("request", "opened_by", "opened_at"),
        ]


class OpeningSerializer(Serializer):
    batch = IdField(queryset=Batch.objects.all())
    programme = serializers.CharField(max_length=40, help_text="A key of the batch's standard.")
    language = serializers.ChoiceField(
        settings.LANGUAGES, required=False, help_text="By default, the laboratory's."
    )
    specimens = specimens_field(required=False, help_text="Unless they are drawn at random.")
    agreed_size = serializers.IntegerField(
        min_value=1, required=False, help_text="Where only an agreement sets the sample's size."
    )
    agreement = serializers.CharField(max_length=200, allow_blank=True, required=False)
    request = IdField(
        queryset=CustomerRequest.objects.all(),
        required=False,
        help_text="The customer's request, which must have a receipt of this batch.",
    )
    stock = IdsField(
        Batch.objects.all(),
        max_length=BATCHES_IN_STOCK,
        required=False,
        help_text="The maker's other batches to draw from, where the programme allows it.",
    )


class AdditionSerializer(Serializer):
    specimens = specimens_field(min_length=1)


class DropSerializer(ReasonSerializer):
    specimen = IdField(queryset=Specimen.objects.all())


class ReplacementSerializer(DropSerializer):
    replacement = IdField(
        queryset=Specimen.objects.all(), required=False, help_text="Unless it is drawn at random."
    )


class CampaignFilter(lists.CampaignFilter):
    # As submitted, like the `verdict` of the answer. The page's list also knows open work's.
    verdict = ChoiceFilter(choices=verdict_choices())

    class Meta:
        model = Campaign
        fields = ["batch", "programme"]


class CampaignViewSet(Resource[Campaign]):
    """One programme of a standard, carried out on specimens of one batch."""

    queryset = Campaign.objects.select_related(
        "batch", "revision__product", "opened_by"
    ).prefetch_related("members__specimen", "draws")
    serializer_class = CampaignSerializer
    filterset_class = CampaignFilter

    @command(OpeningSerializer, by=ORGANISERS)
    def create(self, batch: Batch, **values: Any) -> Campaign:
        """Open a campaign."""
        values.setdefault("language", Laboratory.objects.get().language)
        return open_campaign(self.actor, batch, **values)

    @extend_schema(responses=ProgressSerializer)
    @action(detail=True)
    def progress(self, request: Request, pk: str) -> Response:
        """Where it stands and what comes next. Ask again while `is_calculating`."""
        progress = Progress(self.get_object())
        return Response(ProgressSerializer(progress, context={"progress": progress}).data)

    @extend_schema(responses=StepSerializer, parameters=[OpenApiParameter("key", str, "path")])
    @action(detail=True, url_path="steps/(?P<key>[^/]+)")
    def step(self, request: Request, pk: str, key: str) -> Response:
        """One step of its progress, with all that is needed to enter it and its whole result."""
        progress = Progress(self.get_object())
        if (task := progress.find(key)) is None:
            raise NotFound
        return Response(StepSerializer(task, context={"progress": progress}).data)

    @command(AdditionSerializer, by=ORGANISERS)
    def add_specimens(self, campaign: Campaign, specimens: list[Specimen]) -> Campaign:
        """Add specimens to a sample that is chosen, and may grow."""
        return samples.add_specimens(self.actor, campaign, specimens=specimens)

    @command(by=ORGANISERS)
    def draw_specimen(self, campaign: Campaign) -> Campaign:
        """Draw one more specimen for a sample that is random, and may grow."""
        return samples.draw_another(self.actor, campaign)

    @command(DropSerializer, by=ORGANISERS)
    def drop_specimen(self, campaign: Campaign, specimen: Specimen, reason: str) -> Campaign:
        """Take out a spare specimen that was neither measured nor booked."""
        members = {one.specimen_id: one for one in campaign.members.filter(is_dropped=False)}
        require_choice("specimen", specimen.pk, members)
        return samples.drop_specimen(self.actor, members[specimen.pk], reason=reason)

    @command(by=ORGANISERS)
    def retest(self, campaign: Campaign) -> Campaign:
        """Draw the second sample, when the first one calls for it."""
        return samples.draw_retest(self.actor, campaign)

    @command(by=[Role.TECHNICIAN])
    def recalculate(self, campaign: Campaign) -> Campaign:
        """Calculate the steps that are `stale`: a method, the batch or an earlier test changed."""
        calculating.recalculate(self.actor, campaign)
        return campaign

    @command(ReasonSerializer, by=(Role.TECHNICIAN, Role.MANAGER, Role.HEAD))
    def cancel(self, campaign: Campaign, reason: str) -> Campaign:
        """Cancel a campaign that has not failed. A technician cancels only their own empty one."""
        return cancel_campaign(self.actor, campaign, reason=reason)

    @command(ReasonSerializer, by=(Role.MANAGER, Role.HEAD))
    def resume(self, campaign: Campaign, reason: str) -> Campaign:
        """Open a cancelled campaign again."""
        return resume_campaign(self.actor, campaign, reason=reason)

    @command(ReasonSerializer, by=[Role.MANAGER])
    def move(self, campaign: Campaign, reason: str) -> Campaign:
        """Move a campaign to its batch's drawing revision."""
        return move_campaign(self.actor, campaign, reason=reason)

    @command(ReplacementSerializer, by=ORGANISERS)
    def replace_specimen(self, campaign: Campaign, specimen: Specimen, **values: Any) -> Campaign:
        """Replace a specimen that was damaged, lost or used up by another test."""
        members = {one.specimen_id: one for one in campaign.members.filter(is_dropped=False)}
        require_choice("specimen", specimen.pk, members)
        return replace_specimen(self.actor, members[specimen.pk], **values)
