"""Reading a signed PDF: are its signatures sound, and what does it embed?"""

from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from typing import NamedTuple

from asn1crypto import cms, pem, x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature, validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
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
    signed_at: datetime
    time_stamp: TimeStamp | None = None


def load_certificates(content: bytes) -> list[x509.Certificate]:
    blocks = (
        [der for *_, der in pem.unarmor(content, multiple=True)]
        if pem.detect(content)
        else [content]
    )
    certificates = [x509.Certificate.load(block) for block in blocks]
    for certificate in certificates:
        # Parsing is lazy: a file that is no certificate fails here.
        certificate.native  # noqa: B018
    return certificates


def open_signed(
    content: bytes, attachment: str, authorities: Sequence[x509.Certificate]
) -> tuple[list[Signer], bytes]:
    """Return the signers and the named attachment, or raise `UnsoundError`."""
    try:
        reader = PdfFileReader(BytesIO(content))
        signatures = reader.embedded_signatures
        if not signatures:
            raise UnsoundError("The document is not signed.")
        signers = [_signer(signature, authorities) for signature in signatures]
        _require_nothing_outside(signatures[-1], content, authorities)
        return signers, _attachment(reader, attachment)
    except UnsoundError:
        raise
    except Exception as error:
        # A damaged file can fail anywhere in the parsers, with any kind of error.
        raise UnsoundError("The file is damaged, was changed, or is not a PDF.") from error


def _signer(signature: EmbeddedPdfSignature, authorities: Sequence[x509.Certificate]) -> Signer:
    signed_at, certificate = signature.self_reported_timestamp, signature.signer_cert
    # A signer's own certificate among the trusted vouches for that signer and for nobody else.
    roots = [one for one in authorities if one.ca or one.sha256 == certificate.sha256]
    # As of the signing, so that a protocol does not expire with its signers' certificates.
    context = ValidationContext(trust_roots=roots, moment=signed_at)
    status = validate_pdf_signature(signature, context, key_usage_settings=MAY_SIGN)
    name, stamp = _name(certificate), status.timestamp_validity
    if not (status.intact and status.valid and signed_at):
        raise UnsoundError(ALTERED)
    if stamp and not (stamp.intact and stamp.valid):
        raise UnsoundError(f"The time stamp on the signature of {name} is broken.")
    if status.modification_level > ModificationLevel.FORM_FILLING or not status.docmdp_ok:
        raise UnsoundError(EXTENDED)
    if not (
        status.trusted and certificate.not_valid_before <= signed_at <= certificate.not_valid_after
    ):
        raise UnsoundError(f"The certificate of {name} is not from a trusted authority.")
    time_stamp = (
        TimeStamp(_name(stamp.signing_cert), stamp.timestamp, stamp.trusted) if stamp else None
    )
    return Signer(signature.field_name, name, signed_at, time_stamp)


def _name(certificate: x509.Certificate) -> str:
    return str(certificate.subject.native.get("common_name") or certificate.subject.human_friendly)


def _require_nothing_outside(
    last: EmbeddedPdfSignature, content: bytes, authorities: Sequence[x509.Certificate]
) -> None:
    """The last signature covers every byte but its own, and those must be as they were written."""
    start, gap_start, gap_end, length = last.byte_range
    if start != 0 or gap_end + length != len(content):
        raise UnsoundError(EXTENDED)
    written = content[gap_start:gap_end].rstrip(b">").rstrip(b"0")
    if written != b"<" + _container(last, authorities).hex().upper().encode().rstrip(b"0"):
        raise UnsoundError(ALTERED)


def _container(signature: EmbeddedPdfSignature, authorities: Sequence[x509.Certificate]) -> bytes:
    """Build again the wrapping of a signature, which no signature protects, from what one does."""
    info, certificate = signature.signer_info, signature.signer_cert
    digest = {"algorithm": signature.md_algorithm}
    chain = signature.other_embedded_certs
    if any(one.self_issued and one.subject == certificate.issuer for one in authorities):
        trusted = {authority.sha256 for authority in authorities}
        chain = [other for other in chain if other.sha256 in trusted]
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


def _attachment(reader: PdfFileReader, name: str) -> bytes:
    for reference in reader.root.get("/AF", []):
        if (file := reference.get_object())["/UF"] == name:
            return bytes(file["/EF"]["/F"].data)
    raise UnsoundError("The document carries no protocol data: Ressora did not make it.")
