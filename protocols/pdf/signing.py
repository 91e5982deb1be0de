"""PAdES signatures, each appended to the bytes that were there before it."""

from collections.abc import Mapping
from io import BytesIO
from typing import NamedTuple

from aiohttp import ClientSession
from asn1crypto import keys, tsp, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import (
    AxisAlignment,
    BoxConstraints,
    InnerScaling,
    Margins,
    SimpleBoxLayoutRule,
)
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from protocols.pdf.certificates import Identity
from protocols.pdf.reading import load_certificates, read_signers

TIME_STAMP_TIMEOUT_S = 10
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


class _TimeStamper(HTTPTimeStamper):
    """Honours HTTP_PROXY and NO_PROXY, and reports every failure as `TimestampRequestError`."""

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        try:
            async with ClientSession(trust_env=True) as session:
                client = HTTPTimeStamper(self.url, timeout=self.timeout, session=session)
                reply = await client.async_request_tsa_response(req)
            # Parsing is lazy: an answer that is no time stamp fails here.
            reply.copy().native  # noqa: B018
        except (OSError, ValueError, TypeError) as error:
            raise TimestampRequestError(str(error)) from error
        return reply


def add_signature_fields(pdf: bytes, places: Mapping[str, Place]) -> bytes:
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    for name, place in places.items():
        fields.append_signature_field(writer, fields.SigFieldSpec(name, place.page, place.box))
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def signer_of(identity: Identity, chain_pem: str) -> signers.SimpleSigner:
    key = identity.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    own = x509.Certificate.load(identity.certificate.public_bytes(Encoding.DER))
    above = [one for one in load_certificates(chain_pem.encode()) if one.sha256 != own.sha256]
    return signers.SimpleSigner(
        own, keys.PrivateKeyInfo.load(key), SimpleCertificateStore.from_certs(above)
    )


def append_signature(
    pdf: bytes,
    field: str,
    identity: Identity,
    chain_pem: str,
    *,
    stamp: bytes,
    reason: str,
    time_stamp_url: str = "",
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
    signer = signer_of(identity, chain_pem)
    clock = _TimeStamper(time_stamp_url, timeout=TIME_STAMP_TIMEOUT_S) if time_stamp_url else None
    signed = signers.PdfSigner(metadata, signer, timestamper=clock, stamp_style=style).sign_pdf(
        writer, existing_fields_only=True
    )
    return bytes(signed.getvalue())


def can_sign(identity: Identity, chain_pem: str) -> bool:
    """Sign a blank page and check the signature, as will be done with protocols."""
    writer, blank, box = PdfFileWriter(), BytesIO(), (0, 0, 10, 10)
    writer.insert_page(PageObject(writer.add_object(StreamObject(stream_data=b"")), box))
    writer.write(blank)
    pdf = add_signature_fields(blank.getvalue(), {"trial": Place(0, box)})
    try:
        pdf = append_signature(pdf, "trial", identity, chain_pem, stamp=blank.getvalue(), reason="")
        read_signers(pdf, load_certificates(identity.certificate_pem.encode()))
    except Exception:
        # An unusual certificate can fail anywhere in the libraries, with any kind of error.
        return False
    return True
