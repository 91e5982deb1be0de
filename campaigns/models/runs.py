from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from calculations.core import runlog
from calculations.core.declarations import Declared, fields_of
from calculations.core.rigs import RigRun
from calculations.presentation.wording import labelled, words
from campaigns.models.campaign import Campaign
from equipment.models import Equipment
from lims.models import Record, User
from lims.models.record import between
from lims.numbers import without_trailing_zeros
from specimens.models import Specimen

FREQUENCY_BOUNDS = between(Decimal("0.1"), 1000)
CYCLE_BOUNDS = between(1, 10**8)


def time_for(cycles: int, frequency_hz: Decimal) -> timedelta:
    """Return how long the cycles take, in whole minutes, as times are entered."""
    return timedelta(minutes=ceil(max(cycles, 0) / frequency_hz / 60))


class Run(Record):
    """Specimens on a rig: first a booking, then what its log says."""

    class Status(models.TextChoices):
        BOOKED = "booked", _("Booked")
        RUNNING = "running", _("Running")
        PAUSED = "paused", _("Paused")
        ENDED = "ended", _("Ended")
        CANCELLED = "cancelled", pgettext_lazy("run", "Cancelled")

    UNDER_WAY = (Status.RUNNING, Status.PAUSED)
    UNFINISHED = (Status.BOOKED, *UNDER_WAY)

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="runs")
    step = models.CharField(max_length=40)
    rig = models.ForeignKey(Equipment, models.PROTECT, related_name="runs", verbose_name=_("rig"))
    drive = models.CharField(_("control"), max_length=40)
    frequency_hz = models.DecimalField(
        _("frequency, Hz"), max_digits=7, decimal_places=3, validators=FREQUENCY_BOUNDS
    )
    target_cycles = models.PositiveBigIntegerField(_("cycles to run"), validators=CYCLE_BOUNDS)
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.BOOKED, db_index=True
    )
    # As booked; once there is a log, the real start, and the forecast or the real end.
    starts_at = models.DateTimeField(_("start"))
    ends_at = models.DateTimeField(_("finish"))
    strays = models.JSONField(default=list, blank=True, help_text="As reported by its end.")
    # A count that a reviewer confirmed against the controller's reports, and why.
    confirmed_cycles = models.PositiveBigIntegerField(_("count confirmed"), null=True)
    confirmation = models.TextField(blank=True)

    unshown_fields = ("campaign", "step", "strays", "confirmation")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("run")

    def __str__(self) -> str:
        return gettext("Run no. %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("campaigns:run", args=[self.pk])

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        is_drive = field.name == "drive"
        return super().explain(field, words(self.work.drive(value).label) if is_drive else value)

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        super().refresh_from_db(*args, **kwargs)
        self.__dict__.pop("log", None)

    @property
    def work(self) -> RigRun:
        return self.campaign.get_programme().rig_work(self.step)

    @property
    def drive_label(self) -> str:
        return self.work.drive(self.drive).label

    def fields_of_entry(self, kind: str) -> list[Declared]:
        """What a log entry of this kind says about each specimen."""
        model = self.work.readings_of(kind)
        fields = fields_of(model) if model else {}
        if kind == RunEntry.Kind.START:
            return [fields[setting.name] for setting in self.work.drive(self.drive).settings]
        return list(fields.values())

    @property
    def specimens(self) -> list[Specimen]:
        return [mount.specimen for mount in self.mounts.all()]

    @property
    def standing_entries(self) -> list["RunEntry"]:
        return [entry for entry in self.entries.all() if not entry.is_struck]

    @cached_property
    def log(self) -> runlog.Log:
        specimens = [str(mount.specimen_id) for mount in self.mounts.all()]
        return runlog.Log([entry.as_logged() for entry in self.standing_entries], specimens)

    @property
    def frequency(self) -> Decimal:
        """Return the frequency in hertz: as last set, or else as booked."""
        return self.log.frequency_hz or without_trailing_zeros(self.frequency_hz)

    @property
    def expected_finish(self) -> datetime:
        """Return the forecast end. It moves later for as long as the run is paused."""
        if self.status == self.Status.PAUSED:
            return self.ends_at + (timezone.now() - self.log.entries[-1].at)
        return self.ends_at

    @property
    def busy_until(self) -> datetime:
        """Return when the rig becomes free. A run occupies it until somebody ends the run."""
        is_under_way = self.status in self.UNDER_WAY
        return max(self.expected_finish, timezone.now()) if is_under_way else self.ends_at


class Mount(Record):
    """One specimen in one run. Photos of its fracture are attached here."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="mounts")
    specimen = models.ForeignKey(
        Specimen, models.PROTECT, related_name="mounts", verbose_name=_("specimen")
    )

    unshown_fields = ("run",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "specimen"], name="once_in_a_run")]
        ordering = ["pk"]
        verbose_name = _("specimen on the rig")

    def __str__(self) -> str:
        return str(self.specimen)

    @property
    def trail_subject(self) -> str:
        return self.run.reference


class RunEntry(Record):
    """A line of a run's log. A correction strikes it out and adds another."""

    class Kind(models.TextChoices):
        START = "start", _("Start")
        READING = "reading", _("Counter reading")
        PAUSE = "pause", _("Pause")
        RESUME = "resume", _("Resumption")
        FRACTURE = "fracture", _("Fracture")
        END = "end", _("End")

    run = models.ForeignKey(Run, models.PROTECT, related_name="entries")
    kind = models.CharField(_("entry"), max_length=20, choices=Kind)
    at = models.DateTimeField(_("time"))
    counter = models.PositiveBigIntegerField(_("counter"))
    frequency_hz = models.DecimalField(
        _("frequency, Hz"), max_digits=7, decimal_places=3, null=True, blank=True
    )
    readings = models.JSONField(default=dict, blank=True, help_text="By the specimen's key.")
    specimen = models.ForeignKey(
        Specimen,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("specimen"),
    )
    fracture_kind = models.CharField(_("kind of fracture"), max_length=40, blank=True)
    note = models.TextField(_("note"), blank=True)
    is_struck = models.BooleanField(_("struck out"), default=False)
    struck_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("run", "struck_by", "recorded_by", "recorded_at")

    class Meta:
        ordering = ["at", "counter", "pk"]
        verbose_name = _("log entry")

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def trail_subject(self) -> str:
        return self.run.reference

    @property
    def fracture_label(self) -> str:
        return self.run.work.fracture_kinds.get(self.fracture_kind, "")

    @property
    def reading_lines(self) -> dict[str, str]:
        return self._describe_readings(self.readings)

    def _describe_readings(self, readings: dict[str, Any]) -> dict[str, str]:
        return {
            f"{specimen}: {label}": text
            for specimen in self.run.specimens
            for label, text in labelled(
                self.run.fields_of_entry(self.kind), readings.get(str(specimen.pk), {})
            ).items()
        }

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "readings":
            return self._describe_readings(value)
        if field.name == "fracture_kind":
            value = words(self.run.work.fracture_kinds.get(value, ""))
        return super().explain(field, value)

    def as_logged(self) -> runlog.Entry:
        return runlog.Entry(
            kind=runlog.Kind(self.kind),
            at=self.at,
            counter=self.counter,
            frequency_hz=self.frequency_hz and without_trailing_zeros(self.frequency_hz),
            specimen=str(self.specimen_id) if self.specimen_id else None,
            readings=self.readings,
        )
