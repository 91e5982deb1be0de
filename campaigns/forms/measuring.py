"""Forms for a step's readings. A `draft` is still being typed: what is missing is no error yet."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.entries import Need
from calculations.core.inputs import RefusedError
from calculations.core.ranges import Quantity
from calculations.core.results import Result, Verdict
from calculations.presentation.forms import DeclaredFields
from calculations.presentation.wording import entry, words
from campaigns.models import InstrumentUse, OutsideReport
from campaigns.services.measuring import record_measurement
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment
from lims.forms.fields import DayField, TextField
from lims.models import PendingFile, User
from lims.prepared import prepared

_instruments = prepared(lambda: Equipment.objects.filter(kind=Equipment.Kind.INSTRUMENT))


class InstrumentField(forms.ModelChoiceField[Equipment]):
    def label_from_instance(self, instrument: Equipment) -> str:
        is_usable = instrument.status in (Equipment.Status.VALID, Equipment.Status.EXPIRING)
        return str(instrument) if is_usable else f"{instrument}: {instrument.status.label.lower()}"


def _day_being_entered(progress: Progress) -> date:
    """Return today, or the earlier day whose readings are being typed in today."""
    today = timezone.localdate()
    firsts = (task.measurements[0] for task in progress.tasks if task.measurements)
    own = [one for one in firsts if not (one.outside_id or one.shared_from_id)]
    last = max(own, key=lambda measurement: measurement.pk, default=None)
    if last is None or timezone.localdate(last.recorded_at) != today:
        return today
    logged = (run.log.entries[-1].at for run in progress.runs if run.log.entries)
    return max([last.measured_on, *map(timezone.localdate, logged)])


class ReadingsForm(forms.Form):
    """When, with what, and after which version the readings were taken."""

    page: ClassVar[str]

    measured_on = DayField(label=_("Date of measurement"))
    based_on = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    sources = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, *args: Any, progress: Progress, tasks: Sequence[Task], draft: bool = False
    ) -> None:
        super().__init__(*args)
        self.progress, self.tasks, self.draft = progress, tasks, draft
        self.step = tasks[0].step
        versions = [measurement for task in tasks for measurement in task.measurements]
        self.latest = max(versions, key=lambda measurement: measurement.pk, default=None)
        self.initial["based_on"] = len(versions)
        self.initial["measured_on"] = _day_being_entered(progress)
        used = self.latest.instruments if self.latest else {}
        for need in self.step.needs_for(tasks[0].sourced or {}):
            self._ask_for(need, used.get(need.key))
        self._ask_who_measured()
        if self.latest:
            self.fields["reason"] = TextField(label=_("Reason for the correction"))
            if tasks[0].may_be_added_to:
                self.fields["reason"].required = False
                self.fields["reason"].help_text = _("Needed only if you change what was there.")
        self.add_readings()
        if (
            not (self.is_bound or self.latest)
            and self.initial["measured_on"] < timezone.localdate()
        ):
            self.fields["measured_on"].help_text = _("Not today: taken from the earlier entries.")
        if draft:
            for field in self.fields.values():
                field.is_needed = getattr(field, "is_needed", field.required)  # type: ignore[attr-defined]
                field.required = False

    def _ask_who_measured(self) -> None:
        """Offer the outside reports that cover this step, if there are any."""
        if not (reports := self.tasks[0].outside_reports):
            return
        self.fields["outside"] = forms.ModelChoiceField(
            OutsideReport.objects.filter(pk__in=[report.pk for report in reports]),
            label=_("Who measured"),
            empty_label=_("This laboratory"),
            required=False,
            help_text=_("An outside laboratory's result needs none of your instruments."),
        )
        self.fields["outside"].is_needed = True  # type: ignore[attr-defined]
        if report := self.latest.outside if self.latest else reports[-1]:
            self.initial.update(outside=report.pk, measured_on=report.reported_on)
        for need in self.step.needs_for(self.tasks[0].sourced or {}):
            self.fields[need.key].required = False
            if report:
                self.initial[need.key] = None

    def _ask_for(self, need: Need, used: Equipment | None) -> None:
        fit = [
            instrument.pk
            for instrument in _instruments()
            if instrument.measures(need.quantity) and (instrument.in_service or instrument == used)
        ]
        self.fields[need.key] = InstrumentField(
            Equipment.objects.filter(pk__in=fit).order_by("name").prefetch_related("certificates"),
            label=words(need.label),
            empty_label="",
            help_text="" if fit else _("None is registered yet: add one under Equipment."),
        )
        if need.quantity == Quantity.FORCE:
            # Answers about a machine's files are remembered for it.
            self.fields[need.key].widget.attrs["data-press"] = True
        if self.is_bound:
            return
        uses = InstrumentUse.objects.filter(need=need.key, equipment__in=fit)
        last_used = uses.values_list("equipment", flat=True).last()
        self.initial[need.key] = used.pk if used else fit[0] if len(fit) == 1 else last_used

    @property
    def key(self) -> str:
        return self.tasks[0].entry_key

    @property
    def circumstance_fields(self) -> list[forms.BoundField]:
        names = {field.name for field in self.step.typed}
        return [field for field in self.visible_fields() if field.name not in names]

    @property
    def known(self) -> list[tuple[Any, str]]:
        """The sourced figures that all the specimens share, to have in sight while typing."""
        first, *others = (task.sourced or {} for task in self.tasks)
        return [
            (field, entry(field, first[field.name]))
            for field in self.step.sourced_fields
            if field.symbol and first.get(field.name) is not None
            if all(other.get(field.name) == first[field.name] for other in others)
        ]

    def clean_sources(self) -> list[UploadedFile[bytes]]:
        keys = set() if self.draft else set(self.cleaned_data["sources"].split())
        files = [file.as_upload() for file in PendingFile.objects.filter(key__in=keys)]
        if len(files) < len(keys):
            self.add_error(
                None, _("The file is no longer here. Discard the draft and read it again.")
            )
        return files

    def clean(self) -> dict[str, Any]:
        readings = self.clean_readings()
        values = self.cleaned_data
        instruments = {need.key: values.pop(need.key, None) for need in self.step.form.instruments}
        return values | {"readings": readings, "instruments": instruments}

    def add_readings(self) -> None:
        raise NotImplementedError

    def clean_readings(self) -> Any:
        raise NotImplementedError

    def save(self, actor: User) -> bool:
        """Store the readings, and say whether to go straight on to the next form."""
        raise NotImplementedError

    def live(self) -> dict[str, Any]:
        """Return the live preview. The same code judges the readings once they are saved."""
        found = self.errors.items()
        return {"errors": {name: " ".join(map(str, texts)) for name, texts in found if texts}}


class MeasurementForm(DeclaredFields, ReadingsForm):
    """One step for one specimen, or for the whole campaign."""

    page = "campaigns/measure.html"

    def add_readings(self) -> None:
        (self.task,) = self.tasks
        stored = self.latest.readings if self.latest else self.progress.suggestions(self.task)
        self.declare(self.step.asked(self.task.sourced or {}), stored)
        # A defined inspection can be saved half filled, but has no optional checks.
        for name in self.declared if self.progress.programme.edition else ():
            self.fields[name].is_needed = True  # type: ignore[attr-defined]
        self._result: Result | None = None
        if not self.is_bound:
            with suppress(RefusedError):
                self._result = self.step.method.run({**stored, **(self.task.sourced or {})})
        if self.latest and not self.task.may_be_added_to:
            self.initial["measured_on"] = self.latest.measured_on

    @cached_property
    def reading_fields(self) -> list[forms.BoundField]:
        for name in self._awaited() & self.declared.keys() & self.fields.keys():
            self.fields[name].is_needed = True  # type: ignore[attr-defined]
        return [field for field in self if field.name in self.declared]

    def _awaited(self) -> set[str]:
        """Return the inputs that are not optional, although the form can be saved without them."""
        try:
            checks = self.step.method.run(self.task.sourced or {}).checks
        except RefusedError as refusal:
            return {problem.field for problem in refusal.problems if problem.is_missing}
        return {check.field for check in checks if check.verdict == Verdict.INCOMPLETE}

    def clean_readings(self) -> Any:
        method = self.step.method
        given = self.read(method.input, self.task.sourced, partial=self.draft)
        try:
            self._result = method.judge(given) if given else None
        except RefusedError as refusal:
            self.show_problems(method.input, refusal.problems)
        return given.as_json() if given else {}

    def judge(self) -> Result | None:
        self.is_valid()
        for grid in self.grids:
            grid.fill(self._result.columns if self._result else ())
        self.show_doubts(self._result.doubts if self._result else ())
        return self._result

    def save(self, actor: User) -> bool:
        task = self.task
        record_measurement(actor, task.campaign, self.step.key, task.specimen, **self.cleaned_data)
        result = self._result
        is_clean = result is not None and result.verdict == Verdict.PASS and not result.doubts
        return is_clean and not self.latest

    def live(self) -> dict[str, Any]:
        context = {"result": self.judge(), "form": self, "is_live": True}
        cells = [cell for grid in self.grids for cell in grid.cells()]
        return {
            "panel": render_to_string("campaigns/live_result.html", context),
            "errors": super().live()["errors"] | {c.key: c.error for c in cells if c.error},
            "doubts": self.doubts(),
            "computed": {key: text for grid in self.grids for key, text in grid.computed.items()},
        }
