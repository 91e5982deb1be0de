from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims import numbering
from lims.models.files import StoredFile
from lims.models.record import Record, between
from lims.prepared import prepared


class Laboratory(Record):
    """The one laboratory that this installation serves. Until it exists, set-up is open."""

    name = models.CharField(_("name of the laboratory"), max_length=200)
    address = models.CharField(_("address"), max_length=300)
    accreditation = models.CharField(
        _("accreditation"),
        max_length=300,
        blank=True,
        help_text=_("The certificate's number and term, as protocols should print them."),
    )
    logo = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logo")
    )
    time_zone = models.CharField(_("time zone"), max_length=64)
    language = models.CharField(
        _("usual language of protocols"), max_length=10, choices=settings.LANGUAGES, default="ru"
    )
    number_pattern = models.CharField(
        _("pattern of protocol numbers"),
        max_length=40,
        default=numbering.DEFAULT_PATTERN,
        validators=[numbering.validate_pattern],
        help_text=_("{nnn}/{yy} gives 007/26. With {year} or {yy}, each year starts at 1."),
    )
    next_number = models.PositiveIntegerField(
        _("running number of the next protocol"),
        null=True,
        blank=True,
        validators=between(1, numbering.MAX_SEQUENCE),
        help_text=_("To continue a paper register. Later protocols follow on from it."),
    )
    idle_minutes = models.PositiveIntegerField(
        _("idle minutes before sign-out"),
        default=30,
        validators=[MinValueValidator(5), MaxValueValidator(24 * 60)],
    )
    requires_second_factor = models.BooleanField(
        _("everyone signs in with an authenticator app"), default=False
    )
    allows_double_approval = models.BooleanField(
        _("one person may give both approvals of a document"),
        default=False,
        help_text=_("For a laboratory whose QC manager is also its head."),
    )
    backup_folder = models.CharField(
        _("folder for backups"),
        max_length=500,
        blank=True,
        default="",
        help_text=_(
            "A full path on the computer that runs Ressora, best on another disk or a network "
            "share. Keep it private: a backup holds the laboratory's secrets."
        ),
    )
    backups_kept = models.PositiveIntegerField(
        _("daily backups to keep"), default=14, validators=between(1, 1000)
    )
    is_demo = models.BooleanField(default=False, editable=False)

    unshown_fields = ("is_demo",)

    class Meta:
        verbose_name = _("laboratory")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lims:laboratory")

    @staticmethod
    def find() -> "Laboratory | None":
        """Return the laboratory, once it is set up. Every request and every service asks."""
        return next(iter(_laboratories()), None)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


_laboratories = prepared(lambda: Laboratory.objects.all())
