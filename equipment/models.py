from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.ranges import Quantity, Range, Ranges
from calculations.presentation.wording import labelled
from lims.models import Record, StoredFile

EXPIRY_NOTICE = timedelta(days=30)


class Equipment(Record):
    class Kind(models.TextChoices):
        RIG = "rig", _("Fatigue rig")
        INSTRUMENT = "instrument", _("Instrument or press")

    class Status(models.TextChoices):
        VALID = "valid", _("Certified")
        EXPIRING = "expiring", _("Expires soon")
        EXPIRED = "expired", _("No valid certificate")
        RETIRED = "retired", _("Out of service")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    name = models.CharField(_("name"), max_length=120)
    model = models.CharField(_("type and make"), max_length=120)
    serial_number = models.CharField(_("serial number"), max_length=60, blank=True)
    inventory_number = models.CharField(_("inventory number"), max_length=60, blank=True)
    positions = models.PositiveIntegerField(_("specimens held at once"), default=1)
    ranges = models.JSONField(default=list)
    in_service = models.BooleanField(_("in service"), default=True)

    class Meta:
        verbose_name = _("equipment")

    def __str__(self) -> str:
        return f"{self.name} ({self.inventory_number or self.serial_number})"

    def get_absolute_url(self) -> str:
        return reverse("equipment:detail", args=[self.pk])

    def clean(self) -> None:
        if not (self.serial_number or self.inventory_number):
            message = _("A protocol needs the serial number, the inventory number or both.")
            raise ValidationError({"serial_number": message})

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "ranges":
            return labelled(fields_of(Ranges).values(), {"ranges": value})
        return super().explain(field, value)

    @property
    def is_rig(self) -> bool:
        return self.kind == self.Kind.RIG

    @property
    def spans(self) -> list[Range]:
        return [Range.model_validate(span) for span in self.ranges]

    def measures(self, quantity: Quantity) -> bool:
        return any(span["quantity"] == quantity for span in self.ranges)

    def certificate_on(self, day: date) -> "Certificate | None":
        """Return the newest certificate in force that day. A rig's must be an attestation."""
        in_force = [
            certificate
            for certificate in self.certificates.all()
            if certificate.covers(day)
            and (not self.is_rig or certificate.kind == Certificate.Kind.ATTESTATION)
        ]
        return max(in_force, key=lambda found: (found.issued_on, found.pk), default=None)

    def uncertified(self, days: Iterable[date]) -> list[date]:
        return sorted(day for day in days if not self.certificate_on(day))

    @property
    def valid_until(self) -> date | None:
        """Return the last day that certificates cover without a gap, starting from today."""
        day, last = timezone.localdate(), None
        while certificate := self.certificate_on(day):
            last, day = certificate.valid_until, certificate.valid_until + timedelta(days=1)
        return last

    @property
    def status(self) -> Status:
        if not self.in_service:
            return self.Status.RETIRED
        if (last_day := self.valid_until) is None:
            return self.Status.EXPIRED
        is_near = last_day - timezone.localdate() <= EXPIRY_NOTICE
        return self.Status.EXPIRING if is_near else self.Status.VALID

    def get_status_display(self) -> str:
        return str(self.status.label)


class Certificate(Record):
    class Kind(models.TextChoices):
        ATTESTATION = "attestation", _("Attestation")
        VERIFICATION = "verification", _("Verification")
        CALIBRATION = "calibration", _("Calibration")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="certificates")
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    number = models.CharField(_("number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200, blank=True)
    issued_on = models.DateField(_("date of issue"))
    valid_until = models.DateField(_("last day of validity"))
    scan = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("scan")
    )
    is_annulled = models.BooleanField(_("annulled"), default=False)

    unshown_fields = ("equipment",)

    class Meta:
        ordering = ["-issued_on", "-pk"]
        verbose_name = _("certificate")

    def __str__(self) -> str:
        return self.number

    @property
    def trail_subject(self) -> str:
        return self.equipment.reference

    def clean(self) -> None:
        if self.issued_on and self.issued_on > timezone.localdate():
            raise ValidationError({"issued_on": _("This date is in the future.")})
        if self.issued_on and self.valid_until and self.valid_until < self.issued_on:
            raise ValidationError({"valid_until": _("This is before the date of issue.")})

    def get_absolute_url(self) -> str:
        return (self.scan or self.equipment).get_absolute_url()

    def covers(self, day: date) -> bool:
        return not self.is_annulled and self.issued_on <= day <= self.valid_until
