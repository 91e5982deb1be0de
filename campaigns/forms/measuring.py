from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.inputs import Input
from calculations.core.programmes import Need
from calculations.forms import DeclaredFields
from calculations.wording import words
from campaigns.models import InstrumentUse
from campaigns.progress import Slot
from equipment.models import Equipment
from lims.forms.fields import DayField, TextField


class InstrumentField(forms.ModelChoiceField[Equipment]):
    def label_from_instance(self, instrument: Equipment) -> str:
        is_usable = instrument.status in (Equipment.Status.VALID, Equipment.Status.EXPIRING)
        return str(instrument) if is_usable else f"{instrument}: {instrument.status.label.lower()}"


class MeasurementForm(DeclaredFields, forms.Form):
    """A step's readings, with when and with what they were taken.

    A `draft` is still being typed: its errors are shown, but what is missing is no error yet.
    """

    measured_on = DayField(label=_("Date of measurement"))
    based_on = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def __init__(self, *args: Any, slot: Slot, draft: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.slot, self.draft = slot, draft
        self.given: Input | None = None
        step, last = slot.step, slot.measurement
        suggested = step.suggest(slot.sourced) if step.suggest and slot.sourced else {}
        self.declare(step.typed, last.readings if last else suggested)
        self.initial["based_on"] = len(slot.measurements)
        self.initial["measured_on"] = last.measured_on if last else timezone.localdate()
        for need in step.needs:
            self._ask_for(need, last.instruments.get(need.key) if last else None)
        if last:
            self.fields["reason"] = TextField(label=_("Reason for the correction"))
        if draft:
            for field in self.fields.values():
                field.is_needed = getattr(field, "is_needed", field.required)  # type: ignore[attr-defined]
                field.required = False

    def _ask_for(self, need: Need, used: Equipment | None) -> None:
        instruments = Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT).order_by("name")
        fit = [
            instrument.pk
            for instrument in instruments
            if instrument.measures(need.quantity) and (instrument.in_service or instrument == used)
        ]
        self.fields[need.key] = InstrumentField(
            instruments.filter(pk__in=fit).prefetch_related("certificates"),
            label=words(need.label),
            empty_label="",
            help_text="" if fit else _("None is registered yet: add one under Equipment."),
        )
        uses = InstrumentUse.objects.filter(need=need.key, equipment__in=fit)
        last_used = uses.values_list("equipment", flat=True).last()
        self.initial[need.key] = used.pk if used else fit[0] if len(fit) == 1 else last_used

    @property
    def reading_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in self.declared]

    @property
    def circumstance_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.declared]

    def clean(self) -> dict[str, Any]:
        self.given = self.read(self.slot.step.method.input, self.slot.sourced, partial=self.draft)
        values = self.cleaned_data
        instruments = {need.key: values.pop(need.key, None) for need in self.slot.step.needs}
        readings = self.given.as_json() if self.given else {}
        return values | {"readings": readings, "instruments": instruments}
