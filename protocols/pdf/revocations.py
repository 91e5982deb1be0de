"""The laboratory's list of stolen keys, as an X.509 certificate revocation list (RFC 5280)."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from asn1crypto import crl, pem
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from protocols.pdf.certificates import Identity

# Tells other programs that the list also names certificates of other authorities.
INDIRECT = x509.IssuingDistributionPoint(
    full_name=None,
    relative_name=None,
    only_contains_user_certs=False,
    only_contains_ca_certs=False,
    only_some_reasons=None,
    indirect_crl=True,
    only_contains_attribute_certs=False,
)


class Revocation(NamedTuple):
    issuer: bytes
    serial_number: int
    since: datetime

    def names(self, certificate: Certificate) -> bool:
        own = certificate.issuer.dump(), certificate.serial_number
        return own == (self.issuer, self.serial_number)


def write_revocations(authority: Identity, revoked: Mapping[x509.Certificate, datetime]) -> str:
    """Return the signed list as PEM. Each certificate is revoked from the moment given for it."""
    now, own_name = datetime.now(UTC), authority.certificate.subject
    key_id = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key())
    builder = (
        x509.CertificateRevocationListBuilder()
        .issuer_name(own_name)
        .last_update(now)
        .next_update(authority.certificate.not_valid_after_utc)
        .add_extension(key_id, critical=False)
        .add_extension(x509.CRLNumber(int(now.timestamp())), critical=False)
    )
    is_indirect = any(certificate.issuer != own_name for certificate in revoked)
    if is_indirect:
        builder = builder.add_extension(INDIRECT, critical=True)
    for certificate, since in revoked.items():
        entry = (
            x509.RevokedCertificateBuilder()
            .serial_number(certificate.serial_number)
            .revocation_date(since)
            .add_extension(x509.CRLReason(x509.ReasonFlags.key_compromise), critical=False)
        )
        if is_indirect:
            issuer = x509.CertificateIssuer([x509.DirectoryName(certificate.issuer)])
            entry = entry.add_extension(issuer, critical=True)
        builder = builder.add_revoked_certificate(entry.build())
    signed = builder.sign(authority.key, hashes.SHA256())
    return signed.public_bytes(serialization.Encoding.PEM).decode()


def read_revocations(content: bytes) -> list[Revocation]:
    """Read every list in a PEM file. The caller trusts the file, so no signature is checked."""
    blocks = pem.unarmor(content, multiple=True) if pem.detect(content) else ()
    lists = [crl.CertificateList.load(der) for kind, _, der in blocks if kind == "X509 CRL"]
    return [revocation for one in lists for revocation in _entries(one)]


def _entries(revocation_list: crl.CertificateList) -> Iterator[Revocation]:
    issuer = revocation_list.issuer
    for entry in revocation_list["tbs_cert_list"]["revoked_certificates"] or ():
        # An entry that names no issuer has the issuer of the entry before it.
        issuer = entry.issuer_name or issuer
        since = entry["revocation_date"].native
        yield Revocation(issuer.untag().dump(), entry["user_certificate"].native, since)
