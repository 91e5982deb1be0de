from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import fields_of
from calculations.core.editions import Edition
from calculations.core.programmes import RejectBatch, ReleaseBatch
from calculations.models import standard_choices
from calculations.presentation.wording import labelled
from calculations.procedures.definition import Definition
from lims.hashing import digest
from lims.models import Record, User
from lims.trail.reading import Change
from specimens.models import Product


class Inspection(Record):
    """One inspection through all its versions, for the products of one standard."""

    standard = models.CharField(_("standard"), max_length=20, choices=standard_choices)

    class Meta:
        verbose_name = _("inspection")

    def __str__(self) -> str:
        return str(self.versions.latest("pk").definition["title"])

    def get_absolute_url(self) -> str:
        """Lead to the draft if there is one, and otherwise to the version in force."""
        return (self.draft or self.in_force or self.versions.latest("pk")).get_absolute_url()

    @property
    def draft(self) -> "Version | None":
        return self.versions.filter(status=Version.Status.DRAFT).first()

    @property
    def in_force(self) -> "Version | None":
        return self.versions.filter(status=Version.Status.APPROVED).first()


class Versions(models.QuerySet["Version"]):
    def that(self, consequence: type) -> "Versions":
        """Keep the versions whose programme has this consequence, such as `ReleaseBatch`."""
        if consequence is ReleaseBatch:
            return self.filter(definition__releases_batch=True)
        return self if consequence is RejectBatch else self.none()


class Version(Record):
    """A definition. Once it is approved, it never changes."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        DISCARDED = "discarded", _("Discarded")
        APPROVED = "approved", pgettext_lazy("version", "In force")
        SUPERSEDED = "superseded", pgettext_lazy("version", "Superseded")

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="versions")
    number = models.PositiveSmallIntegerField(_("version"))
    definition = models.JSONField()
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.DRAFT)
    authors = models.JSONField(default=list, help_text="Everyone who saved the draft, by id.")
    # These two are filled in on approval.
    edition = models.JSONField(null=True)
    key = models.CharField(max_length=40, blank=True, db_index=True, help_text="Its programme's.")
    saved_at = models.DateTimeField(default=timezone.now)

    objects = Versions.as_manager()

    hashed_fields = ("edition",)
    unshown_fields = ("inspection", "authors", "key", "saved_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["inspection", "status"],
                condition=models.Q(status__in=["draft", "approved"]),
                name="one_draft_and_one_in_force",
            )
        ]
        ordering = ["-pk"]
        verbose_name = _("version of an inspection")

    def __str__(self) -> str:
        names = {"title": self.definition["title"], "number": self.number}
        return gettext("%(title)s, version %(number)s") % names

    def get_absolute_url(self) -> str:
        return reverse("inspections:version", args=[self.pk])

    @property
    def trail_subject(self) -> str:
        return self.inspection.reference

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "definition":
            return labelled(fields_of(Definition).values(), value)
        return super().explain(field, value)

    @property
    def fingerprint(self) -> str:
        """A form sends this back, to show which definition its user was looking at."""
        return digest(self.definition)

    def changes_from(self, earlier: "Version") -> list[Change]:
        fields = fields_of(Definition).values()
        old, new = labelled(fields, earlier.definition), labelled(fields, self.definition)
        found = (Change(label, old.get(label, ""), new.get(label, "")) for label in new | old)
        return [change for change in found if change.old != change.new]

    def get_definition(self) -> Definition:
        return Definition.model_validate(self.definition)

    def get_edition(self) -> Edition:
        return Edition.model_validate(self.edition)

    def get_authors(self) -> models.QuerySet[User]:
        return User.objects.filter(pk__in=self.authors).order_by("pk")


class Assignment(Record):
    """An inspection is offered for a product's batches."""

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="assignments", verbose_name=_("inspection")
    )
    product = models.ForeignKey(
        Product, models.PROTECT, related_name="assignments", verbose_name=_("product")
    )
    is_active = models.BooleanField(_("offered"), default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["inspection", "product"], name="assigned_once")
        ]
        verbose_name = _("inspection of a product")

    def __str__(self) -> str:
        return str(self.product)

    @property
    def trail_subject(self) -> str:
        return self.inspection.reference
