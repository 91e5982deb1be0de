from contextlib import AbstractContextManager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import APIException

from calculations.api.inputs import require_choice, require_known
from calculations.core.inputs import RefusedError
from campaigns.models import Campaign, InstrumentUse, Measurement, OutsideReport
from campaigns.services.measuring import (
    NewerVersionError,
    checked_readings,
    record_measurement,
    record_sheet,
)
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment
from lims.api.errors import ConflictError, as_api_error, under
from lims.api.files import AttachableResource
from lims.api.resources import command
from lims.api.serializers import (
    DayField,
    IdField,
    ObjectField,
    PersonSerializer,
    RecordSerializer,
    Serializer,
    TextField,
)
from lims.models import Attachment, Role
from specimens.models import Specimen


@as_api_error.register
def _newer_version(error: NewerVersionError) -> APIException:
    return ConflictError({"based_on": _("This is not the step's latest version. Read it again.")})


class InstrumentUseSerializer(RecordSerializer[InstrumentUse]):
    class Meta:
        model = InstrumentUse
        fields = ["need", "equipment", "used_on"]


class MeasurementSerializer(RecordSerializer[Measurement]):
    instrument_uses = InstrumentUseSerializer(source="uses", many=True)
    recorded_by = PersonSerializer()

    class Meta:
        model = Measurement
        fields = [
            *("id", "campaign", "step", "specimen", "version", "readings", "measured_on"),
            *("instrument_uses", "reason", "shared_from", "outside", "recorded_by", "recorded_at"),
        ]


class CircumstancesSerializer(Serializer):
    campaign = IdField(queryset=Campaign.objects.all())
    step = serializers.CharField(max_length=40)
    instruments = serializers.DictField(
        child=IdField(queryset=Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT)),
        default=dict,
        help_text="Equipment, by the keys of the step's `instruments`.",
    )
    outside = IdField(
        queryset=OutsideReport.objects.all(),
        required=False,
        help_text="The outside laboratory's report that the readings are copied from.",
    )
    measured_on = DayField(help_text="The day on which the instruments had to be certified.")
    based_on = serializers.IntegerField(
        min_value=0, default=0, help_text="As the step gave it when you read it."
    )
    reason = TextField(default="", allow_blank=True, help_text="Needed to change what was there.")


class ReadingsSerializer(CircumstancesSerializer):
    specimen = IdField(queryset=Specimen.objects.all(), allow_null=True, default=None)
    readings = ObjectField(help_text="All of them, as the step's `readings_schema` describes.")


class SheetSerializer(CircumstancesSerializer):
    readings = serializers.DictField(
        child=ObjectField(),
        allow_empty=False,
        help_text="By the specimen's id, all its readings so far. Other specimens keep theirs.",
    )


def _tasks(campaign: Campaign, step: str, *, is_sheet: bool) -> list[Task]:
    steps = [
        one.key for one in campaign.get_programme().steps if one.typed and one.is_sheet == is_sheet
    ]
    require_choice("step", step, steps)
    return Progress(campaign).of_step(step)


def _check(task: Task, readings: dict[str, Any], path: str) -> None:
    """Check the readings ahead of the service, so that each error gets its path in the request."""
    if task.sourced is not None:
        require_known(path, readings, [field.name for field in task.step.asked(task.sourced)])
        with under(path, RefusedError):
            checked_readings(task, readings)


def _measured_with(instruments: dict[str, Equipment], task: Task) -> AbstractContextManager[None]:
    needs = [need.key for need in task.step.form.instruments]
    require_known("instruments", instruments, needs)
    return under("instruments", ValidationError, only=needs)


class MeasurementViewSet(AttachableResource[Measurement]):
    """What was typed for a step. It never changes: a correction is the next version."""

    queryset = Measurement.objects.select_related("recorded_by").prefetch_related("uses")
    serializer_class = MeasurementSerializer
    filterset_fields = ["campaign", "step", "specimen"]

    @command(ReadingsSerializer, by=[Role.TECHNICIAN], may_conflict=True)
    def create(
        self, campaign: Campaign, step: str, specimen: Specimen | None, **values: Any
    ) -> Measurement:
        """Enter or correct a step that is no sheet. Its calculation follows in a moment."""
        tasks = {s.specimen and s.specimen.pk: s for s in _tasks(campaign, step, is_sheet=False)}
        require_choice("specimen", key := specimen and specimen.pk, tasks)
        _check(tasks[key], values["readings"], "readings")
        with _measured_with(values["instruments"], tasks[key]):
            return record_measurement(self.actor, campaign, step, specimen, **values)

    @command(
        SheetSerializer,
        by=[Role.TECHNICIAN],
        gives=MeasurementSerializer,
        many=True,
        creates=True,
        may_conflict=True,
        detail=False,
    )
    def sheet(
        self, campaign: Campaign, step: str, readings: dict[str, Any], **values: Any
    ) -> QuerySet[Measurement]:
        """Enter or correct a sheet. Each specimen whose readings differ gets a new version."""
        every = _tasks(campaign, step, is_sheet=True)
        tasks = {str(task.specimen.pk): task for task in every if task.specimen}
        require_known("readings", readings, tasks)
        for key, own in readings.items():
            _check(tasks[key], own, f"readings.{key}")
        by_specimen: Any = {tasks[key].specimen: own for key, own in readings.items()}
        with _measured_with(values["instruments"], every[0]):
            stored = record_sheet(self.actor, campaign, step, readings=by_specimen, **values)
        return self.get_queryset().filter(pk__in=[one.pk for one in stored])

    def attachments_of(self, record: Measurement) -> QuerySet[Attachment]:
        return record.files

    def owner_for(self, record: Measurement) -> Measurement:
        record.campaign.require_editable()
        if not record.campaign.get_programme().step(record.step).form.files:
            raise ValidationError(_("This step takes no files."))
        return record.shared_from or record
