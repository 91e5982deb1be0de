"""Making keys and certificates, and locking a key with a password."""

import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import scrypt

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import NameOID

# Protocols outlive the parts that they speak for, and readers judge a certificate by today.
LIFETIME = timedelta(days=50 * 365)
# Room for a clock that is put right afterwards.
BACKDATING = timedelta(days=1)
MAX_NAME_LENGTH = 64
# Stored with each key, so that it can be raised without locking anyone out.
SCRYPT_COST = 2**15


@dataclass(frozen=True)
class Identity:
    key: ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
    certificate: x509.Certificate

    @classmethod
    def unlock(cls, certificate: str, locked_key: str, password: str) -> "Identity":
        """Raises `ValueError` if the password does not fit."""
        header, _, pem = locked_key.partition("\n")
        key = serialization.load_pem_private_key(pem.encode(), _stretch(password, header))
        assert isinstance(key, ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey)
        return cls(key, x509.load_pem_x509_certificate(certificate.encode()))

    def lock(self, password: str) -> str:
        header = f"scrypt {SCRYPT_COST} {secrets.token_hex(16)}"
        encryption = serialization.BestAvailableEncryption(_stretch(password, header))
        pem = self.key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, encryption
        )
        return f"{header}\n{pem.decode()}"

    def is_valid_at(self, moment: datetime) -> bool:
        certificate = self.certificate
        return certificate.not_valid_before_utc <= moment <= certificate.not_valid_after_utc

    @property
    def certificate_pem(self) -> str:
        return as_pem(self.certificate)

    @property
    def serial(self) -> str:
        return f"{self.certificate.serial_number:X}"


def as_pem(certificate: x509.Certificate) -> str:
    return certificate.public_bytes(serialization.Encoding.PEM).decode()


def _stretch(password: str, header: str) -> bytes:
    """Derive the key's passphrase with scrypt. PKCS #8 alone would make guessing cheap."""
    _, cost, salt = header.split()
    stretched = scrypt(password.encode(), salt=salt.encode(), n=int(cost), r=8, p=3, maxmem=2**28)
    return stretched.hex().encode()


def new_identity(name: str, organisation: str, authority: Identity | None = None) -> Identity:
    """Make a signer's key, certified by `authority`. Without one, make an authority's key."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, organisation[:MAX_NAME_LENGTH]),
            # The library counts bytes, not letters, and would refuse a long Russian name.
            x509.NameAttribute(NameOID.COMMON_NAME, name[:MAX_NAME_LENGTH], _validate=False),
        ]
    )
    is_authority = authority is None
    issuer_key = authority.key if authority else key
    now = datetime.now(UTC)
    usage = x509.KeyUsage(
        digital_signature=not is_authority,
        content_commitment=not is_authority,
        key_cert_sign=is_authority,
        crl_sign=is_authority,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(authority.certificate.subject if authority else subject)
        .public_key(key.public_key())
        .serial_number(secrets.randbits(63) | 2**62)
        .not_valid_before(now - BACKDATING)
        .not_valid_after(now + LIFETIME)
        .add_extension(x509.BasicConstraints(is_authority, 0 if is_authority else None), True)
        .add_extension(usage, True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer_key.public_key()), False
        )
        .sign(issuer_key, hashes.SHA256())
    )
    return Identity(key, certificate)
