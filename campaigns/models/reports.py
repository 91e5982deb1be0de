from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from equipment.models import Equipment
from lims.models import Record, User


class RigToken(Record):
    """It lets one rig's controller report, and nothing else."""

    rig = models.ForeignKey(Equipment, models.PROTECT, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    is_revoked = models.BooleanField(_("revoked"), default=False)

    hashed_fields = ("digest",)
    unshown_fields = ("rig", "digest", "created_by")

    class Meta:
        verbose_name = _("controller's token")

    def __str__(self) -> str:
        return str(self.rig)

    @property
    def trail_subject(self) -> str:
        return self.rig.reference


class RigMinute(models.Model):
    """What a rig reported in one minute while it ran, or while it stood.

    It holds only extremes, so it comes out the same however often and in whatever order the
    reports arrive. It is no record: a technician takes what matters into the run's log.
    """

    KEPT_WHOLE_FOR = timedelta(days=90)

    rig = models.ForeignKey(Equipment, models.PROTECT, related_name="minutes")
    minute = models.DateTimeField()
    is_running = models.BooleanField()
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
    lowest_counter = models.PositiveBigIntegerField()
    highest_counter = models.PositiveBigIntegerField()
    # By the name of each reported figure: its least and its greatest.
    spans = models.JSONField(default=dict)
    reason = models.CharField(max_length=200, blank=True)
    # For `campaigns.rigs.thinning`: whether it has looked at this minute, and since when it has
    # deleted the minutes before. Their counts lay on the straight line up to this one's.
    is_reviewed = models.BooleanField(default=False)
    thinned_since = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["rig", "minute", "is_running"], name="one_row_a_minute")
        ]
        indexes = [
            models.Index(
                fields=["minute"], condition=models.Q(is_reviewed=False), name="minutes_to_review"
            )
        ]
        ordering = ["minute", "last_at"]

    def __str__(self) -> str:
        return f"{self.rig_id} {self.minute}"
