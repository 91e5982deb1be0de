"""A run's log."""

from typing import Any

from rest_framework import serializers

from calculations.api.inputs import require_known
from calculations.core.inputs import RefusedError
from campaigns.models import Run, RunEntry
from campaigns.models.runs import FREQUENCY_BOUNDS
from campaigns.services import runs
from lims.api.errors import under
from lims.api.resources import Resource, command
from lims.api.serializers import (
    ChangeSerializer,
    MomentField,
    ObjectField,
    PersonSerializer,
    ReasonSerializer,
    RecordSerializer,
)
from lims.models import Role

Kind = RunEntry.Kind

COMMON = ["at", "counter", "readings", "note"]
# What only some kinds of entry have.
PARTICULAR: dict[str, list[str]] = {
    Kind.START: ["frequency_hz"],
    Kind.PAUSE: ["resumed_at"],
    Kind.RESUME: ["frequency_hz"],
    Kind.FRACTURE: ["specimen", "fracture_kind"],
}
VALUES = [*COMMON, "frequency_hz", "specimen", "fracture_kind"]
BOUNDS: dict[str, dict[str, Any]] = {
    "counter": {"min_value": 0, "max_value": 10**11},
    "note": {"max_length": 500, "help_text": "For a pause, its reason."},
    "frequency_hz": {"validators": FREQUENCY_BOUNDS, "help_text": "For a start or a resumption."},
    "specimen": {"help_text": "For a fracture, the one that broke."},
}


def readings_field() -> serializers.DictField:
    return serializers.DictField(
        child=ObjectField(),
        required=False,
        help_text="By the specimen's id, as the schemas of the programme step's `rig` describe.",
    )


class LogEntrySerializer(RecordSerializer[RunEntry]):
    readings = readings_field()
    resumed_at = MomentField(
        write_only=True, required=False, help_text="For a pause that is already over."
    )
    struck_by = PersonSerializer(read_only=True, allow_null=True)
    recorded_by = PersonSerializer(read_only=True)

    class Meta:
        model = RunEntry
        fields = [
            *("id", "run", "kind", *VALUES, "resumed_at"),
            *("is_struck", "struck_by", "recorded_by", "recorded_at"),
        ]
        read_only_fields = ["is_struck", "recorded_at"]
        extra_kwargs = BOUNDS


class LogCorrectionSerializer(ChangeSerializer[RunEntry]):
    readings = readings_field()

    class Meta:
        model = RunEntry
        fields = [*VALUES, "reason"]
        extra_kwargs = BOUNDS


def _check(run: Run, kind: str, values: dict[str, Any]) -> None:
    """Take only what the form for this kind of entry would ask, and name the specimen at fault."""
    given = [name for name, value in values.items() if value not in (None, "")]
    require_known("", given, [*COMMON, *PARTICULAR.get(kind, ())])
    model, readings = run.work.readings_of(kind), values.get("readings", {})
    concerned = [values.get("specimen")] if kind == Kind.FRACTURE else run.specimens
    keys = [str(specimen.pk) for specimen in concerned if specimen and model]
    require_known("readings", readings, keys)
    for key in keys:
        if model and (readings.get(key) or kind in (Kind.START, Kind.FRACTURE)):
            with under(f"readings.{key}", RefusedError):
                model.read(readings.get(key, {}))


class LogEntryViewSet(Resource[RunEntry]):
    """The lines of the runs' logs. A correction strikes one out and adds another."""

    queryset = RunEntry.objects.select_related("recorded_by", "struck_by")
    serializer_class = LogEntrySerializer
    filterset_fields = ["run", "kind", "is_struck"]

    @command(LogEntrySerializer, by=[Role.TECHNICIAN])
    def create(self, run: Run, kind: str, **values: Any) -> RunEntry:
        """Write a line. It may be in the past, as long as the whole log stays possible."""
        _check(run, kind, values)
        return runs.log_entry(self.actor, run, kind=kind, **values)

    @command(LogCorrectionSerializer, by=[Role.TECHNICIAN], creates=True)
    def correct(self, entry: RunEntry, reason: str, **changes: Any) -> RunEntry:
        """Replace an entry, and answer with the new one. Omitted fields keep their values."""
        values = {name: getattr(entry, name) for name in VALUES} | changes
        _check(entry.run, entry.kind, values)
        return runs.correct_entry(self.actor, entry, reason=reason, **values)

    @command(ReasonSerializer, by=[Role.TECHNICIAN])
    def strike(self, entry: RunEntry, reason: str) -> RunEntry:
        """Strike out an entry made by mistake. Striking a pause also strikes its resumption."""
        return runs.strike_entry(self.actor, entry, reason=reason)
