from rest_framework import serializers

from campaigns.models import Campaign, Cure, Decision
from campaigns.services import decisions
from lims.api.resources import Resource, command
from lims.api.serializers import IdField, PersonSerializer, RecordSerializer
from lims.models import Role
from specimens.models import Batch


class DecisionSerializer(RecordSerializer[Decision]):
    status = serializers.ChoiceField(
        [choice for choice in Batch.Status.choices if choice[0] != Batch.Status.UNDECIDED]
    )
    campaign = IdField(read_only=True, allow_null=True, help_text="The test that it rests on.")
    decided_by = PersonSerializer(read_only=True)

    class Meta:
        model = Decision
        fields = [
            "id",
            "batch",
            "status",
            "reason",
            "campaign",
            "decided_by",
            "decided_at",
            "is_automatic",
        ]
        read_only_fields = ["decided_at", "is_automatic"]


class DecisionViewSet(Resource[Decision]):
    """Decisions on batches. The newest one is in force."""

    queryset = Decision.objects.select_related("decided_by")
    serializer_class = DecisionSerializer
    filterset_fields = ["batch", "status"]

    @command(DecisionSerializer, by=[Role.MANAGER])
    def create(self, batch: Batch, **values: str) -> Decision:
        """Accept, hold or reject a batch. Only a first acceptance needs no reason."""
        return decisions.decide(self.actor, batch, **values)


class CureSerializer(RecordSerializer[Cure]):
    campaign = IdField(queryset=Campaign.objects.all(), help_text="The test that was failed.")
    recorded_by = PersonSerializer(read_only=True)

    class Meta:
        model = Cure
        fields = ["id", "campaign", "cause", "remedy", "recorded_by", "recorded_at"]
        read_only_fields = ["recorded_at"]


class CureViewSet(Resource[Cure]):
    """Why a product failed the test that suspended it, and what was done about it."""

    queryset = Cure.objects.select_related("recorded_by")
    serializer_class = CureSerializer
    filterset_fields = ["campaign"]

    @command(CureSerializer, by=[Role.MANAGER])
    def create(self, campaign: Campaign, **values: str) -> Cure:
        """Record the cause and the remedy. This ends the suspension."""
        return decisions.record_cure(self.actor, campaign, **values)
