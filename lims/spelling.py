"""Comparing text regardless of letter case, and of Cyrillic letters that look like Latin ones."""

from string import ascii_lowercase

_TWINS = dict(zip("авеёікмнорстух", "abeeikmhopctyx", strict=True))
FOLDS = {
    letter: _TWINS.get(lower, lower)
    for lower in ascii_lowercase + "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіў"
    for letter in (lower, lower.upper())
}
_TABLE = str.maketrans(FOLDS)


def fold(text: str) -> str:
    return text.translate(_TABLE)
