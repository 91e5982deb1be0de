"""Answers about one machine's files of one layout, kept so that a laboratory answers once."""

from collections.abc import Iterable, Mapping
from hashlib import sha256

from lims.imports.controls import PREFIX
from lims.models import RememberedChoices
from lims.tables.findings import FileColumn

# What holds for every file of a layout. An answer about a row or a worksheet does not.
REMEMBERED = (
    *("load.", "deflection.", "specimen_column"),
    *("columns.", "units.", "inverted.", "count_column", "decimal_mark"),
)


def layout_of(press: str, columns: Iterable[FileColumn], *more: object) -> str:
    """A short name for these headings. Files without any are alike only if one press made them."""
    headings = [(column.number, column.heading) for column in columns]
    if not (press or any(heading for _number, heading in headings)):
        return ""
    return sha256(repr((headings, more)).encode()).hexdigest()[:24]


def _key(press: str, layout: str) -> str:
    return f"press:{press}:{layout}" if layout else f"press:{press}"


def recall(press: str, layout: str = "") -> dict[str, str]:
    """The answers, as they would be posted."""
    known = RememberedChoices.objects.filter(key=_key(press, layout)).first()
    return dict(known.answers) if known else {}


def remember(press: str, answers: Mapping[str, str], layout: str = "") -> None:
    given = {PREFIX + name: text for name, text in answers.items() if name.startswith(REMEMBERED)}
    if (press or layout) and given != recall(press, layout):
        key = _key(press, layout)
        RememberedChoices.objects.update_or_create(key=key, defaults={"answers": given})
