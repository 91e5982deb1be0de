"""A snapshot as PDF/A-3, and a signature's stamp."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from threading import Lock

import segno
from django.template.loader import render_to_string
from django.utils import timezone, translation
from weasyprint import HTML, Attachment, Document
from weasyprint.urls import URLFetcher

from lims.models import Role, StoredFile
from protocols import layout
from protocols.pdf.signing import Place, add_signature_fields
from protocols.snapshot import ATTACHMENT_NAME, Snapshot

POINTS_PER_PIXEL = 0.75
OPTIONS = {"pdf_variant": "pdf/a-3b", "optimize_images": True, "dpi": 200}

# Pango and Fontconfig are not safe to share between threads.
_typesetting = Lock()


@contextmanager
def in_its_language(snapshot: Snapshot) -> Iterator[None]:
    with translation.override(snapshot.language), timezone.override(snapshot.laboratory.time_zone):
        yield


def render_protocol(snapshot: Snapshot) -> bytes:
    """Render with an empty field for each signature. Without a number, it is marked as a draft."""
    template = f"protocols/{snapshot.standard}/{snapshot.plan.document}.html"
    url = snapshot.verification_url
    with in_its_language(snapshot):
        context = layout.arrange(snapshot, StoredFile.data_uri) | {
            "qr_code": segno.make(url).svg_data_uri(border=0, omitsize=True) if url else "",
            "signers": [Role(role) for role in snapshot.signers],
        }
        html = render_to_string(template, context)
    data = Attachment(
        string=snapshot.model_dump_json().encode(),
        name=ATTACHMENT_NAME,
        description="Inputs and results",
        relationship="Data",
    )
    with _typesetting:
        document = _lay_out(html)
        pdf: bytes = document.write_pdf(attachments=[data], **OPTIONS)
    if not snapshot.number:
        return pdf
    return add_signature_fields(pdf, {role: _place(document, role) for role in snapshot.signers})


def render_stamp(snapshot: Snapshot, *, name: str, role: Role, at: datetime, key_id: str) -> bytes:
    context = {"snapshot": snapshot, "name": name, "role": role, "at": at, "key_id": key_id}
    context["accepts_deviations"] = bool(snapshot.contents.deviations) and role != Role.TECHNICIAN
    with in_its_language(snapshot):
        html = render_to_string("protocols/pdf/stamp.html", context)
    with _typesetting:
        pdf: bytes = _lay_out(html).write_pdf(**OPTIONS)
    return pdf


def _lay_out(html: str) -> Document:
    # Every picture is inline, so the renderer need reach neither the network nor the disk.
    return HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"})).render(**OPTIONS)


def _place(document: Document, role: str) -> Place:
    """Find the box that the template drew for a signature. A PDF measures from the bottom up."""
    for number, page in enumerate(document.pages):
        if box := page.anchors.get(f"signature-{role}"):
            left, top, right, bottom = box
            corners = (left, page.height - bottom, right, page.height - top)
            x1, y1, x2, y2 = (round(pixels * POINTS_PER_PIXEL) for pixels in corners)
            return Place(number, (x1, y1, x2, y2))
    raise LookupError(f"The template has no place for the signature of the {role}.")
