from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity
from calculations.core.declarations import Declared, fields_of
from calculations.core.programmes import Programme, Standard
from calculations.core.results import Result, Verdict, worst
from calculations.core.stand_ins import NOT_INSTALLED, MissingStandard, input_like
from calculations.core.text import say
from calculations.models import standard_choices
from calculations.presentation.wording import labelled, tests_needing, words
from calculations.registry import find_standard
from lims.hashing import digest
from lims.models import Record, User
from lims.search import name_key, name_key_of
from lims.trail.writing import state_of
from specimens.customers import models as customer_models  # noqa: F401 (Django finds them here)


class Product(Record):
    standard = models.CharField(_("standard"), max_length=20, choices=standard_choices)
    designation = models.CharField(
        _("designation"), max_length=100, help_text=_("The drawing's number.")
    )
    name = models.CharField(_("name"), max_length=200)
    periodic_months = models.PositiveIntegerField(
        _("months between periodic tests"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
        help_text=_("Where its standard sets no interval."),
    )
    serials_repeat = models.BooleanField(
        _("serials start again in each batch"),
        default=False,
        help_text=_("Otherwise a serial that another batch already has is refused."),
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["standard", "designation"], name="one_product_a_drawing"
            )
        ]
        verbose_name = _("product")

    def __str__(self) -> str:
        return f"{self.designation} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("specimens:product", args=[self.pk])

    def clean(self) -> None:
        twins = Product.objects.filter(standard=self.standard, designation=self.designation)
        if twins.exclude(pk=self.pk).exists():
            raise ValidationError({"designation": _("A product already has this designation.")})

    @property
    def has_standard(self) -> bool:
        """Whether its standard is still installed."""
        return not isinstance(self.get_standard(), MissingStandard)

    def require_standard(self) -> None:
        if not self.has_standard:
            raise ValidationError(words(say(NOT_INSTALLED, standard=self.standard)))

    def get_standard(self) -> Standard:
        return find_standard(self.standard)


class Revision(Record):
    """A product's drawing at one time. Only a mistyped figure is corrected in place."""

    product = models.ForeignKey(Product, models.PROTECT, related_name="revisions")
    label = models.CharField(_("revision"), max_length=20)
    drawing = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("product", "created_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["product", "label"], name="one_revision_a_label")
        ]
        ordering = ["-pk"]
        verbose_name = _("drawing revision")

    def __str__(self) -> str:
        names = {"product": self.product.designation, "label": self.label}
        return _("%(product)s, revision %(label)s") % names

    @property
    def trail_subject(self) -> str:
        return self.product.reference

    @property
    def drawing_fields(self) -> list[Declared]:
        model = self.product.get_standard().drawing
        return list(
            fields_of(model if self.product.has_standard else input_like([self.drawing])).values()
        )

    @property
    def advice(self) -> Result | None:
        return self.product.get_standard().review_drawing(self.drawing)

    @property
    def empty_tables(self) -> list[Declared]:
        """The tables that some test needs, and that have been left for later."""
        standard = self.product.get_standard()
        fields = fields_of(standard.drawing)
        return [fields[name] for name in standard.later_tables if not self.drawing.get(name)]

    @property
    def lacking_tables(self) -> list[tuple[str, str]]:
        """Each empty table's name, with the tests that wait for it."""
        standard = self.product.get_standard()
        return [(words(one.label), tests_needing(standard, one.name)) for one in self.empty_tables]

    def lack_for(self, programme: Programme) -> str:
        """Say which tables the programme needs and the drawing lacks. Blank if it has them all."""
        names = [words(t.label) for t in self.empty_tables if t.name in programme.drawing_tables]
        message = _("This test needs tables that the drawing does not have yet: %(tables)s.")
        return message % {"tables": "; ".join(names)} if names else ""

    def clean(self) -> None:
        if self.product.revisions.filter(label=self.label).exclude(pk=self.pk).exists():
            raise ValidationError({"label": _("The product already has this revision.")})

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        if field.name == "drawing":
            return labelled(self.drawing_fields, value)
        return super().explain(field, value)


class Maker(Record):
    """A works that makes batches. Each batch keeps the maker's name as it was typed."""

    name = models.CharField(_("maker"), max_length=200)
    key = models.CharField(max_length=200, unique=True, help_text="The `name_key` of its name.")
    same_as = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="other_names",
        verbose_name=_("another name of"),
    )

    unshown_fields = ("key",)

    class Meta:
        ordering = ["name"]
        verbose_name = _("maker")

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def keys_of(name: str) -> set[str]:
        """Return the keys of all the names that this maker is known by."""
        key = name_key(name)
        if (maker := Maker.objects.filter(key=key).select_related("same_as").first()) is None:
            return {key}
        main = maker.same_as or maker
        return {main.key, *main.other_names.values_list("key", flat=True)}


class Batches(models.QuerySet["Batch"]):
    def of_maker(self, name: str) -> "Batches":
        """Keep this maker's batches, however its name was spelt."""
        return self.alias(maker_key=name_key_of("maker")).filter(maker_key__in=Maker.keys_of(name))

    def of_heat(self, batch: "Batch") -> "Batches":
        """Keep the batches that the same maker made of the same heat as this one."""
        alike = self.of_maker(batch.maker).alias(heat_key=name_key_of("heat"))
        return alike.filter(heat_key=name_key(batch.heat))


class Batch(Record):
    class Status(models.TextChoices):
        UNDECIDED = "undecided", _("No decision yet")
        ACCEPTED = "accepted", _("Accepted")
        HELD = "held", _("On hold")
        REJECTED = "rejected", _("Rejected")

    revision = models.ForeignKey(
        Revision, models.PROTECT, related_name="batches", verbose_name=_("drawing revision")
    )
    number = models.CharField(_("batch number"), max_length=60)
    maker = models.CharField(_("maker"), max_length=200)
    maker_location = models.CharField(
        _("maker's town"), max_length=100, blank=True, help_text=_("For a shipping document.")
    )
    heat = models.CharField(_("heat"), max_length=60)
    size = models.PositiveIntegerField(_("pieces in the batch"))
    made_on = models.DateField(_("date of manufacture"), null=True, blank=True)
    qc_document = models.CharField(
        _("maker's QC acceptance"),
        max_length=200,
        blank=True,
        help_text=_("The document or stamp. It may be added later."),
    )
    qc_accepted_on = models.DateField(_("date of QC acceptance"), null=True, blank=True)
    status = models.CharField(
        _("decision"), max_length=20, choices=Status, default=Status.UNDECIDED, db_index=True
    )

    objects = Batches.as_manager()

    searched_fields = ("number", "heat", "maker")

    class Meta:
        verbose_name = _("batch")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("specimens:batch", args=[self.pk])

    @property
    def product(self) -> Product:
        return self.revision.product

    @property
    def heats(self) -> list[str]:
        others = self.specimens.exclude(own_heat="").values_list("own_heat", flat=True)
        return sorted({self.heat, *others.distinct()})

    @property
    def present_verdict(self) -> str:
        """Return the worst that its campaigns have shown. Refresh their summaries first."""
        standing = (one for one in self.campaigns.all() if one.status != "withdrawn")
        found = {one.present_verdict for one in standing} - {""}
        passes = (Conformity.CONDITIONAL_PASS, Conformity.PASS)
        if adverse := found.difference(passes):
            return worst([Verdict(verdict) for verdict in adverse])
        return next((one for one in passes if one in found), "")

    @property
    def digest(self) -> str:
        """Return a hash of everything that a protocol says about the batch."""
        described = {name: value for name, value in state_of(self).items() if value}
        return digest(described | {"status": None})

    def clean(self) -> None:
        errors = {
            name: _("This date is in the future.")
            for name in ("made_on", "qc_accepted_on")
            if getattr(self, name) and getattr(self, name) > timezone.localdate()
        }
        if self.made_on and self.qc_accepted_on and self.qc_accepted_on < self.made_on:
            errors["qc_accepted_on"] = _("This is before the date of manufacture.")
        if self.pk and self.size is not None and self.size < self.specimens.count():
            errors["size"] = _("More specimens than this are already registered.")
        if self.revision_id and self._has_twin():
            errors["number"] = _("This maker's batch of this product is already registered.")
        if errors:
            raise ValidationError(errors)

    def shares_heat_with(self, other: "Batch") -> bool:
        is_same_maker = self.maker == other.maker or name_key(other.maker) in Maker.keys_of(
            self.maker
        )
        return name_key(self.heat) == name_key(other.heat) and is_same_maker

    def _has_twin(self) -> bool:
        stored = Batch.objects.filter(pk=self.pk, number=self.number, maker=self.maker)
        alike = Batch.objects.of_maker(self.maker).alias(key=name_key_of("number"))
        twins = alike.filter(revision__product=self.product, key=name_key(self.number))
        # Twins that are already stored must not keep each other from being corrected.
        return not stored.exists() and twins.exclude(pk=self.pk).exists()


class Specimen(Record):
    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="specimens", verbose_name=_("batch")
    )
    # Repeats the batch's product, within which a serial is usually unique.
    product = models.ForeignKey(
        Product, models.PROTECT, related_name="specimens", verbose_name=_("product")
    )
    serial = models.CharField(_("serial"), max_length=60, db_index=True)
    folded_serial = models.CharField(max_length=60, editable=False)
    # Set if it was registered while its product's serials started again in each batch.
    serial_may_repeat = models.BooleanField(default=False, editable=False)
    own_heat = models.CharField(
        _("heat"), max_length=60, blank=True, help_text=_("Only if it is not the batch's.")
    )

    unshown_fields = ("product", "folded_serial", "serial_may_repeat")
    searched_fields = ("serial", "own_heat")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["product", "folded_serial"],
                condition=models.Q(serial_may_repeat=False),
                name="one_specimen_a_serial",
            ),
            models.UniqueConstraint(
                fields=["batch", "folded_serial"], name="one_serial_in_a_batch"
            ),
        ]
        indexes = [models.Index(fields=["product", "folded_serial"])]
        verbose_name = _("specimen")

    def __str__(self) -> str:
        """Return a name that no other specimen of the product has."""
        return f"{self.serial} ({self.batch})" if self.serial_may_repeat else self.serial

    def get_absolute_url(self) -> str:
        return reverse("specimens:specimen", args=[self.pk])

    @property
    def heat(self) -> str:
        return self.own_heat or self.batch.heat

    @property
    def damage(self) -> "Damage | None":
        return self.damages.filter(is_struck=False).first()


class Damage(Record):
    """A piece was damaged or lost outside any test. It can be neither tested nor shipped."""

    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="damages")
    reason = models.TextField()
    happened_on = models.DateField(_("date"))
    is_struck = models.BooleanField(_("struck out"), default=False)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    unshown_fields = ("specimen", "reason", "recorded_by")

    class Meta:
        verbose_name = _("damage or loss")

    def __str__(self) -> str:
        return str(self.specimen)

    @property
    def trail_subject(self) -> str:
        return self.specimen.reference
