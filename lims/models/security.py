from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.models.people import User
from lims.models.record import Record


class Attempts(models.Model):
    """Failed attempts to sign in under one user name. The name need not exist."""

    name_digest = models.CharField(max_length=64, unique=True)
    count = models.PositiveIntegerField(default=0)
    last_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.name_digest


class SecondFactor(Record):
    """An authenticator app, which gives time-based codes (RFC 6238)."""

    user = models.ForeignKey(User, models.PROTECT, related_name="second_factors")
    secret = models.CharField(max_length=64)
    # The period of the last accepted code, so that no code works twice.
    last_period = models.PositiveBigIntegerField(default=0)
    # How far the phone's clock was ahead of the server's at the last accepted code.
    drift_periods = models.IntegerField(default=0)
    is_removed = models.BooleanField(_("removed"), default=False)

    untracked_fields = ("secret", "last_period", "drift_periods")
    unshown_fields = ("user",)

    class Meta:
        verbose_name = _("authenticator app")

    def __str__(self) -> str:
        return str(self.user)

    @property
    def trail_subject(self) -> str:
        return self.user.reference
