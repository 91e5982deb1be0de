from collections.abc import Callable, Iterable
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.ranges import QUANTITIES, Quantity, Range, Ranges, span_for
from calculations.presentation.wording import labelled, two_parts
from lims.localisation import local_value
from lims.models import Record, StoredFile, User
from lims.models.record import between
from lims.numbers import without_trailing_zeros

EXPIRY_NOTICE = timedelta(days=30)


@lru_cache(maxsize=1000)
def _span(stored: tuple[tuple[str, Any], ...]) -> Range:
    """A sheet asks for the same few ranges once for each specimen."""
    return Range.model_validate(dict(stored))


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
        return [_span(tuple(span.items())) for span in self.ranges]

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

    def accuracy_on(self, day: date, quantity: Quantity) -> Callable[[Decimal], dict[str, Decimal]]:
        """Return a function that gives a reading's accuracy on that day, as `Reading` holds it."""
        certificate, spans = self.certificate_on(day), self.spans
        stated = [
            one
            for one in self.uncertainties.all()
            if one.quantity == quantity and not one.is_annulled
            if one.certificate_id in (None, certificate and certificate.pk)
        ]
        sizes = {name: size for one in stated for name, size in one.parts.items()}

        @cache
        def accuracy_at(reading: Decimal) -> dict[str, Decimal]:
            span = span_for(spans, quantity, reading)
            if span is None or any(one.replaces_error for one in stated):
                return sizes
            errors = {"error": span.error, "error_percent": span.error_percent}
            return sizes | {name: size for name, size in errors.items() if size is not None}

        return accuracy_at

    @property
    def good_days(self) -> list[date]:
        """The days on which a certificate or a check found it accurate."""
        days = [one.issued_on for one in self.certificates.all() if not one.is_annulled]
        log = (one for one in self.upkeep.all() if not one.is_annulled)
        return days + [one.done_on for one in log if one.kind == Upkeep.Kind.PASSED]

    @property
    def failed_checks(self) -> list["Upkeep"]:
        """The failed checks that stand, the newest first."""
        return [one for one in self.upkeep.all() if one.is_failure and not one.is_annulled]

    @property
    def open_failure(self) -> "Upkeep | None":
        """The newest failed check, if nothing has found the equipment accurate since."""
        return next((one for one in self.failed_checks[:1] if not one.good_again_on), None)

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


def quantity_choices() -> list[tuple[str, Any]]:
    return [(key, _(quantity.label)) for key, quantity in QUANTITIES.items()]


class StatedUncertainty(Record):
    """An expanded uncertainty (k = 2) of readings, by a certificate or by the laboratory itself.

    A certificate's figure holds on the days on which that certificate is the one in force.
    """

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="uncertainties")
    quantity = models.CharField(_("quantity"), max_length=60, choices=quantity_choices)
    certificate = models.ForeignKey(
        Certificate,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("stated by"),
    )
    absolute = models.DecimalField(
        _("absolute uncertainty"),
        max_digits=12,
        decimal_places=6,
        null=True,
        blank=True,
        validators=between(0, 10**5),
    )
    percent = models.DecimalField(
        _("relative uncertainty, %"),
        max_digits=9,
        decimal_places=6,
        null=True,
        blank=True,
        validators=between(0, 100),
    )
    replaces_error = models.BooleanField(_("use it instead of the limit of error"), default=False)
    note = models.CharField(_("how it was found"), max_length=200, blank=True)
    is_annulled = models.BooleanField(_("annulled"), default=False)

    unshown_fields = ("equipment",)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("stated uncertainty")

    def __str__(self) -> str:
        return f"U = {self.size}"

    def get_absolute_url(self) -> str:
        return self.equipment.get_absolute_url()

    @property
    def trail_subject(self) -> str:
        return self.equipment.reference

    def clean(self) -> None:
        if not (self.absolute or self.percent):
            raise ValidationError({"absolute": _("Give at least one of the two uncertainties.")})
        if self.equipment.is_rig or not self.equipment.measures(Quantity(self.quantity)):
            raise ValidationError({"quantity": _("No reading of this quantity is taken with it.")})
        if self.certificate and self.certificate.equipment != self.equipment:
            raise ValidationError({"certificate": _("This certificate is for other equipment.")})

    @property
    def size(self) -> str:
        absolute, percent = (
            own and without_trailing_zeros(own) for own in (self.absolute, self.percent)
        )
        return two_parts(absolute, Quantity(self.quantity).unit, percent)

    @property
    def parts(self) -> dict[str, Decimal]:
        name = "uncertainty" if self.certificate_id else "repeatability"
        sizes = {name: self.absolute, f"{name}_percent": self.percent}
        return {name: size for name, size in sizes.items() if size}


class Upkeep(Record):
    """An intermediate check or a repair."""

    class Kind(models.TextChoices):
        PASSED = "pass", _("Check passed")
        FAILED = "fail", _("Check failed")
        REPAIR = "repair", _("Repair or adjustment")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="upkeep")
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    done_on = models.DateField(_("date"))
    note = models.TextField(_("what was done and found"), max_length=2000)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    is_annulled = models.BooleanField(_("annulled"), default=False)

    unshown_fields = ("equipment", "recorded_by")

    class Meta:
        ordering = ["-done_on", "-pk"]
        verbose_name = _("check or repair")

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {local_value(self.done_on)}"

    def get_absolute_url(self) -> str:
        return self.search_url if self.is_failure else self.equipment.get_absolute_url()

    @property
    def trail_subject(self) -> str:
        return self.equipment.reference

    def clean(self) -> None:
        if self.done_on and self.done_on > timezone.localdate():
            raise ValidationError({"done_on": _("This date is in the future.")})

    @property
    def is_failure(self) -> bool:
        return self.kind == self.Kind.FAILED

    @property
    def last_good_day(self) -> date | None:
        return max((day for day in self.equipment.good_days if day < self.done_on), default=None)

    @property
    def good_again_on(self) -> date | None:
        """The first day after this entry on which the equipment was found accurate."""
        days = [day for day in self.equipment.good_days if day > self.done_on]
        # On the day itself, only the order of the log tells which check came later.
        days += [
            one.done_on
            for one in self.equipment.upkeep.all()
            if one.kind == self.Kind.PASSED and not one.is_annulled
            if one.done_on == self.done_on and one.pk > self.pk
        ]
        return min(days, default=None)

    def casts_doubt_on(self, day: date) -> bool:
        """Return whether the fault that this check found may have been there on that day."""
        is_over = day > self.done_on and day >= (self.good_again_on or date.max)
        return day >= (self.last_good_day or date.min) and not is_over

    @property
    def search_url(self) -> str:
        """The page of the tests that relied on the equipment since it was last found accurate."""
        since = {"since": self.last_good_day or ""}
        return reverse("overview:impact", args=[self.equipment_id], query=since)
