from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.models import Calculation
from calculations.presentation.wording import labelled
from campaigns.models.campaign import Campaign
from campaigns.models.circumstances import OutsideReport
from equipment.models import Certificate, Equipment
from lims.models import Attachment, Record, User
from specimens.models import Specimen


class Measurement(Record):
    """What was typed for one step. It never changes: a correction is the next version."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="measurements")
    step = models.CharField(max_length=40)
    specimen = models.ForeignKey(Specimen, models.PROTECT, null=True, related_name="measurements")
    version = models.PositiveIntegerField(_("version"))
    readings = models.JSONField()
    measured_on = models.DateField(_("date of measurement"))
    reason = models.TextField(blank=True)
    # The original, if this is a copy of what another batch of the heat has.
    shared_from = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", verbose_name=_("taken from")
    )
    outside = models.ForeignKey(
        OutsideReport,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name=_("outside laboratory's report"),
    )
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("campaign", "step", "specimen", "reason", "recorded_by", "recorded_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["campaign", "step", "specimen", "version"], name="one_of_each_version"
            ),
            # In the constraint above, one null specimen does not equal another.
            models.UniqueConstraint(
                fields=["campaign", "step", "version"],
                condition=models.Q(specimen=None),
                name="one_of_each_version_without_specimen",
            ),
        ]
        ordering = ["pk"]
        verbose_name = _("measurement")

    def __str__(self) -> str:
        title = gettext(self.campaign.get_programme().step(self.step).title)
        return f"{title}, {self.specimen}" if self.specimen else title

    def get_absolute_url(self) -> str:
        key = f"{self.step}-{self.specimen_id}" if self.specimen_id else self.step
        return reverse("campaigns:step", args=[self.campaign_id, key])

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "readings":
            return labelled(self.campaign.get_programme().step(self.step).typed, value)
        return super().explain(field, value)

    @property
    def is_of_another_heat(self) -> bool:
        """Return whether this is a copy from a heat that the batch no longer shares."""
        original = self.shared_from if self.shared_from_id else None
        return bool(original and not self.campaign.batch.shares_heat_with(original.campaign.batch))

    @property
    def files(self) -> models.QuerySet[Attachment]:
        return self._attachments().filter(is_source=False)

    @property
    def sources(self) -> models.QuerySet[Attachment]:
        return self._attachments().filter(is_source=True)

    def _attachments(self) -> models.QuerySet[Attachment]:
        """Return the files of all versions, so that a correction does not lose them."""
        return Attachment.objects.filter(owner__in=self._owners()).select_related(
            "file", "added_by"
        )

    def _owners(self) -> list[str]:
        original = self.shared_from or self
        versions = Measurement.objects.filter(
            campaign=original.campaign_id, step=original.step, specimen=original.specimen_id
        )
        return [version.reference for version in versions.only("pk")]

    @property
    def has_withdrawn_files(self) -> bool:
        return Attachment.with_withdrawn.filter(
            owner__in=self._owners(), is_withdrawn=True
        ).exists()

    @property
    def instruments(self) -> dict[str, Equipment]:
        return {use.need: use.equipment for use in self.uses.all()}


class InstrumentUse(Record):
    measurement = models.ForeignKey(Measurement, models.PROTECT, related_name="uses")
    need = models.CharField(max_length=40)
    equipment = models.ForeignKey(
        Equipment, models.PROTECT, related_name="uses", verbose_name=_("equipment")
    )
    # Not always the measurement's own date: a sheet is filled in over several days.
    used_on = models.DateField(_("date of measurement"))

    unshown_fields = ("measurement", "need")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("instrument used")

    def __str__(self) -> str:
        return str(self.measurement)

    @property
    def certificate(self) -> Certificate | None:
        return self.equipment.certificate_on(self.used_on)

    @property
    def trail_subject(self) -> str:
        return self.measurement.trail_subject


class Evaluation(Record):
    """Links a calculation to its step. The newest counts while its inputs are unchanged."""

    campaign = models.ForeignKey(
        Campaign, models.PROTECT, related_name="evaluations", verbose_name=_("campaign")
    )
    step = models.CharField(max_length=40)
    specimen = models.ForeignKey(Specimen, models.PROTECT, null=True, related_name="evaluations")
    calculation = models.OneToOneField(Calculation, models.PROTECT, related_name="evaluation")

    unshown_fields = ("step", "specimen", "calculation")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("calculation requested")

    def __str__(self) -> str:
        title = gettext(self.campaign.get_programme().step(self.step).title)
        return f"{title}, {self.specimen}" if self.specimen else title
