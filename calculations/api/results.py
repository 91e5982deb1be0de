"""A result, in the form that `ressora calc --json` prints it."""

from typing import Any

from rest_framework import serializers

from calculations.core.results import Breach, Result, Verdict
from calculations.presentation.as_json import result_json
from calculations.presentation.wording import words


class WordsField(serializers.CharField):
    """A standard's own wording, in the reader's language."""

    def to_representation(self, value: Any) -> str:
        return words(value)


class VerdictField(serializers.ChoiceField):
    """A verdict, or null while there is none."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__([verdict.value for verdict in Verdict], read_only=True, **kwargs)

    def to_representation(self, value: Any) -> Any:
        return str(value) or None


class CheckSerializer(serializers.Serializer[Any]):
    clause = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    passed = serializers.BooleanField(allow_null=True, help_text="Null if its reading is missing.")
    breach = serializers.ChoiceField(
        [breach.value for breach in Breach], help_text="What it means if it is not passed."
    )
    unit = serializers.CharField()
    measured = serializers.FloatField(allow_null=True)
    minimum = serializers.FloatField(allow_null=True)
    maximum = serializers.FloatField(allow_null=True)
    uncertainty = serializers.FloatField(allow_null=True, help_text="U of `measured`, if known.")
    is_near_limit = serializers.BooleanField(help_text="Whether it lies within U of a limit.")


class ContributionSerializer(serializers.Serializer[Any]):
    """One line of an uncertainty budget."""

    source = serializers.CharField()  # type: ignore[assignment]
    standard_uncertainty = serializers.FloatField(allow_null=True, help_text="Null if unknown.")


class WarningSerializer(serializers.Serializer[Any]):
    clause = serializers.CharField()
    message = serializers.CharField()


class DoubtSerializer(serializers.Serializer[Any]):
    """An improbable input. Each doubt is also listed among the warnings."""

    field = serializers.CharField(help_text="The input's path, such as `steps.2.height_mm`.")
    message = serializers.CharField()
    expected = serializers.FloatField(allow_null=True)


class RulingSerializer(serializers.Serializer[Any]):
    """What is to become of one defect, heat or specimen."""

    subject = serializers.CharField()
    outcome = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    verdict = VerdictField()
    clause = serializers.CharField()
    checks = CheckSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class AllowanceSerializer(serializers.Serializer[Any]):
    """A running limit, and how much of it is used up."""

    clause = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField()
    used = serializers.FloatField()
    limit = serializers.FloatField()
    left = serializers.FloatField()


class WorkingSerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField()
    unit = serializers.CharField()
    clause = serializers.CharField()
    formula = serializers.CharField()
    substitution = serializers.CharField()


class ResultSerializer(serializers.Serializer[Result]):
    verdict = VerdictField()
    values = serializers.DictField(child=serializers.FloatField(), help_text="Unrounded, by name.")
    uncertainty = serializers.DictField(
        child=serializers.FloatField(), help_text="The expanded uncertainty U (k = 2), by name."
    )
    budgets = serializers.DictField(child=ContributionSerializer(many=True), help_text="By name.")
    checks = CheckSerializer(many=True)
    warnings = WarningSerializer(many=True)
    doubts = DoubtSerializer(many=True)
    rulings = RulingSerializer(many=True)
    allowances = AllowanceSerializer(many=True)
    working = serializers.DictField(child=WorkingSerializer(), help_text="By the value's name.")

    def to_representation(self, instance: Result) -> dict[str, Any]:
        # The fields above only describe it: one function makes it for every program.
        return result_json(instance)
