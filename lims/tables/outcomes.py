"""Yes and no in a table, and what they mean under a heading such as `Not broken`."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from lims.tables.headings import words
from lims.tables.vocabulary import NEGATIONS, YES_NO

OPPOSITE = {"true": "false", "false": "true"}


def key(text: str) -> str:
    """Without case, spaces and punctuation, so that `RunOut` is `run-out`. A sign stays itself."""
    return "".join(words(text)) if any(map(str.isalpha, text)) else text


def plain(text: str) -> str | None:
    """`true` or `false` for a mere yes or no, whose meaning comes from its heading."""
    return _spellings(tuple(YES_NO.items()), ("true", "false")).get(key(text))


def spelled_out(text: str, choices: Mapping[str, Sequence[str]]) -> str | None:
    """`true` or `false` for words that say it by themselves, such as `broken` or `not broken`."""
    known = _spellings(tuple((value, tuple(names)) for value, names in choices.items()))
    own = key(text)
    negated = (known.get(own.removeprefix(key(word))) for word in NEGATIONS)
    return known.get(own) or OPPOSITE.get(next(filter(None, negated), ""))


@lru_cache(maxsize=64)
def _spellings(
    choices: tuple[tuple[str, tuple[str, ...]], ...], values: tuple[str, ...] = ()
) -> dict[str, str]:
    named = {key(name): value for value, names in choices for name in names}
    return named | {value: value for value in values}
