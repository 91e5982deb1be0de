"""Where a test's work was done: the room's air, and the reports of outside laboratories."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.ranges import Quantity
from campaigns.models.campaign import Campaign
from equipment.models import Equipment
from lims.localisation import local_value
from lims.models import Record, StoredFile, User
from lims.models.record import between


class RoomReading(Record):
    """The temperature and humidity on one day of a test. A wrong one is struck out."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="room_readings")
    day = models.DateField(_("date of measurement"))
    temperature_c = models.DecimalField(
        _("Room temperature"), max_digits=4, decimal_places=1, validators=between(-60, 70)
    )
    humidity_percent = models.DecimalField(
        _("relative humidity"),
        max_digits=4,
        decimal_places=1,
        null=True,
        blank=True,
        validators=between(Decimal(1), 100),
    )
    place = models.CharField(_("room"), max_length=60, blank=True)
    instrument = models.ForeignKey(
        Equipment, models.PROTECT, related_name="room_readings", verbose_name=_("Thermometer")
    )
    is_struck = models.BooleanField(_("struck out"), default=False)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("campaign", "recorded_by", "recorded_at")

    class Meta:
        ordering = ["day", "pk"]
        verbose_name = _("reading of the room")

    def __str__(self) -> str:
        return local_value(self.day)

    def get_absolute_url(self) -> str:
        return reverse("campaigns:room", args=[self.campaign_id])

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference

    def clean(self) -> None:
        if self.day and self.day > timezone.localdate():
            raise ValidationError({"day": _("This date is in the future.")})
        if self.day and self.day < (self.campaign.batch.made_on or self.day):
            raise ValidationError({"day": _("This is before the date of manufacture.")})
        if self.instrument_id and not self.instrument.measures(Quantity.TEMPERATURE):
            raise ValidationError({"instrument": _("Choose a thermometer.")})


class OutsideReport(Record):
    """Another laboratory's report, from which the readings of some steps are copied."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="outside_reports")
    laboratory = models.CharField(_("outside laboratory"), max_length=200)
    accreditation = models.CharField(_("accreditation"), max_length=200, blank=True)
    number = models.CharField(_("number of its report"), max_length=100)
    reported_on = models.DateField(_("date of its report"))
    steps = models.JSONField(_("steps that it carried out"), default=list, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))

    unshown_fields = ("campaign", "steps")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("outside laboratory's report")

    def __str__(self) -> str:
        return f"{self.laboratory}, {self.number}"

    def get_absolute_url(self) -> str:
        return self.campaign.get_absolute_url()

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference

    def clean(self) -> None:
        if self.reported_on and self.reported_on > timezone.localdate():
            raise ValidationError({"reported_on": _("This date is in the future.")})
