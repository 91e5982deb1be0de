"""QR labels as a PDF."""

from collections.abc import Iterable
from dataclasses import dataclass

import segno
from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from overview.scanning import Labelled, path_of
from protocols.pdf.typesetting import MissingGlyphsError, typeset
from protocols.rendering import explain
from specimens.models import Specimen

LABELS_ON_A_SHEET = 24


class Paper(TextChoices):
    SHEET = "sheet", _("A4 sheet of 24 labels, 70 × 37 mm")
    ROLL = "roll", _("Label printer, 58 × 40 mm")


@dataclass(frozen=True)
class Label:
    address: str
    number: str
    details: tuple[str, ...]

    @property
    def code(self) -> str:
        # Level Q is still read with a quarter of it under oil.
        return segno.make_qr(self.address, error="q").svg_data_uri(border=0, omitsize=True)


def label_of(thing: Labelled, site_url: str) -> Label:
    address = site_url + path_of(thing)
    if isinstance(thing, Specimen):
        origin = f"{_('Batch')} {thing.batch}", f"{_('Heat')} {thing.heat}"
        return Label(address, thing.serial, (thing.product.designation, *origin))
    return Label(address, thing.inventory_number or thing.serial_number, (thing.name, thing.model))


def render(labels: Iterable[Label], *, title: str, paper: Paper, first_place: int = 1) -> bytes:
    """Render the labels. `first_place` skips the used labels of a partly used sheet."""
    on_a_page, used = (LABELS_ON_A_SHEET, first_place - 1) if paper == Paper.SHEET else (1, 0)
    places = [*[None] * used, *labels]
    pages = [places[at : at + on_a_page] for at in range(0, len(places), on_a_page)]
    html = render_to_string(
        "overview/pdf/labels.html", {"title": title, "paper": paper, "pages": pages}
    )
    try:
        return typeset(html, {}, [])
    except MissingGlyphsError as error:
        raise ValidationError(explain(error)) from error
