"""Where a campaign stands, for a program that drives it."""

from collections import Counter
from functools import cached_property
from typing import Any

from django.urls import resolve
from drf_spectacular.utils import extend_schema_field
from pydantic_core import to_jsonable_python
from rest_framework import serializers

from calculations.api.inputs import schema_of
from calculations.api.results import ResultSerializer, VerdictField, WordsField
from calculations.api.standards import NeedSerializer
from calculations.core.declarations import Declared
from calculations.wording import words
from campaigns import findings, guide
from campaigns.models import Campaign
from campaigns.obstacles import lacks_files, obstacles
from campaigns.progress import Progress
from campaigns.slots import Slot, State
from lims.api.serializers import ObjectField

# The page that the guide sends a person to, and what that means to a program.
ACTIONS = {
    "campaigns:measure": "measure",
    "campaigns:step": "inspect",
    "campaigns:book": "book",
    "campaigns:run": "log",
    "campaigns:retest": "retest",
    "protocols:submit": "submit",
}


class StepSummarySerializer(serializers.Serializer[Slot]):
    """One step for one specimen, or for the campaign as a whole."""

    key = serializers.CharField(help_text="Its address under the campaign's `steps/`.")
    step = serializers.CharField(source="step.key")
    title = WordsField(source="step.title")
    specimen = serializers.IntegerField(source="specimen.pk", allow_null=True)
    state = serializers.ChoiceField(State.choices)
    verdict = VerdictField()
    is_sheet = serializers.BooleanField(source="step.is_sheet")
    asks = serializers.SerializerMethodField(help_text="The names of the readings to enter.")
    based_on = serializers.SerializerMethodField(help_text="To send with the next readings.")
    measurement = serializers.IntegerField(source="measurement.pk", allow_null=True)
    calculation = serializers.IntegerField(source="calculation.pk", allow_null=True)
    values = serializers.SerializerMethodField(help_text="Its result's, once it is `done`.")

    def get_asks(self, slot: Slot) -> list[str]:
        return [field.name for field in _asked(slot)]

    def get_based_on(self, slot: Slot) -> int:
        return self._versions[slot.step.key] if slot.step.is_sheet else len(slot.measurements)

    def get_values(self, slot: Slot) -> dict[str, float]:
        return slot.calculation.numbers if slot.calculation and slot.is_done else {}

    @cached_property
    def _versions(self) -> Counter[str]:
        slots = self.context["progress"].slots
        return Counter(one.step for slot in slots for one in slot.measurements)


def _asked(slot: Slot) -> list[Declared]:
    """Until the earlier steps are complete, all that it may come to ask."""
    return slot.step.typed if slot.sourced is None else slot.step.asked(slot.sourced)


class StepSerializer(StepSummarySerializer):
    method = serializers.CharField(source="step.method.key")
    readings_schema = serializers.SerializerMethodField(help_text="A JSON Schema of what it asks.")
    instruments = NeedSerializer(source="step.needs", many=True)
    known = ObjectField(
        source="sourced",
        allow_null=True,
        help_text="The method's other inputs. Null until the earlier steps are complete.",
    )
    suggested = serializers.SerializerMethodField(help_text="Readings that its form starts from.")
    readings = ObjectField(source="measurement.readings", allow_null=True)
    result = ResultSerializer(allow_null=True)

    def get_readings_schema(self, slot: Slot) -> dict[str, Any]:
        return schema_of(slot.step.method.input, _asked(slot))

    def get_suggested(self, slot: Slot) -> dict[str, Any]:
        return dict(to_jsonable_python(self.context["progress"].suggestions(slot)))


class NextActionSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField([*ACTIONS.values(), "attach"])
    label = serializers.CharField()  # type: ignore[assignment]
    key = serializers.CharField(allow_null=True, help_text="Of the entry in `steps`.")
    step = serializers.CharField(allow_null=True)
    run = serializers.IntegerField(allow_null=True)


class DeviationSerializer(serializers.Serializer[Any]):
    """A breach of the method's conditions. A submission must give the reason for it."""

    title = WordsField(source="step")
    serial = serializers.CharField()
    clause = serializers.CharField()
    message = serializers.SerializerMethodField()

    def get_message(self, finding: findings.Finding) -> str:
        return words(finding.check.label if finding.check else finding.text or "")


class ProgressSerializer(serializers.Serializer[Progress]):
    status = serializers.ChoiceField(Campaign.Status.choices, source="campaign.status")
    verdict = VerdictField()
    is_calculating = serializers.BooleanField()
    next_action = serializers.SerializerMethodField()
    obstacles = serializers.SerializerMethodField(help_text="What keeps it from being submitted.")
    deviations = serializers.SerializerMethodField()
    steps = StepSummarySerializer(source="slots", many=True)

    @extend_schema_field(NextActionSerializer(allow_null=True))
    def get_next_action(self, progress: Progress) -> dict[str, Any] | None:
        if (action := guide.next_action(progress)) is None:
            return None
        page = resolve(action.url)
        kind, key = ACTIONS[page.view_name], page.kwargs.get("key")
        slot = next((s for s in progress.slots if key in (s.key, s.entry_key)), None)
        return {
            "kind": "attach" if kind == "inspect" and slot and lacks_files(slot) else kind,
            "label": action.label,
            "key": slot.key if slot else None,
            "step": slot.step.key if slot else page.kwargs.get("step"),
            "run": page.kwargs["pk"] if kind == "log" else None,
        }

    def get_obstacles(self, progress: Progress) -> list[str]:
        return [one.message for one in obstacles(progress)] if progress.campaign.is_editable else []

    @extend_schema_field(DeviationSerializer(many=True))
    def get_deviations(self, progress: Progress) -> Any:
        return DeviationSerializer(findings.deviations(progress), many=True).data
