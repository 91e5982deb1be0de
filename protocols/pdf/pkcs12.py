"""A signer's key and certificate from an outside authority, as a PKCS #12 file."""

from collections.abc import Sequence
from contextlib import suppress

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from protocols.pdf.certificates import Identity

LEAST_RSA_BITS = 2048
LEAST_CURVE_BITS = 256


def read_pkcs12(content: bytes, password: str) -> tuple[Identity, list[x509.Certificate]]:
    """Return the identity, and the authorities above it, nearest first."""
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(content, password.encode())
    except (ValueError, UnsupportedAlgorithm):
        message = _("It cannot be opened: it is no RSA or ECDSA key, or its password is another.")
        raise ValidationError(message) from None
    least_bits = LEAST_RSA_BITS if isinstance(key, rsa.RSAPrivateKey) else LEAST_CURVE_BITS
    if not (
        certificate
        and isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey)
        and key.key_size >= least_bits
    ):
        message = _(
            "The file must hold a certificate with its key: "
            "ECDSA of 256 bits or more, or RSA of 2048 bits or more."
        )
        raise ValidationError(message)
    if not _is_a_signers(certificate):
        raise ValidationError(_("It is not a certificate that an authority issued for signing."))
    return Identity(key, certificate), _chain_above(certificate, others)


def common_name(name: x509.Name) -> str:
    return str(next((part.value for part in name.get_attributes_for_oid(NameOID.COMMON_NAME)), ""))


def _is_a_signers(certificate: x509.Certificate) -> bool:
    try:
        extensions = certificate.extensions
    except (ValueError, x509.DuplicateExtension, x509.UnsupportedGeneralNameType):
        return False
    with suppress(x509.ExtensionNotFound):
        if extensions.get_extension_for_class(x509.BasicConstraints).value.ca:
            return False
    with suppress(x509.ExtensionNotFound):
        usage = extensions.get_extension_for_class(x509.KeyUsage).value
        may_sign = usage.content_commitment or usage.digital_signature
        return may_sign and certificate.issuer != certificate.subject
    return False


def _chain_above(
    certificate: x509.Certificate, others: Sequence[x509.Certificate]
) -> list[x509.Certificate]:
    by_subject, chain = {other.subject: other for other in others}, []
    while issuer := by_subject.pop(certificate.issuer, None):
        chain.append(certificate := issuer)
    return chain
