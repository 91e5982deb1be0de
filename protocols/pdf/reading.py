"""Reading a signed PDF: are its signatures sound, and what does it embed?"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from io import BytesIO
from typing import NamedTuple

from asn1crypto import cms, pem, x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.x509 import load_der_x509_certificate
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature, validate_pdf_signature
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import PdfSignatureStatus
from pyhanko_certvalidator import ValidationContext

ALTERED = "The document was changed after it was signed."
EXTENDED = "Content was added to the document after it was signed."
MAY_SIGN = KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"})


class UnsoundError(Exception):
    """The document cannot be relied on. The message says why, in plain words."""


class TimeStamp(NamedTuple):
    service: str
    at: datetime
    is_trusted: bool


class Signer(NamedTuple):
    field: str
    name: str
    # By the signer's own clock.
    signed_at: datetime
    time_stamp: TimeStamp | None = None
    certificate: x509.Certificate | None = None

    @property
    def proven_at(self) -> datetime | None:
        """The time of signing, if a trusted time-stamp service confirms it."""
        return self.time_stamp.at if self.time_stamp and self.time_stamp.is_trusted else None


def load_certificates(content: bytes) -> list[x509.Certificate]:
    """Read a PEM or DER file. Raise `ValueError` if it has no usable certificate.

    An unreadable certificate is left out, so that it affects only its own signatures.
    """
    blocks = (
        [der for *_, der in pem.unarmor(content, multiple=True)]
        if pem.detect(content)
        else [content]
    )
    if certificates := [certificate for block in blocks if (certificate := _parsed(block))]:
        return certificates
    raise ValueError("There is no readable certificate.")


def _parsed(der: bytes) -> x509.Certificate | None:
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        certificate = x509.Certificate.load(der)
        # Parsing is lazy, so touch now what validation will need.
        _ = certificate.native, certificate.subject.hashable, certificate.issuer.hashable
        return certificate
    return None


def open_signed(
    content: bytes,
    attachment: str,
    authorities: Sequence[x509.Certificate],
    stamp_authorities: Sequence[x509.Certificate] = (),
) -> tuple[list[Signer], bytes]:
    """Return the signers and the named attachment, or raise `UnsoundError`.

    `authorities` vouch only for signers, and `stamp_authorities` only for time-stamp services.
    """
    with _reading(content) as reader:
        signers = _signers(reader, content, authorities, stamp_authorities)
        return signers, _attachment(reader, attachment)


def read_signers(content: bytes, authorities: Sequence[x509.Certificate]) -> list[Signer]:
    """Check the signatures of any PDF, as `open_signed` does for a protocol."""
    with _reading(content) as reader:
        return _signers(reader, content, authorities, ())


@contextmanager
def _reading(content: bytes) -> Iterator[PdfFileReader]:
    try:
        yield PdfFileReader(BytesIO(content))
    except UnsoundError:
        raise
    except Exception as error:
        # A damaged file can fail anywhere in the parsers, with any kind of error.
        raise UnsoundError("The file is damaged, was changed, or is not a PDF.") from error


def _signers(
    reader: PdfFileReader,
    content: bytes,
    authorities: Sequence[x509.Certificate],
    stamp_authorities: Sequence[x509.Certificate],
) -> list[Signer]:
    if not (signatures := reader.embedded_signatures):
        raise UnsoundError("The document is not signed.")
    signers = [_signer(signature, authorities, stamp_authorities) for signature in signatures]
    _require_nothing_outside(signatures[-1], content, authorities)
    return signers


def _signer(
    signature: EmbeddedPdfSignature,
    authorities: Sequence[x509.Certificate],
    stamp_authorities: Sequence[x509.Certificate],
) -> Signer:
    signed_at, certificate = signature.self_reported_timestamp, signature.signer_cert
    # A signer's own certificate among the trusted vouches for that signer and for nobody else.
    roots = [one for one in authorities if one.ca or one.sha256 == certificate.sha256]
    stamps = ValidationContext(trust_roots=list(stamp_authorities), moment=_stamped_at(signature))

    def status_at(moment: datetime | None) -> PdfSignatureStatus:
        # As of the signing, so that a protocol does not expire with its signers' certificates.
        context = ValidationContext(trust_roots=roots, moment=moment)
        return validate_pdf_signature(signature, context, stamps, key_usage_settings=MAY_SIGN)

    status = status_at(signed_at)
    name, stamp = _name(certificate), status.timestamp_validity
    if not (status.intact and status.valid and signed_at):
        raise UnsoundError(ALTERED)
    if stamp and not (stamp.intact and stamp.valid):
        raise UnsoundError(f"The time stamp on the signature of {name} is broken.")
    if status.modification_level > ModificationLevel.FORM_FILLING or not status.docmdp_ok:
        raise UnsoundError(EXTENDED)
    time_stamp = (
        TimeStamp(_name(stamp.signing_cert), stamp.timestamp, stamp.trusted) if stamp else None
    )
    signer = Signer(signature.field_name, name, signed_at, time_stamp, certificate)
    moment = signer.proven_at or signed_at
    if not certificate.not_valid_before <= moment <= certificate.not_valid_after:
        raise UnsoundError(f"The certificate of {name} was not in date at the signing, {moment}.")
    if not (status_at(moment) if signer.proven_at else status).trusted:
        raise UnsoundError(f"The certificate of {name} is not from a trusted authority.")
    return signer


def _stamped_at(signature: EmbeddedPdfSignature) -> datetime | None:
    """Return the time that the signature's stamp states, which is not checked yet."""
    token = next(extract_tst_data_iter(signature.signer_info, signed=False), None)
    return token["encap_content_info"]["content"].parsed["gen_time"].native if token else None


def _name(certificate: x509.Certificate) -> str:
    return str(certificate.subject.native.get("common_name") or certificate.subject.human_friendly)


def _require_nothing_outside(
    last: EmbeddedPdfSignature, content: bytes, authorities: Sequence[x509.Certificate]
) -> None:
    """Require that the last signature covers the whole file, and is itself unchanged."""
    start, gap_start, gap_end, length = last.byte_range
    if start != 0 or gap_end + length != len(content):
        raise UnsoundError(EXTENDED)
    written = content[gap_start:gap_end].rstrip(b">").rstrip(b"0")
    if written != b"<" + _container(last, authorities).hex().upper().encode().rstrip(b"0"):
        raise UnsoundError(ALTERED)


def _container(signature: EmbeddedPdfSignature, authorities: Sequence[x509.Certificate]) -> bytes:
    """Rebuild a signature's CMS container from its checked parts. Nothing signs the container."""
    info, certificate = signature.signer_info, signature.signer_cert
    digest = {"algorithm": signature.md_algorithm}
    chain = signature.other_embedded_certs
    if any(one.self_issued and one.subject == certificate.issuer for one in authorities):
        chain = [other for other in chain if _is_above(certificate, other, chain, authorities)]
    scheme = "rsa" if certificate.public_key.algorithm == "rsa" else "ecdsa"
    signer_info = {
        "version": "v1",
        "sid": cms.IssuerAndSerialNumber(
            {"issuer": certificate.issuer, "serial_number": certificate.serial_number}
        ),
        "digest_algorithm": digest,
        "signed_attrs": info["signed_attrs"],
        "signature_algorithm": {"algorithm": f"{signature.md_algorithm}_{scheme}"},
        "signature": info["signature"].native,
    }
    for attribute in info["unsigned_attrs"]:
        if (kind := attribute["type"].native) == "signature_time_stamp_token":
            signer_info["unsigned_attrs"] = [{"type": kind, "values": [attribute["values"][0]]}]
    signed_data = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": [certificate, *chain],
        "signer_infos": [signer_info],
    }
    return bytes(cms.ContentInfo({"content_type": "signed_data", "content": signed_data}).dump())


def _is_above(
    signer: x509.Certificate,
    embedded: x509.Certificate,
    chain: Sequence[x509.Certificate],
    authorities: Sequence[x509.Certificate],
) -> bool:
    """Return whether an embedded certificate is an unchanged link of the signer's chain.

    It need not be among the trusted itself: a renewed root has other bytes, but the same key.
    """
    if any(embedded.sha256 == authority.sha256 for authority in authorities):
        return True
    below = [one for one in (signer, *chain) if one is not embedded]
    return any(_has_issued(embedded, one) for one in below) and any(
        _has_issued(issuer, embedded) for issuer in (*authorities, *chain)
    )


def _has_issued(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    with suppress(ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        issued = load_der_x509_certificate(certificate.dump())
        issued.verify_directly_issued_by(load_der_x509_certificate(issuer.dump()))
        return True
    return False


def _attachment(reader: PdfFileReader, name: str) -> bytes:
    for reference in reader.root.get("/AF", []):
        if (file := reference.get_object())["/UF"] == name:
            return bytes(file["/EF"]["/F"].data)
    raise UnsoundError("The document carries no protocol data: Ressora did not make it.")
