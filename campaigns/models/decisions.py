from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from campaigns.models.campaign import Campaign
from lims.models import Record, User
from specimens.models import Batch


class Decision(Record):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="decisions")
    status = models.CharField(_("decision"), max_length=20, choices=Batch.Status)
    campaign = models.ForeignKey(
        Campaign, models.PROTECT, null=True, related_name="+", verbose_name=_("campaign")
    )
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)
    # A hold that the evidence brought about. `decided_by` is then the person who entered it.
    is_automatic = models.BooleanField(_("automatic"), default=False)

    unshown_fields = ("batch", "reason", "decided_by", "decided_at")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("decision")

    def __str__(self) -> str:
        return str(self.batch)

    @property
    def trail_subject(self) -> str:
        return self.batch.reference


class Cure(Record):
    """The cause of a failed test and its remedy. Recording them ends the product's suspension."""

    campaign = models.OneToOneField(
        Campaign, models.PROTECT, related_name="cure", verbose_name=_("campaign")
    )
    cause = models.TextField(_("cause"))
    remedy = models.TextField(_("what was done about it"))
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    unshown_fields = ("recorded_by", "recorded_at")

    class Meta:
        verbose_name = _("end of a suspension")

    def __str__(self) -> str:
        return str(self.campaign)

    @property
    def trail_subject(self) -> str:
        return self.campaign.revision.product.reference
