"""Fields and serializers that hold a request to the same bounds as the pages' forms."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ParseError, ValidationError

from lims.api.parsing import read_json
from lims.forms import fields as form_fields
from lims.models import User

ModelT = TypeVar("ModelT", bound=models.Model)


class IdField(serializers.PrimaryKeyRelatedField[Any]):
    """The id of another record. It refuses 1.5, which the database would read as 1."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(min_value=1), **kwargs)


class IdsField(serializers.ListField):
    """The ids of other records, without repeats."""

    def __init__(self, queryset: models.QuerySet[Any], **kwargs: Any) -> None:
        super().__init__(child=IdField(queryset=queryset), **kwargs)

    def to_internal_value(self, data: Any) -> list[Any]:
        # Each costs a query, so too many are refused first.
        if isinstance(data, list):
            self.run_validators(data)
        return list(dict.fromkeys(super().to_internal_value(data)))


class DayField(serializers.DateField):
    default_validators = [form_fields.DayField().validate]


class MomentField(serializers.DateTimeField):
    default_validators = [form_fields.MomentField().validate]


class TextField(serializers.CharField):
    def __init__(self, *, max_length: int = 2000, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)


class UploadField(serializers.FileField):
    def __init__(self, *, max_mb: int = form_fields.MAX_UPLOAD_MB, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", f"At most {max_mb} MB.")
        check_size: Any = form_fields.UploadField(max_mb=max_mb).validate
        super().__init__(validators=[check_size], **kwargs)


@extend_schema_field({"type": "object", "additionalProperties": {}})
class ObjectField(serializers.Field[Any, Any, Any, Any]):
    """A JSON object whose shape a standard declares. Beside a file, it comes as JSON text."""

    default_error_messages = serializers.DictField.default_error_messages

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, str) and hasattr(self.root.initial_data, "getlist"):
            try:
                data = read_json(data)
            except ParseError as error:
                raise ValidationError(error.detail) from None
        if not isinstance(data, dict):
            self.fail("not_a_dict", input_type=type(data).__name__)
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class Serializer(serializers.Serializer[Any]):
    """Refuses unknown field names, so that a misspelt reading is not silently lost."""

    def to_internal_value(self, data: Any) -> Any:
        known = {name for name, field in self.fields.items() if not field.read_only}
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in known]):
            raise ValidationError({name: [unexpected()] for name in unknown})
        return super().to_internal_value(data)


def unexpected() -> str:
    return _("This field is not expected here.")


class RecordSerializer(Serializer, serializers.ModelSerializer[ModelT]):
    """Shows a record, and reads the values for one. It never saves: a service does."""

    serializer_related_field = IdField
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.DateField: DayField,
        models.DateTimeField: MomentField,
        models.TextField: TextField,
        models.JSONField: ObjectField,
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, options = super().build_standard_field(field_name, model_field)
        # Of a model's wording, which is for the pages, the schema takes nothing.
        unwanted = ("label", "help_text", "encoder", "decoder")
        return field_class, {name: options[name] for name in options if name not in unwanted}

    def get_unique_together_validators(self) -> list[Any]:
        # The service checks that, as the sole writer and in better words.
        return []


class ReasonSerializer(Serializer):
    reason = TextField()


class ChangeSerializer(RecordSerializer[ModelT]):
    """For a PATCH: what is left out stays as it is."""

    reason = TextField()

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name in fields.keys() - {"reason"}:
            fields[name].required = False
        return fields


class PersonSerializer(RecordSerializer[User]):
    class Meta:
        model = User
        fields = read_only_fields = ["id", "username", "full_name"]
