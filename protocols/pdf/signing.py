"""PAdES signatures, each appended to the bytes that were there before it."""

from collections.abc import Mapping
from io import BytesIO
from typing import NamedTuple

from asn1crypto import keys, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import (
    AxisAlignment,
    BoxConstraints,
    InnerScaling,
    Margins,
    SimpleBoxLayoutRule,
)
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from protocols.pdf.certificates import Identity
from protocols.pdf.reading import load_certificates

FILL_THE_BOX = SimpleBoxLayoutRule(
    AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID, Margins(), InnerScaling.STRETCH_TO_FIT
)


class Place(NamedTuple):
    page: int
    box: tuple[int, int, int, int]


class _Stamp(PdfContent):
    """The first page of another PDF. pyHanko's own class reads only from a file on disk."""

    def __init__(self, pdf: bytes) -> None:
        super().__init__()
        self.reader = PdfFileReader(BytesIO(pdf))

    def render(self) -> bytes:
        page = self._ensure_writer.import_page_as_xobject(self.reader)
        self.resources.xobject["/Stamp"] = page
        _, _, width, height = page.get_object()["/BBox"]
        self.box = BoxConstraints(width=width, height=height)
        return b"/Stamp Do"


def add_signature_fields(pdf: bytes, places: Mapping[str, Place]) -> bytes:
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    for name, place in places.items():
        fields.append_signature_field(writer, fields.SigFieldSpec(name, place.page, place.box))
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def signer_of(identity: Identity, authority_pem: str) -> signers.SimpleSigner:
    key = identity.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return signers.SimpleSigner(
        signing_cert=x509.Certificate.load(identity.certificate.public_bytes(Encoding.DER)),
        signing_key=keys.PrivateKeyInfo.load(key),
        cert_registry=SimpleCertificateStore.from_certs(load_certificates(authority_pem.encode())),
    )


def append_signature(
    pdf: bytes, field: str, identity: Identity, authority_pem: str, *, stamp: bytes, reason: str
) -> bytes:
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    metadata = signers.PdfSignatureMetadata(
        field_name=field,
        reason=reason,
        subfilter=fields.SigSeedSubFilter.PADES,
        # The first signature tells readers that only further signatures may follow it.
        certify=not writer.prev.embedded_signatures,
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
    )
    style = StaticStampStyle(
        border_width=0, background=_Stamp(stamp), background_layout=FILL_THE_BOX
    )
    signer = signer_of(identity, authority_pem)
    signed = signers.PdfSigner(metadata, signer, stamp_style=style).sign_pdf(
        writer, existing_fields_only=True
    )
    return bytes(signed.getvalue())
