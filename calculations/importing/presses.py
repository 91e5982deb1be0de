"""Answers about the columns and units of one press's exports, kept for its next file."""

from collections.abc import Mapping

from lims.imports.controls import PREFIX
from lims.models import RememberedChoices

REMEMBERED = ("load.", "deflection.", "decimal_mark")


def recall(press: str) -> dict[str, str]:
    """As they would be posted."""
    known = RememberedChoices.objects.filter(key=f"press:{press}").first() if press else None
    return dict(known.answers) if known else {}


def remember(press: str, answers: Mapping[str, str]) -> None:
    given = {PREFIX + name: text for name, text in answers.items() if name.startswith(REMEMBERED)}
    if press and given != recall(press):
        RememberedChoices.objects.update_or_create(
            key=f"press:{press}", defaults={"answers": given}
        )
