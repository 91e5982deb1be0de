from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.presentation.wording import words
from campaigns.models import Run
from campaigns.models.runs import CYCLE_BOUNDS, FREQUENCY_BOUNDS
from campaigns.rigs import availability
from campaigns.rigs.availability import Booking
from campaigns.state.progress import Progress
from equipment.models import Equipment
from lims.forms.fields import CountField, MomentField, NumberField
from lims.localisation import local_value
from specimens.models import Specimen

USUAL_HZ = 2


def this_minute() -> datetime:
    return timezone.localtime().replace(second=0, microsecond=0)


def frequency_field() -> NumberField:
    return NumberField(
        label=_("Frequency"),
        unit=_("Hz"),
        validators=FREQUENCY_BOUNDS,
        decimal_places=3,
    )


class ProposalForm(forms.Form):
    """What is to be run, and when. The list of suitable rigs follows the typing."""

    specimens = forms.ModelMultipleChoiceField(
        Specimen.objects.none(), label=_("Specimens"), widget=forms.CheckboxSelectMultiple
    )
    drive = forms.ChoiceField(label=_("Control"), widget=forms.RadioSelect)
    frequency_hz = frequency_field()
    target_cycles = CountField(label=_("Cycles to run"), validators=CYCLE_BOUNDS)
    starts_at = MomentField(label=_("Start"))

    def __init__(
        self, *args: Any, progress: Progress, step: str, run: Run | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.step = step
        work = progress.programme.rig_work(step)
        tasks = progress.of_step(step)
        specimens = run.specimens if run else [s.specimen for s in tasks if s.can_be_booked]
        fields: Any = self.fields
        keys = [specimen.pk for specimen in specimens if specimen]
        fields["specimens"].queryset = Specimen.objects.filter(pk__in=keys).order_by("pk")
        fields["specimens"].disabled = run is not None
        fields["drive"].choices = [(drive.key, words(drive.label)) for drive in work.drives]
        if work.frequency_hz:
            limits = dict(
                zip(("lowest", "highest"), map(local_value, work.frequency_hz), strict=True)
            )
            message = _("The standard allows from %(lowest)s to %(highest)s Hz.")
            fields["frequency_hz"].help_text = message % limits
        usual = run or Run.objects.filter(campaign__revision=progress.campaign.revision).last()
        self.initial = {
            "specimens": specimens if run else availability.first_to_run(progress, step),
            "drive": usual.drive if usual else work.drives[0].key,
            "frequency_hz": usual.frequency
            if usual
            else Decimal((work.frequency_hz or (USUAL_HZ,))[0]),
            "target_cycles": run.target_cycles
            if run
            else availability.remaining_cycles(progress, work, step),
            "starts_at": timezone.localtime(run.starts_at) if run else this_minute(),
        }
        if not (self.is_bound or run) and (booking := self.booking()):
            earliest = availability.at_earliest(progress, booking)
            self.initial["starts_at"] = timezone.localtime(earliest.starts_at)

    def booking(self) -> Booking | None:
        """Return the booking as typed or, if nothing was typed, as proposed."""
        if self.is_bound and self.errors.keys() & ProposalForm.base_fields:
            return None
        values = self.cleaned_data if self.is_bound else self.initial
        return Booking(self.step, **{name: values[name] for name in ProposalForm.base_fields})


class BookingForm(ProposalForm):
    rig = forms.ModelChoiceField(
        Equipment.objects.filter(kind=Equipment.Kind.RIG),
        error_messages={"required": _("Choose a rig.")},
    )
