from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from lims.models.people import User
from lims.models.record import Record


def standard_choices() -> list[tuple[str, str]]:
    return list(import_string("calculations.models.standard_choices")())


class Authorisation(Record):
    """The laboratory allows a person to test to one standard, for a time."""

    person = models.ForeignKey(
        User, models.PROTECT, related_name="authorisations", verbose_name=_("person")
    )
    standard = models.CharField(_("standard"), max_length=20, choices=standard_choices)
    valid_from = models.DateField(_("first day of validity"))
    valid_until = models.DateField(_("last day of validity"), null=True, blank=True)
    document = models.CharField(
        _("order or certificate"),
        max_length=200,
        blank=True,
        help_text=_("The document that proves this person's competence."),
    )
    is_struck = models.BooleanField(_("struck out"), default=False)

    class Meta:
        verbose_name = _("authorisation")

    def __str__(self) -> str:
        return f"{self.person}: {self.get_standard_display()}"

    def get_absolute_url(self) -> str:
        return reverse("lims:authorisations")

    def clean(self) -> None:
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": _("This is before the first day.")})
        if self.person_id and self.person.is_customer:
            raise ValidationError({"person": _("A customer cannot be authorised to test.")})

    def covers(self, day: date) -> bool:
        return not self.is_struck and self.valid_from <= day <= (self.valid_until or day)
