"""A snapshot as PDF/A-3, and a signature's stamp."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial

import segno
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lims.models import Role, StoredFile
from lims.services.files import read_intact
from protocols import layout
from protocols.pdf import pictures, typesetting
from protocols.snapshot import ATTACHMENT_NAME, Snapshot

CHARACTERS_NAMED = 8
# How many failures, and how many deviations, stand beside the conclusion on the first page.
MOST_FINDINGS = 6


@contextmanager
def in_its_language(snapshot: Snapshot) -> Iterator[None]:
    with translation.override(snapshot.language), timezone.override(snapshot.laboratory.time_zone):
        yield


def render_protocol(snapshot: Snapshot) -> bytes:
    """Render with an empty field for each signature. Without a number, it is marked as a draft."""
    return compose(snapshot)()


def compose(snapshot: Snapshot) -> Callable[[], bytes]:
    """Fill in the template, and return a function that makes the PDF, in any process."""
    name = snapshot.get_document().template
    # A built-in standard's folder, or a package's `templates/<standard>/`.
    own = [f"{snapshot.standard}/templates/{name}.html", f"{snapshot.standard}/{name}.html"]
    template = [*(own if name else ()), f"protocols/pdf/{name or 'default'}.html"]
    url = snapshot.verification_url
    with in_its_language(snapshot):
        context = layout.arrange(snapshot, _printable) | {
            "qr_code": segno.make(url).svg_data_uri(border=0, omitsize=True) if url else "",
            # The words before, between and after the numbers, which the stylesheet fills in.
            "page_words": re.split("[12]", _("Page 1 of 2")),
            "most_findings": MOST_FINDINGS,
            "signers": [Role(role) for role in snapshot.signers],
        }
        html = render_to_string(template, context)
    embedded = {ATTACHMENT_NAME: snapshot.model_dump_json().encode()}
    return partial(typesetting.typeset, html, embedded, snapshot.signers if snapshot.number else [])


def _printable(picture: StoredFile) -> str:
    return pictures.printable_uri(read_intact(picture))


def render_stamp(
    snapshot: Snapshot,
    *,
    name: str,
    role: Role,
    at: datetime,
    key_id: str,
    deputy_for: str = "",
    job_title: str = "",
) -> bytes:
    context = {"snapshot": snapshot, "name": name, "role": role, "at": at, "key_id": key_id}
    context |= {"deputy_for": deputy_for, "job_title": job_title}
    context["accepts_deviations"] = bool(snapshot.contents.deviations) and snapshot.is_approval(
        role
    )
    with in_its_language(snapshot):
        html = render_to_string("protocols/pdf/stamp.html", context)
    return typesetting.typeset(html, {}, [])


def explain(error: typesetting.MissingGlyphsError) -> str:
    characters = error.characters[:CHARACTERS_NAMED]
    is_chinese = any(unicodedata.east_asian_width(one) in "WF" for one in characters)
    message = _(
        "The server has no font for these characters: %(characters)s. "
        "Install %(font)s and restart Ressora, or change the text."
    )
    return message % {
        "characters": ", ".join(f"{one} (U+{ord(one):04X})" for one in characters),
        "font": "Noto Sans CJK (fonts-noto-cjk)" if is_chinese else "Noto (fonts-noto-core)",
    }
