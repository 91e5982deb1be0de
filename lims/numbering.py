"""A laboratory's own pattern for the numbers of its protocols, such as `ИЛ-{nnn}/{yy}`."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

DEFAULT_PATTERN = "{year}-{nnnn}"
# A number has 30 characters, and its amendments add a suffix such as "-A12".
MAX_LENGTH = 26
MAX_SEQUENCE = 999_999

_SEQUENCE = re.compile(r"\{(n{1,6})\}")


def fill(pattern: str, year: int, sequence: int) -> str:
    dated = pattern.replace("{year}", str(year)).replace("{yy}", f"{year % 100:02}")
    return _SEQUENCE.sub(lambda found: f"{sequence:0{len(found[1])}}", dated)


def restarts_yearly(pattern: str) -> bool:
    return "{year}" in pattern or "{yy}" in pattern


def validate_pattern(pattern: str) -> None:
    if len(_SEQUENCE.findall(pattern)) != 1:
        raise ValidationError(_("The pattern needs the running number once: {n}, {nn} or longer."))
    longest = fill(pattern, 2000, MAX_SEQUENCE)
    # The number also names a file, and is a cell of a spreadsheet.
    if not re.fullmatch(r"[\w№][\w№ ./-]*", longest):
        raise ValidationError(
            _("Start with a letter or a digit. Of other signs, use only these: № - / . _")
        )
    if len(longest) > MAX_LENGTH:
        raise ValidationError(_("This pattern makes numbers that are too long."))
