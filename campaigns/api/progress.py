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
from calculations.core.results import Finding
from calculations.presentation.wording import words
from campaigns.models import Campaign
from campaigns.review.deviations import deviations_of
from campaigns.review.submission_blockers import blockers_of
from campaigns.state import next_action
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task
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


class StepSummarySerializer(serializers.Serializer[Task]):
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

    def get_asks(self, task: Task) -> list[str]:
        return [field.name for field in _asked(task)]

    def get_based_on(self, task: Task) -> int:
        return self._versions[task.step.key] if task.step.is_sheet else len(task.measurements)

    def get_values(self, task: Task) -> dict[str, float]:
        return task.calculation.numbers if task.calculation and task.is_done else {}

    @cached_property
    def _versions(self) -> Counter[str]:
        tasks = self.context["progress"].tasks
        return Counter(one.step for task in tasks for one in task.measurements)


def _asked(task: Task) -> list[Declared]:
    """Return the inputs to type or, while earlier steps are open, all that may be needed."""
    return task.step.typed if task.sourced is None else task.step.asked(task.sourced)


class StepSerializer(StepSummarySerializer):
    method = serializers.CharField(source="step.method.key")
    readings_schema = serializers.SerializerMethodField(help_text="A JSON Schema of what it asks.")
    instruments = NeedSerializer(source="step.form.instruments", many=True)
    known = ObjectField(
        source="sourced",
        allow_null=True,
        help_text="The method's other inputs. Null until the earlier steps are complete.",
    )
    suggested = serializers.SerializerMethodField(help_text="Readings that its form starts from.")
    readings = ObjectField(source="measurement.readings", allow_null=True)
    result = ResultSerializer(allow_null=True)

    def get_readings_schema(self, task: Task) -> dict[str, Any]:
        return schema_of(task.step.method.input, _asked(task))

    def get_suggested(self, task: Task) -> dict[str, Any]:
        return dict(to_jsonable_python(self.context["progress"].suggestions(task)))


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

    def get_message(self, finding: Finding) -> str:
        return words(finding.check.label if finding.check else finding.text or "")


class ProgressSerializer(serializers.Serializer[Progress]):
    status = serializers.ChoiceField(Campaign.Status.choices, source="campaign.status")
    verdict = VerdictField()
    is_calculating = serializers.BooleanField()
    next_action = serializers.SerializerMethodField()
    obstacles = serializers.SerializerMethodField(help_text="What keeps it from being submitted.")
    deviations = serializers.SerializerMethodField()
    steps = StepSummarySerializer(source="tasks", many=True)

    @extend_schema_field(NextActionSerializer(allow_null=True))
    def get_next_action(self, progress: Progress) -> dict[str, Any] | None:
        if (action := next_action.next_action(progress)) is None:
            return None
        page = resolve(action.url)
        kind, key = ACTIONS[page.view_name], page.kwargs.get("key")
        task = next((s for s in progress.tasks if key in (s.key, s.entry_key)), None)
        return {
            "kind": "attach" if kind == "inspect" and task and task.lacks_files else kind,
            "label": action.label,
            "key": task.key if task else None,
            "step": task.step.key if task else page.kwargs.get("step"),
            "run": page.kwargs["pk"] if kind == "log" else None,
        }

    def get_obstacles(self, progress: Progress) -> list[str]:
        return (
            [one.message for one in blockers_of(progress)] if progress.campaign.is_editable else []
        )

    @extend_schema_field(DeviationSerializer(many=True))
    def get_deviations(self, progress: Progress) -> Any:
        return DeviationSerializer(deviations_of(progress), many=True).data
