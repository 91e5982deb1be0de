"""What the standards declare: drawings, programmes, steps and methods."""

from typing import Any

from rest_framework import serializers

from calculations.api.inputs import SchemaField
from calculations.api.results import WordsField
from calculations.core import ranges
from calculations.core.programmes import Standard
from calculations.core.rigs import Drive
from calculations.core.steps import Step

QUANTITIES = list(ranges.QUANTITIES)


class OutputSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = WordsField()  # type: ignore[assignment]
    symbol = serializers.CharField()
    unit = serializers.CharField()
    clause = serializers.CharField()


class MethodSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = WordsField()
    clause = serializers.CharField()
    version = serializers.IntegerField()
    input_schema = SchemaField(source="input")
    values = OutputSerializer(source="outputs", many=True)


class NeedSerializer(serializers.Serializer[Any]):
    """An instrument that a step is measured with."""

    key = serializers.CharField(help_text="Its name in a measurement's `instruments`.")
    label = WordsField()  # type: ignore[assignment]
    quantity = serializers.ChoiceField(QUANTITIES)
    clause = serializers.CharField()


class DriveSerializer(serializers.Serializer[Drive]):
    """One way in which a rig may hold the regime."""

    key = serializers.CharField()
    label = WordsField()  # type: ignore[assignment]
    settings = serializers.SerializerMethodField(help_text="What the start of a run must give.")

    def get_settings(self, drive: Drive) -> list[str]:
        return [setting.name for setting in drive.settings]


class RigWorkSerializer(serializers.Serializer[Any]):
    regime_step = serializers.CharField(help_text="The step whose values are set on the rig.")
    drives = DriveSerializer(many=True)
    settings_schema = SchemaField(source="settings", help_text="For a log's start.")
    observations_schema = SchemaField(
        source="observations", allow_null=True, help_text="For its readings, pauses and end."
    )
    fracture_schema = SchemaField(source="fracture_details", allow_null=True)
    fracture_kinds = serializers.DictField(child=WordsField())


class ProgrammeStepSerializer(serializers.Serializer[Step]):
    key = serializers.CharField()
    title = WordsField()
    method = serializers.CharField(source="method.key")
    is_per_specimen = serializers.BooleanField(source="per_specimen")
    is_sheet = serializers.BooleanField(help_text="All its specimens are entered together.")
    typed = serializers.SerializerMethodField(help_text="The inputs that a technician may give.")
    follows = serializers.ListField(child=serializers.CharField())
    instruments = NeedSerializer(source="form.instruments", many=True)
    rig = RigWorkSerializer(allow_null=True)

    def get_typed(self, step: Step) -> list[str]:
        return [field.name for field in step.typed]


class SampleSerializer(serializers.Serializer[Any]):
    clause = serializers.CharField()
    is_random = serializers.BooleanField(help_text="The campaign draws its own specimens.")
    is_minimum = serializers.BooleanField(help_text="More specimens may be added.")


class DocumentSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = WordsField()
    signers = serializers.ListField(child=serializers.CharField(), help_text="Roles, in order.")


class ProgrammeSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = WordsField()
    interval_months = serializers.IntegerField(allow_null=True)
    sample = SampleSerializer()
    steps = ProgrammeStepSerializer(many=True)
    documents = DocumentSerializer(many=True)
    conditions_schema = SchemaField(
        source="recorded_under", allow_null=True, help_text="For its recordings, if it takes any."
    )


class StandardSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    designation = WordsField()
    subject = WordsField()
    drawing_schema = SchemaField(source="drawing")
    programmes = ProgrammeSerializer(many=True)
    methods = serializers.SerializerMethodField()

    def get_methods(self, standard: Standard) -> list[str]:
        return [method.key for method in standard.methods]
