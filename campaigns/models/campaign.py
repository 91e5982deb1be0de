from datetime import date
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce, TruncDate
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.programmes import BatchDetails, Programme
from calculations.core.results import Verdict
from calculations.models import decision_rule_choices, verdict_choices
from calculations.registry import standards
from inspections.models import Version
from inspections.offering import find_programme
from lims.models import Record, User
from specimens.customers.models import CustomerRequest, Receipt
from specimens.models import Batch, Revision, Specimen


def is_overdue(today: date) -> models.Q:
    """Select the campaigns whose protocol is not issued, though their deadline has passed."""
    is_late = models.Q(request__status="open", request__due_on__lt=today)
    return is_late & models.Q(status__in=Campaign.UNFINISHED)


class Campaigns(models.QuerySet["Campaign"]):
    def with_verdicts(self) -> "Campaigns":
        """Let `latest_verdict` be filtered and sorted by. Refresh the summaries first."""
        return self.alias(latest_verdict=Coalesce("summary__verdict", "verdict"))

    def that(self, consequence: type) -> "Campaigns":
        """Keep the campaigns whose programme has this consequence, such as `ReleaseBatch`."""
        wanted = models.Q(programme__in=Version.objects.that(consequence).values("key"))
        for key, standard in standards().items():
            if keys := standard.programmes_that(consequence):
                wanted |= models.Q(revision__product__standard=key, programme__in=keys)
        return self.filter(wanted)

    def following(self, programme: Programme) -> "Campaigns":
        """Keep the campaigns of this programme, or of any version of the laboratory's own."""
        family, dot, _content = programme.key.partition(".")
        return self.filter(**{"programme__startswith" if dot else "programme": family + dot})

    def last_passed(self) -> "Campaign | None":
        """Return the passed test that was carried out last, whenever it was entered."""
        passed = self.filter(approved_values__isnull=False)
        if len(few := passed[:2]) < 2:
            return few[0] if few else None
        own = Campaign.objects.filter(pk=models.OuterRef("pk")).values("pk")
        ran = own.filter(runs__status="ended").annotate(day=TruncDate(models.Max("runs__ends_at")))
        measured = own.annotate(day=models.Max("measurements__measured_on"))
        days = (models.Subquery(found.values("day")) for found in (ran, measured))
        ended_on = Coalesce(*days, TruncDate("opened_at"))
        return passed.order_by(ended_on.desc(), "-pk").first()


class Campaign(Record):
    """One programme of a standard, carried out on specimens of one batch."""

    class Status(models.TextChoices):
        OPEN = "open", _("In progress")
        RETURNED = "returned", _("Returned")
        SUBMITTED = "submitted", _("Being signed")
        ISSUED = "issued", _("Protocol issued")
        WITHDRAWN = "withdrawn", _("Protocol withdrawn")
        CANCELLED = "cancelled", _("Cancelled")

    EDITABLE = (Status.OPEN, Status.RETURNED)
    UNFINISHED = (*EDITABLE, Status.SUBMITTED)
    # A protocol that stands, or is being signed, prints its records.
    CITING = (Status.SUBMITTED, Status.ISSUED)
    FROZEN = (Status.SUBMITTED, Status.ISSUED, Status.WITHDRAWN)

    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="campaigns", verbose_name=_("batch")
    )
    revision = models.ForeignKey(
        Revision, models.PROTECT, related_name="+", verbose_name=_("drawing revision")
    )
    request = models.ForeignKey(
        CustomerRequest,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="campaigns",
        verbose_name=_("request"),
    )
    programme = models.CharField(_("kind of test"), max_length=40)
    programme_version = models.PositiveSmallIntegerField(
        default=1, help_text="When the campaign was opened, or last submitted."
    )
    language = models.CharField(_("language of the protocol"), max_length=10)
    decision_rule = models.CharField(
        _("decision rule"),
        max_length=20,
        choices=decision_rule_choices,
        default=DecisionRule.SIMPLE.value,
    )
    sample_size = models.PositiveIntegerField(_("specimens required"))
    retest_size = models.PositiveIntegerField(_("specimens drawn for the retest"), null=True)
    agreement = models.CharField(_("agreement on the sample's size"), max_length=200, blank=True)
    stock = models.JSONField(default=list, blank=True, help_text="Other batches to draw from.")
    basis = models.JSONField(default=dict, blank=True, help_text="An earlier test's values.")
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.OPEN, db_index=True
    )
    verdict = models.CharField(_("verdict"), max_length=20, choices=verdict_choices, blank=True)
    is_conditional_pass = models.BooleanField(default=False, help_text="As it was submitted.")
    remark = models.TextField(blank=True, help_text="Why it was last returned or cancelled.")
    deviation_reason = models.TextField(_("reason for the deviations"), blank=True)
    amendment_reason = models.TextField(_("reason for the amendment"), blank=True)
    batch_digest = models.CharField(max_length=64, blank=True, help_text="As it was submitted.")
    protocol_number = models.CharField(max_length=30, blank=True, help_text="As last issued.")
    # By step, for as long as a protocol stands that finds the test passed.
    approved_values = models.JSONField(null=True)
    opened_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(_("started"), default=timezone.now)

    objects = Campaigns.as_manager()

    unshown_fields = (
        "programme_version",
        "stock",
        "basis",
        "is_conditional_pass",
        "remark",
        "batch_digest",
        "protocol_number",
        "approved_values",
        "opened_by",
        "opened_at",
    )

    class Meta:
        verbose_name = _("campaign")

    def __str__(self) -> str:
        return gettext("%(test)s no. %(number)s") % {"test": self.title, "number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("campaigns:detail", args=[self.pk])

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        names = {"programme": self.title, "language": dict(settings.LANGUAGES).get(value)}
        return super().explain(field, names.get(field.name, value))

    def get_programme(self) -> Programme:
        """Return today's version. `Progress.programme` has the steps that were submitted."""
        return find_programme(self.revision.product, self.programme)

    @property
    def title(self) -> str:
        return gettext(self.get_programme().title)

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE and self.revision.product.has_standard

    @property
    def is_frozen(self) -> bool:
        return self.status in self.FROZEN

    @property
    def present_verdict(self) -> str:
        """Return the submitted verdict or, from its `Summary`, what the work has shown so far."""
        # One that was opened since the summaries were refreshed has none.
        summary = getattr(self, "summary", None) if self.status in self.EDITABLE else None
        judged = self if self.is_frozen else summary
        if not judged or (summary and summary.verdict == Verdict.INCOMPLETE):
            return ""
        return Conformity.CONDITIONAL_PASS if judged.is_conditional_pass else judged.verdict

    @property
    def due_on(self) -> date | None:
        """Return its request's deadline, for as long as that is still to be met."""
        request = self.request if self.status in self.UNFINISHED else None
        return request.due_on if request and request.is_open else None

    @property
    def is_overdue(self) -> bool:
        return bool(self.due_on and self.due_on < timezone.localdate())

    @property
    def receipt(self) -> Receipt | None:
        return self.request.receipts.filter(batch=self.batch_id).first() if self.request else None

    def name_of(self, specimen: Specimen) -> str:
        """Return the specimen's serial, with its batch if that serial may come up twice here."""
        return str(specimen) if self.stock else specimen.serial

    @property
    def subject(self) -> dict[str, Any]:
        """Return what is tested, under the names and in the form that a protocol stores."""
        batch, revision = self.batch, self.revision
        return {
            "designation": revision.product.designation,
            "name": revision.product.name,
            "revision": revision.label,
            "drawing": revision.drawing,
            "maker": batch.maker,
            "maker_location": batch.maker_location,
            "batch": batch.number,
            "heat": batch.heat,
            "batch_size": batch.size,
            "made_on": batch.made_on and str(batch.made_on),
            "qc_document": batch.qc_document,
            "qc_accepted_on": batch.qc_accepted_on and str(batch.qc_accepted_on),
        }

    @property
    def ended_on(self) -> date:
        """Return the day the last run ended or, without runs, the day of the last measurement."""
        if run := self.runs.filter(status="ended").order_by("ends_at").last():
            return timezone.localdate(run.ends_at)
        last: date | None = self.measurements.aggregate(day=models.Max("measured_on"))["day"]
        return last or timezone.localdate(self.opened_at)

    @property
    def is_empty(self) -> bool:
        """Return whether nobody has entered anything. Copies from the heat do not count."""
        own = self.measurements.filter(shared_from=None)
        return not (own or self.runs.filter(entries__isnull=False) or self.recordings.exists())

    @property
    def lacking_details(self) -> list[str]:
        """Return the batch's blank fields that the programme requires."""
        required = self.get_programme().find(BatchDetails)
        return [n for n in required.names if not getattr(self.batch, n)] if required else []

    @property
    def batch_details_url(self) -> str:
        back = {"next": self.get_absolute_url()}
        return reverse("specimens:edit_batch", args=[self.batch_id], query=back)

    def require_editable(self) -> None:
        self.revision.product.require_standard()
        if self.is_editable:
            return
        ways_out: dict[str, str] = {
            self.Status.SUBMITTED: gettext("A reviewer, or whoever submitted it, can return it."),
            self.Status.ISSUED: gettext("A QC manager or the head can amend its protocol."),
            self.Status.CANCELLED: gettext("A QC manager or the head can resume it."),
        }
        message = gettext("The campaign cannot be changed in its present status: %(status)s.")
        message %= {"status": self.get_status_display()}
        raise ValidationError(f"{message} {ways_out.get(self.status, '')}".strip())

    def require_uncited(self) -> None:
        """Refuse to change a record that this campaign's protocol prints."""
        if self.status in self.CITING:
            message = gettext("The protocol of %(campaign)s prints this. Return or amend it first.")
            raise ValidationError(message % {"campaign": self})

    def testers(self) -> list[User]:
        """Everyone who entered or struck out any of its readings, also those corrected since."""
        measured = self.measurements.values_list("recorded_by", flat=True)
        pairs = self.runs.values_list("entries__recorded_by", "entries__struck_by")
        logged = (person for pair in pairs for person in pair)
        uploaded = self.recordings.values_list("recorded_by", flat=True)
        of_room = self.room_readings.values_list("recorded_by", flat=True)
        people = {*measured, *logged, *uploaded, *of_room} - {None}
        return list(User.objects.filter(pk__in=people).order_by("pk"))


class Submission(models.Model):
    """Where a campaign stood when it was last submitted, whatever its programme says later.

    It is an extract of the protocol's snapshot, which the trail holds, so it is no `Record`.
    """

    campaign = models.OneToOneField(Campaign, models.PROTECT, related_name="+")
    # By step, the state of each task, in the order of the campaign's members.
    states = models.JSONField()
    # Each specimen's `Member.standing`, by serial.
    standings = models.JSONField()
    deviations = models.JSONField()
    # What the protocol says was tested: `Campaign.subject`, as it was then.
    subject = models.JSONField(default=dict)
    # Set when an amendment is abandoned. What was stored after this moment is left out.
    cut_off_at = models.DateTimeField(null=True)
    # Whether flaws have come to light since. It lets a worklist skip the sound protocols.
    is_flagged = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return str(self.campaign)


class Member(Record):
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="members")
    specimen = models.ForeignKey(
        Specimen, models.PROTECT, related_name="memberships", verbose_name=_("specimen")
    )
    sample = models.PositiveSmallIntegerField(_("sample"), default=1, help_text="2 in a retest.")
    place = models.PositiveIntegerField(help_text="In the order of its draw, or of its choice.")
    is_dropped = models.BooleanField(_("taken out untested"), default=False)
    drop_reason = models.TextField(blank=True, help_text="Why it could no longer be tested.")
    outcome = models.CharField(max_length=20, blank=True, help_text="As its protocol ruled.")

    unshown_fields = ("campaign", "place", "outcome", "drop_reason")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["campaign", "specimen"], name="once_in_a_campaign")
        ]
        ordering = ["pk"]
        verbose_name = _("specimen under test")

    def __str__(self) -> str:
        return str(self.specimen)

    @property
    def standing(self) -> dict[str, int | str]:
        origin = {"batch": self.specimen.batch.number, "heat": self.specimen.heat}
        return {"sample": self.sample, "place": self.place, **origin}

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference


class Draw(Record):
    """A random choice of specimens, which anyone can repeat from its seed."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="draws")
    sample = models.PositiveSmallIntegerField(_("sample"))
    size = models.PositiveIntegerField(_("specimens drawn"))
    pool_size = models.PositiveIntegerField(_("out of"))
    seed = models.CharField(_("seed"), max_length=32)
    drawn_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    drawn_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("campaign", "drawn_by", "drawn_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["campaign", "sample"], name="one_draw_a_sample")
        ]
        ordering = ["pk"]
        verbose_name = _("random draw")

    def __str__(self) -> str:
        return self.seed

    @property
    def trail_subject(self) -> str:
        return self.campaign.reference
