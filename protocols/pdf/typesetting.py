"""HTML as PDF/A-3, with embedded data and an empty field for each signature."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from threading import Lock
from typing import TYPE_CHECKING

from protocols.pdf.signing import Place, add_signature_fields

if TYPE_CHECKING:
    from weasyprint import Document

POINTS_PER_PIXEL = 0.75
OPTIONS = {"pdf_variant": "pdf/a-3b", "optimize_images": True, "dpi": 200}
# Without this, WeasyPrint asks the reader to interpolate pictures, which PDF/A forbids.
NO_INTERPOLATION = "html { image-rendering: crisp-edges }"

# Pango and Fontconfig are not safe to share between threads.
_typesetting = Lock()


class MissingGlyphsError(Exception):
    """No installed font has these characters, which would be printed as boxes."""

    def __init__(self, characters: str) -> None:
        super().__init__(characters)
        self.characters = characters


@contextmanager
def _refusing_boxes() -> Iterator[None]:
    """Raise `MissingGlyphsError` for characters with no font, which WeasyPrint only logs."""
    missing: dict[str, None] = {}

    def note(record: logging.LogRecord) -> bool:
        is_box = str(record.msg).startswith(".notdef glyph")
        if is_box and isinstance(record.args, tuple):
            missing[str(record.args[0])] = None
        return not is_box

    logger = logging.getLogger("weasyprint")
    logger.addFilter(note)
    try:
        yield
    finally:
        logger.removeFilter(note)
    if missing:
        raise MissingGlyphsError("".join(missing))


def typeset(html: str, embedded: Mapping[str, bytes], signers: Sequence[str]) -> bytes:
    # WeasyPrint is slow to load, and most processes never need it.
    from weasyprint import CSS, HTML, Attachment
    from weasyprint.urls import URLFetcher

    attachments = [
        Attachment(string=content, name=name, description="Inputs and results", relationship="Data")
        for name, content in embedded.items()
    ]
    # Every picture is inline, so the renderer need reach neither the network nor the disk.
    fetcher = URLFetcher(allowed_protocols={"data"})
    with _typesetting, _refusing_boxes():
        styles = [CSS(string=NO_INTERPOLATION)]
        document = HTML(string=html, url_fetcher=fetcher).render(stylesheets=styles, **OPTIONS)
        pdf: bytes = document.write_pdf(attachments=attachments, **OPTIONS)
    places = {role: _place(document, role) for role in signers}
    return add_signature_fields(pdf, places) if places else pdf


def _place(document: "Document", role: str) -> Place:
    """Find the box that the template drew for a signature. A PDF measures from the bottom up."""
    for number, page in enumerate(document.pages):
        if box := page.anchors.get(f"signature-{role}"):
            left, top, right, bottom = box
            corners = (left, page.height - bottom, right, page.height - top)
            x1, y1, x2, y2 = (round(pixels * POINTS_PER_PIXEL) for pixels in corners)
            return Place(number, (x1, y1, x2, y2))
    raise LookupError(f"The template has no place for the signature of the {role}.")
