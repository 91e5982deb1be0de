from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, ClassVar, NoReturn

from django.apps import apps
from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.text import capfirst

from lims.localisation import local_value


def between(least: Decimal | int, most: int) -> list[BaseValidator]:
    """Return a model field's validators, from which forms and the API take its bounds."""
    return [MinValueValidator(least), MaxValueValidator(most)]


class Record(models.Model):
    """A row that is never deleted, and changes only through the audit trail."""

    # Left out of the trail: secrets, and what Django itself updates.
    untracked_fields: ClassVar[tuple[str, ...]] = ()
    # Too large to repeat in the trail, which holds their hash.
    hashed_fields: ClassVar[tuple[str, ...]] = ()
    # In the trail, but of no interest to a person who reads it.
    unshown_fields: ClassVar[tuple[str, ...]] = ()
    # Searched in a table that grows large.
    searched_fields: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("Records are never deleted.")

    @property
    def reference(self) -> str:
        return f"{self._meta.label_lower}:{self.pk}"

    @property
    def trail_subject(self) -> str:
        """Return the reference of the record whose page shows this record's history."""
        return self.reference

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        """Put a value that the trail holds for `field` into words, by label."""
        if isinstance(field, models.ForeignKey):
            is_present = value == getattr(self, field.attname) and field.is_cached(self)
            related = field.related_model._default_manager
            value = getattr(self, field.name) if is_present else related.filter(pk=value).first()
        elif field.choices:
            value = dict(field.flatchoices).get(value, value)
        elif not isinstance(field, models.JSONField):
            value = field.to_python(value)
        return {str(capfirst(field.verbose_name)): local_value(value)}


def find_record(reference: str) -> Record | None:
    label, _, key = reference.partition(":")
    try:
        record = apps.get_model(label)._default_manager.filter(pk=int(key)).first()
    except (LookupError, ValueError):
        return None
    return record if isinstance(record, Record) else None


def find_records(references: Iterable[str]) -> dict[str, Record]:
    """Load records to be named and explained, with a few queries for each model among them."""
    keys = defaultdict(set)
    found: dict[str, Record] = {}
    for reference in references:
        label, _, key = reference.partition(":")
        keys[label].add(key)
    for model in apps.get_models():
        if issubclass(model, Record) and (own := keys.get(model._meta.label_lower)):
            links = [
                field.name
                for field in model._meta.fields
                if field.related_model and not getattr(field.related_model, "hashed_fields", ())
            ]
            rows = model._default_manager.filter(pk__in=[key for key in own if key.isdecimal()])
            lean = rows.defer(*model.hashed_fields).prefetch_related(*links)
            found |= {record.reference: record for record in lean}
    return found
