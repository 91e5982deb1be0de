from datetime import datetime
from typing import ClassVar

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
    hashed_fields: ClassVar[tuple[str, ...]] = ("certificate",)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"#{self.pk}"


class Authority(KeyPair):
    """The laboratory's own certificate authority. Its passphrase is not in the database."""

    # A signed CRL in PEM, or empty while no key has been revoked.
    revocation_list = models.TextField(blank=True, default="")

    hashed_fields = ("certificate", "revocation_list")

    class Meta:
        verbose_name = _("certificate authority")

    @property
    def public_file(self) -> str:
        return self.certificate + self.revocation_list


class SigningKey(KeyPair):
    """A person's key, locked by their password. A retired one keeps only its certificate."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="signing_keys")
    owner_name = models.CharField(_("full name"), max_length=64)
    # Empty for the laboratory's own. With one, `certificate` goes on with the authorities above.
    issuer = models.CharField(_("outside authority"), max_length=200, blank=True)
    retired_at = models.DateTimeField(_("retired"), null=True)
    # The moment from which somebody else may have had the key.
    revoked_from = models.DateTimeField(_("revoked from"), null=True)

    unshown_fields = ("owner",)

    class Meta:
        verbose_name = _("signing key")

    @property
    def trail_subject(self) -> str:
        return self.owner.reference

    @classmethod
    def holding(cls, certificate: x509.Certificate) -> list["SigningKey"]:
        """Return every record of this certificate's key. An outside key may be loaded again."""
        public_key = certificate.public_key()
        return [key for key in cls.objects.all() if key.parsed.public_key() == public_key]

    @property
    def parsed(self) -> x509.Certificate:
        return x509.load_pem_x509_certificate(self.certificate.encode())

    @property
    def key_id(self) -> str:
        """The end of the certificate's serial number, which a signature's stamp prints."""
        return f"{self.parsed.serial_number:X}"[-16:]

    @property
    def valid_until(self) -> datetime:
        return self.parsed.not_valid_after_utc

    @property
    def own_certificate(self) -> str:
        return "".join(self.certificate.partition("-----END CERTIFICATE-----\n")[:2])


def trusted_certificates() -> str:
    """Return as PEM the laboratory's authority, its revocations, and its outside certificates."""
    outside = SigningKey.objects.exclude(issuer="").order_by("pk")
    own = (authority.public_file for authority in Authority.objects.all())
    return "".join([*own, *(key.own_certificate for key in outside)])
