from datetime import datetime

from cryptography import x509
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
    # Empty for the laboratory's own. With one, `certificate` goes on with the authorities above.
    issuer = models.CharField(_("outside authority"), max_length=200, blank=True)
    retired_at = models.DateTimeField(_("retired"), null=True)

    unshown_fields = ("owner",)

    class Meta:
        verbose_name = _("signing key")

    @property
    def trail_subject(self) -> str:
        return self.owner.reference

    @property
    def valid_until(self) -> datetime:
        return x509.load_pem_x509_certificate(self.certificate.encode()).not_valid_after_utc

    @property
    def own_certificate(self) -> str:
        return "".join(self.certificate.partition("-----END CERTIFICATE-----\n")[:2])


def trusted_certificates() -> str:
    """The laboratory's authority, and each outside certificate that its people took up."""
    outside = SigningKey.objects.exclude(issuer="").order_by("pk")
    own = Authority.objects.values_list("certificate", flat=True)
    return "".join([*own, *(key.own_certificate for key in outside)])
