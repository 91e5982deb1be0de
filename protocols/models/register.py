import secrets
from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext, override, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity
from calculations.core.results import Finding
from calculations.models import standard_choices, verdict_choices
from calculations.presentation.wording import in_one_line
from campaigns.models import Campaign, Decision
from lims.models import Attachment, Job, Laboratory, Record, Role, StoredFile, User
from lims.services.uploads import write_bytes
from lims.trail import writing as trail
from protocols.models.keys import SigningKey
from protocols.snapshot import Snapshot
from specimens.customers.models import Customer, CustomerAccount


def new_verification_code() -> str:
    return secrets.token_urlsafe(16)


class Protocols(models.QuerySet["Protocol"]):
    def current(self) -> "Protocols":
        """Keep one document for each number. A returned one stays until another replaces it."""
        later = Protocol.objects.filter(
            campaign=OuterRef("campaign"), number=OuterRef("number"), pk__gt=OuterRef("pk")
        )
        return self.filter(~Exists(later))

    def without_snapshots(self) -> "Protocols":
        return self.defer("data")

    def open_to(self, user: User) -> "Protocols":
        """Keep what the user may read: for a customer, only their own issued documents.

        A document that was issued to them by mistake is closed once its campaign is moved.
        """
        if not user.is_customer:
            return self
        own = CustomerAccount.objects.filter(user=user).values("customer")
        issued = self.filter(status__in=Protocol.EVER_ISSUED)
        return issued.filter(customer__in=own, campaign__request__customer__in=own)

    def concluding(self) -> "Protocols":
        """Keep each test's main document, if it is issued and stands, or is being signed."""
        statuses = (Protocol.Status.SIGNING, Protocol.Status.ISSUED)
        return self.filter(status__in=statuses, lead=None, release=None)

    def leading(self) -> "Protocol | None":
        """The first document of the latest submission."""
        return self.filter(lead=None, release=None).first()


class Protocol(Job):
    """A numbered document. It is also the job that renders its snapshot."""

    class Status(models.TextChoices):
        SIGNING = "signing", _("Being signed")
        RETURNED = "returned", pgettext_lazy("protocol", "Returned")
        ISSUED = "issued", _("Issued")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    EVER_ISSUED = (Status.ISSUED, Status.SUPERSEDED, Status.WITHDRAWN)

    campaign = models.ForeignKey(
        Campaign, models.PROTECT, related_name="protocols", verbose_name=_("campaign")
    )
    # The customer that it names.
    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, related_name="+", verbose_name=_("customer")
    )
    number = models.CharField(_("number"), max_length=30)
    year = models.PositiveSmallIntegerField()
    sequence = models.PositiveIntegerField()
    amendment = models.PositiveSmallIntegerField(default=0)
    amends = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="amendments", verbose_name=_("amends")
    )
    # Documents that are submitted together are signed, returned and withdrawn together.
    lead = models.ForeignKey("self", models.PROTECT, null=True, related_name="companions")
    # The acceptance that it certifies, if it is a document for the batch's release.
    release = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="+")
    document = models.CharField(max_length=40)
    standard = models.CharField(_("standard"), max_length=20, choices=standard_choices)
    kind = models.CharField(max_length=60)
    language = models.CharField(max_length=10)
    verdict = models.CharField(_("verdict"), max_length=20, choices=verdict_choices)
    is_conditional_pass = models.BooleanField(default=False)
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.SIGNING, db_index=True
    )
    remark = models.TextField(blank=True, help_text="Why it was returned or withdrawn.")
    data = models.JSONField()
    # The rendered bytes with every signature so far. Each earlier state stays a stored file too.
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("file")
    )
    verification_code = models.CharField(max_length=30, unique=True, default=new_verification_code)
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(_("issued"), null=True)

    objects = Protocols.as_manager()

    searched_fields = ("number",)
    hashed_fields = ("data",)
    unshown_fields = (
        *("year", "sequence", "amendment", "kind", "language", "remark", "file"),
        *("lead", "release", "document", "verification_code", "submitted_by", "requested_at"),
        "is_conditional_pass",
    )

    class Meta:
        constraints = [
            # A returned document was never issued; its number goes to the campaign's next one.
            models.UniqueConstraint(
                fields=["number"],
                condition=~models.Q(status="returned"),
                name="one_use_of_a_number",
            )
        ]
        indexes = [models.Index(fields=["year", "sequence"]), models.Index(fields=["issued_at"])]
        ordering = ["-pk"]
        verbose_name = _("protocol")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("protocols:detail", args=[self.pk])

    @property
    def title(self) -> str:
        return gettext(self.campaign.get_programme().document(self.document).title)

    @property
    def present_verdict(self) -> str:
        """The verdict for lists, which do not load the snapshot."""
        return Conformity.CONDITIONAL_PASS if self.is_conditional_pass else self.verdict

    @property
    def package(self) -> list["Protocol"]:
        """Return this document and those submitted with it, in their order."""
        lead = self.lead_id or self.pk
        found = Protocol.objects.filter(models.Q(pk=lead) | models.Q(lead=lead)).order_by("pk")
        return [self if other == self else other for other in found]

    @property
    def file_name(self) -> str:
        return f"{self.number.replace('/', '_')}.pdf"

    @property
    def verification_path(self) -> str:
        return reverse("protocols:status", args=[self.verification_code])

    @property
    def language_name(self) -> str:
        return dict(settings.LANGUAGES)[self.language]

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.model_validate(self.data)

    @property
    def next_role(self) -> Role | None:
        """Return the role that must sign next."""
        remaining = self.data["signers"][len(self.signatures.all()) :]
        return Role(remaining[0]) if remaining and self.status == self.Status.SIGNING else None

    @property
    def revoked_signatures(self) -> list["Signature"]:
        return list(Signature.revoked().filter(protocol=self).select_related("key"))

    @property
    def detached_signatures(self) -> list[StoredFile]:
        attached = Attachment.objects.filter(owner=self.reference).select_related("file")
        return [attachment.file for attachment in attached]

    @property
    def earlier_returns(self) -> "Protocols":
        """Return the versions of this document that were returned, each with its comment."""
        same = self.campaign.protocols.filter(number=self.number, pk__lt=self.pk)
        return Protocol.objects.filter(pk__in=same, status=self.Status.RETURNED).defer("data")

    @property
    def successor(self) -> "Protocol | None":
        return self.amendments.filter(status__in=self.EVER_ISSUED).first()

    def perform(self) -> bytes:
        # Every command loads the models, and few need the PDF libraries.
        from protocols.pdf.typesetting import MissingGlyphsError
        from protocols.rendering import explain, render_protocol

        try:
            return render_protocol(self.snapshot)
        except MissingGlyphsError as error:
            with override(Laboratory.objects.get().language):
                raise ValueError(explain(error)) from error

    def prepare(self, outcome: bytes) -> StoredFile:
        return write_bytes(self.file_name, outcome)

    def keep(self, outcome: StoredFile | bytes) -> None:
        file = self.prepare(outcome) if isinstance(outcome, bytes) else outcome
        self.file = trail.create(None, file)


class Signature(Record):
    protocol = models.ForeignKey(Protocol, models.PROTECT, related_name="signatures")
    role = models.CharField(_("role"), max_length=20, choices=Role)
    key = models.ForeignKey(SigningKey, models.PROTECT, related_name="+")
    signed_at = models.DateTimeField(_("time"))
    deputy_for = models.CharField(_("as deputy for"), max_length=64, blank=True)

    unshown_fields = ("protocol", "key")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["protocol", "role"], name="one_signature_a_role")
        ]
        ordering = ["pk"]
        verbose_name = _("signature")

    def __str__(self) -> str:
        return self.key.owner_name

    @classmethod
    def revoked(cls) -> models.QuerySet["Signature"]:
        """Return the signatures that were made when their key may already have been stolen."""
        return cls.objects.filter(key__revoked_from__lte=models.F("signed_at"))

    @property
    def deputy_note(self) -> str:
        return self.deputy_for and gettext("as deputy for %(name)s") % {"name": self.deputy_for}

    @property
    def trail_subject(self) -> str:
        return self.protocol.reference


class Reassessment(models.Model):
    """What today's methods make of a protocol. It can be computed again, so it is no `Record`."""

    protocol = models.OneToOneField(Protocol, models.PROTECT, related_name="reassessment")
    versions = models.CharField(max_length=64, help_text="A hash of the versions that judged.")
    verdict = models.CharField(_("verdict today"), max_length=20, choices=verdict_choices)
    differences = models.JSONField(null=True, help_text="Findings, or null if there are none.")

    class Meta:
        verbose_name = _("affected protocol")

    def __str__(self) -> str:
        return str(self.protocol)

    @property
    def lines(self) -> list[str]:
        return [in_one_line(Finding.model_validate(one)) for one in self.differences or ()]
