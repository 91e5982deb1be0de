from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.models import Record, User


class KeyPair(Record):
    certificate = models.TextField()
    locked_key = models.TextField(blank=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)

    untracked_fields = ("locked_key",)
    hashed_fields = ("certificate",)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"#{self.pk}"


class Authority(KeyPair):
    """The laboratory's own certificate authority. Its passphrase is not in the database."""

    class Meta:
        verbose_name = _("certificate authority")


class SigningKey(KeyPair):
    """A person's key, locked by their password. A retired one keeps only its certificate."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="signing_keys")
    owner_name = models.CharField(_("full name"), max_length=64)
    retired_at = models.DateTimeField(_("retired"), null=True)

    unshown_fields = ("owner",)

    class Meta:
        verbose_name = _("signing key")

    @property
    def trail_subject(self) -> str:
        return self.owner.reference
