from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.core import runlog
from calculations.core.inputs import RefusedError
from calculations.presentation.forms import DeclaredField, as_typed
from calculations.presentation.wording import words
from campaigns.forms.bookings import frequency_field, this_minute
from campaigns.models import Run, RunEntry
from campaigns.rigs.entry_doubts import doubts_about
from campaigns.rigs.watch import Watch
from campaigns.state.progress import Progress
from lims.forms.fields import CountField, MomentField, TextField, UploadsField
from lims.localisation import local_value
from lims.numbers import as_decimal
from specimens.models import Specimen

Kind = RunEntry.Kind
# Stands for the specimen's key in the names of a fracture's fields, since it is chosen there.
BROKEN = "broken"


class EntryForm(forms.Form):
    """One line of the log. It asks only what that kind of entry needs."""

    at = MomentField(label=_("Time"))
    counter = CountField(label=_("Counter"), unit=_("cycles"), min_value=0, max_value=10**11)

    def __init__(
        self, *args: Any, run: Run, kind: str, correcting: RunEntry | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.run, self.kind, self.correcting = run, kind, correcting
        self.initial.setdefault("at", this_minute())
        if kind == Kind.START or run.status == Run.Status.PAUSED:
            self.initial["counter"] = run.log.entries[-1].counter if run.log.entries else 0
        elif not correcting and (watch := Watch(run)).latest and watch.is_ahead:
            self.initial["counter"] = watch.latest.highest_counter
            # Times are entered to the minute, and this one must not fall before its count.
            self.initial["at"] = min(watch.stopped_at + timedelta(seconds=59), timezone.now())
        if kind != Kind.START and not correcting:
            self.fields["counter"].widget.attrs["data-first"] = True
        if kind in (Kind.START, Kind.RESUME):
            self.fields["frequency_hz"] = frequency_field()
            self.initial["frequency_hz"] = run.frequency
        if kind == Kind.FRACTURE:
            self._ask_about_fracture(correcting)
        else:
            self._ask_about_each(correcting)
        is_pause = kind == Kind.PAUSE
        if is_pause and not correcting:
            self.fields["resumed_at"] = MomentField(
                label=_("Resumed at"), required=False, help_text=_("Only if the pause is over.")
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

    def _ask(self, key: str, known: dict[str, Any], serial: str = "") -> None:
        for number, declared in enumerate(self.run.fields_of_entry(self.kind)):
            name = f"{key}.{declared.name}"
            field = DeclaredField(declared)
            field.is_needed = self.kind in (Kind.START, Kind.FRACTURE)
            field.starts_row = not number and (field.is_needed or not self._reading_keys)
            if serial:
                field.label = format_html("{}: {}", serial, field.label)
            value = known.get(declared.name)
            rounded = as_decimal(value, 1) if isinstance(value, float) else value
            self.fields[name], self.initial[name] = field, as_typed(declared, rounded)

    def _ask_about_each(self, correcting: RunEntry | None) -> None:
        progress = Progress(self.run.campaign) if self.kind == Kind.START else None
        for specimen in self.run.specimens:
            key = str(specimen.pk)
            if correcting:
                self._ask(key, correcting.readings.get(key, {}), str(specimen))
            elif progress:
                self._ask(key, progress.regime_of(self.run.work, specimen) or {}, str(specimen))
            elif self.run.log.has_ended or not self.run.log.fracture_of(key):
                self._ask(key, {}, str(specimen))

    def _ask_about_fracture(self, correcting: RunEntry | None) -> None:
        specimens = Specimen.objects.filter(mounts__run=self.run).order_by("pk")
        self.fields["specimen"] = forms.ModelChoiceField(
            specimens, label=_("Specimen"), widget=forms.RadioSelect
        )
        if (
            len(whole := [one for one in specimens if not self.run.log.fracture_of(str(one.pk))])
            == 1
        ):
            self.initial["specimen"] = whole[0]
        if kinds := [(key, words(label)) for key, label in self.run.work.fracture_kinds.items()]:
            self.fields["fracture_kind"] = forms.ChoiceField(
                label=_("Kind of fracture"), choices=kinds, widget=forms.RadioSelect
            )
        self._ask(
            BROKEN, correcting.readings.get(str(correcting.specimen_id), {}) if correcting else {}
        )
        if not correcting:
            self.fields["photos"] = UploadsField(label=_("Photos of the fracture"), required=False)

    @property
    def _reading_keys(self) -> set[str]:
        return {name.partition(".")[0] for name in self.fields if "." in name}

    def clean(self) -> dict[str, Any]:
        readings = {key: self._read(key) for key in self._reading_keys}
        if BROKEN in readings and (specimen := self.cleaned_data.get("specimen")):
            readings = {str(specimen.pk): readings[BROKEN]}
        if self.kind == Kind.PAUSE:
            self._ask_when_it_stopped()
        return self.cleaned_data | {"readings": readings}

    @property
    def previews_doubts(self) -> bool:
        return self.kind != Kind.FRACTURE and bool(self._reading_keys)

    def doubts(self) -> dict[str, str]:
        """Return what is doubtful about the readings that are typed so far, by field."""
        if not (self.is_bound and self.previews_doubts):
            return {}
        self.is_valid()
        typed = self.cleaned_data
        entry = runlog.Entry(
            runlog.Kind(self.kind),
            typed.get("at") or timezone.now(),
            typed.get("counter")
            or (self.run.log.entries[-1].counter if self.run.log.entries else 0),
            typed.get("frequency_hz") or self.run.frequency,
            readings=typed["readings"],
        )
        found = doubts_about(self.run, entry, self.correcting)
        return {f"{key}.{name}": words(reason) for key, name, reason in found}

    def _ask_when_it_stopped(self) -> None:
        """A rig that is found standing has often stood for hours. Offer the counter's time."""
        at, counter = self.cleaned_data.get("at"), self.cleaned_data.get("counter")
        if at is None or counter is None:
            return
        others = [one.as_logged() for one in self.run.standing_entries if one != self.correcting]
        pause = runlog.Entry(runlog.Kind.PAUSE, at, counter)
        stretches = runlog.Log([*others, pause], []).stretches()
        stood = next((one.unexplained for one in stretches if one.last is pause), None)
        if not stood:
            return
        implied = (at - stood + timedelta(seconds=59)).replace(second=0, microsecond=0)
        words_for = {"time": local_value(implied), "hours": local_value(runlog.in_hours(stood))}
        choices = {
            "implied": _("At %(time)s, as the counter implies") % words_for,
            "typed": _("At the time that I entered. %(hours)s h stay unexplained") % words_for,
        }
        self.fields["stopped"] = forms.ChoiceField(
            label=_("When did the rig stop?"), choices=choices, widget=forms.RadioSelect
        )
        if (answer := self.data.get("stopped")) not in choices:
            self.add_error("stopped", _("The counter shows that the rig stopped earlier."))
        elif answer == "implied":
            self.cleaned_data["at"] = implied

    def _read(self, key: str) -> dict[str, Any]:
        model = self.run.work.readings_of(self.kind)
        typed = {
            field.name: self.cleaned_data.pop(f"{key}.{field.name}", "")
            for field in self.run.fields_of_entry(self.kind)
        }
        if self.kind != Kind.START:
            typed = {name: text for name, text in typed.items() if text}
        if model is None or not (typed or self.kind == Kind.FRACTURE):
            return {}
        try:
            return model.read(typed).as_json()
        except RefusedError as refusal:
            for problem in refusal.problems:
                self.add_error(f"{key}.{problem.field}", words(problem.message))
            return {}
