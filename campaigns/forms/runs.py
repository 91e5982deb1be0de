from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.core.inputs import RefusedError
from calculations.forms import DeclaredField, as_typed
from calculations.wording import words
from campaigns import booking
from campaigns.booking import Plan
from campaigns.models import Run, RunEntry
from campaigns.progress import Progress
from equipment.models import Equipment
from lims.forms.fields import CountField, MomentField, NumberField, TextField, UploadsField
from lims.numbers import as_decimal
from specimens.models import Specimen

Kind = RunEntry.Kind


def this_minute() -> datetime:
    return timezone.localtime().replace(second=0, microsecond=0)


def frequency_field() -> NumberField:
    return NumberField(
        label=_("Frequency"),
        unit=_("Hz"),
        min_value=Decimal("0.1"),
        max_value=1000,
        decimal_places=3,
    )


class PlanForm(forms.Form):
    """What is to be run, and when. The rigs are judged against it as it is typed."""

    specimens = forms.ModelMultipleChoiceField(
        Specimen.objects.none(), label=_("Specimens"), widget=forms.CheckboxSelectMultiple
    )
    drive = forms.ChoiceField(label=_("Control"), widget=forms.RadioSelect)
    frequency_hz = frequency_field()
    target_cycles = CountField(label=_("Cycles to run"), min_value=1, max_value=10**8)
    starts_at = MomentField(label=_("Start"))

    def __init__(
        self, *args: Any, progress: Progress, step: str, run: Run | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.step = step
        work = progress.campaign.plan.rig_work(step)
        slots = progress.of_step(step)
        specimens = run.specimens if run else [s.specimen for s in slots if s.can_be_booked]
        fields: Any = self.fields
        keys = [specimen.pk for specimen in specimens if specimen]
        fields["specimens"].queryset = Specimen.objects.filter(pk__in=keys).order_by("pk")
        fields["specimens"].disabled = run is not None
        fields["drive"].choices = [(drive.key, words(drive.label)) for drive in work.drives]
        fields["frequency_hz"].help_text = _(
            "The standard allows from %(lowest)s to %(highest)s Hz."
        ) % {
            "lowest": work.frequency_hz[0],
            "highest": work.frequency_hz[1],
        }
        usual = run or Run.objects.filter(campaign__revision=progress.campaign.revision).last()
        self.initial = {
            "specimens": specimens,
            "drive": usual.drive if usual else work.drives[0].key,
            "frequency_hz": usual.frequency if usual else Decimal(work.frequency_hz[0]),
            "target_cycles": run.target_cycles
            if run
            else booking.remaining_cycles(progress, work, step),
            "starts_at": timezone.localtime(run.starts_at) if run else this_minute(),
        }
        if not (self.is_bound or run) and (plan := self.plan()):
            earliest = booking.at_earliest(progress, plan)
            self.initial["starts_at"] = timezone.localtime(earliest.starts_at)

    def plan(self) -> Plan | None:
        """The plan as typed, or as proposed if nothing has been."""
        if self.is_bound and self.errors.keys() & PlanForm.base_fields:
            return None
        values = self.cleaned_data if self.is_bound else self.initial
        return Plan(self.step, **{name: values[name] for name in PlanForm.base_fields})


class BookingForm(PlanForm):
    rig = forms.ModelChoiceField(
        Equipment.objects.filter(kind=Equipment.Kind.RIG),
        error_messages={"required": _("Choose a rig.")},
    )


class EntryForm(forms.Form):
    """One line of the log. It asks only what that kind of entry needs."""

    at = MomentField(label=_("Time"))
    counter = CountField(label=_("Counter"), unit=_("cycles"), min_value=0, max_value=10**11)

    def __init__(
        self, *args: Any, run: Run, kind: str, correcting: RunEntry | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.run, self.kind = run, kind
        self.initial["at"] = this_minute()
        if kind == Kind.START or run.status == Run.Status.PAUSED:
            self.initial["counter"] = run.log.entries[-1].counter if run.log.entries else 0
        if kind in (Kind.START, Kind.RESUME):
            self.fields["frequency_hz"] = frequency_field()
            self.initial["frequency_hz"] = run.frequency
        if kind == Kind.START:
            self._ask_for_settings(correcting)
        if kind == Kind.FRACTURE:
            self._ask_about_fracture(correcting)
        is_pause = kind == Kind.PAUSE
        if is_pause and not correcting:
            self.fields["resumed_at"] = MomentField(
                label=_("Resumed at"), required=False, help_text=_("If the pause is already over.")
            )
        self.fields["note"] = forms.CharField(
            label=_("Reason for the pause") if is_pause else _("Note"),
            max_length=500,
            required=is_pause,
        )
        if correcting:
            self.fields["reason"] = TextField(label=_("Reason for the correction"))
            names = ("at", "counter", "specimen", "fracture_kind", "note")
            self.initial.update({name: getattr(correcting, name) for name in names})
            self.initial["frequency_hz"] = correcting.as_logged().frequency_hz

    def _ask_for_settings(self, correcting: RunEntry | None) -> None:
        progress = Progress(self.run.campaign)
        for specimen in self.run.specimens:
            regime = progress.regime_of(self.run.work, specimen) or {}
            for declared in self.run.setting_fields:
                name = f"{specimen.pk}.{declared.name}"
                field = self.fields[name] = DeclaredField(declared)
                field.is_needed, field.starts_row = True, declared == self.run.setting_fields[0]
                field.label = format_html("{}: {}", specimen, field.label)
                if correcting:
                    value = correcting.settings[str(specimen.pk)].get(declared.name)
                else:
                    calculated = regime.get(declared.name)
                    value = (
                        as_decimal(calculated, 1) if isinstance(calculated, float) else calculated
                    )
                self.initial[name] = as_typed(declared, value)

    def _ask_about_fracture(self, correcting: RunEntry | None) -> None:
        specimens = Specimen.objects.filter(mounts__run=self.run).order_by("pk")
        kinds = [(key, words(label)) for key, label in self.run.work.fracture_kinds.items()]
        self.fields["specimen"] = forms.ModelChoiceField(
            specimens, label=_("Specimen"), widget=forms.RadioSelect
        )
        self.fields["fracture_kind"] = forms.ChoiceField(
            label=_("Kind of fracture"), choices=kinds, widget=forms.RadioSelect
        )
        if not correcting:
            self.fields["photos"] = UploadsField(label=_("Photos of the fracture"), required=False)

    def clean(self) -> dict[str, Any]:
        if self.kind == Kind.START:
            self.cleaned_data["settings"] = {
                str(specimen.pk): self._settings_of(specimen) for specimen in self.run.specimens
            }
        return self.cleaned_data

    def _settings_of(self, specimen: Specimen) -> dict[str, Any]:
        typed = {
            field.name: self.cleaned_data.pop(f"{specimen.pk}.{field.name}", "")
            for field in self.run.setting_fields
        }
        try:
            return self.run.work.settings.read(typed).as_json()
        except RefusedError as refusal:
            for problem in refusal.problems:
                self.add_error(f"{specimen.pk}.{problem.field}", words(problem.message))
            return {}
