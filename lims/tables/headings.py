"""What a heading says: the name of its column, and its unit."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple
from unicodedata import combining, normalize

from lims.spelling import fold
from lims.tables.units import COUNT, FORCE, LENGTH, Unit, unit_spelled
from lims.tables.vocabulary import NEUTRAL

MAX_LENGTH = 120

_HAN = "\u3040-\u30ff\u4e00-\u9fff"
_WORD = re.compile(rf"[{_HAN}]|\d+|[^\W\d_{_HAN}]+")
_BRACKETED = re.compile(r"[(\[{（【]([^()\[\]{}（）【】]*)[)\]}）】]")
# A unit may begin after punctuation, at a sign of multiplication, or where Chinese ends.
_BOUNDARY = re.compile(rf"[\s,，:：=/_(\[（]+|(?=[×·*])|(?<=[{_HAN}])(?=[^{_HAN}])")
_SET_OFF = re.compile(r"[,，/(\[{（【](.*)| ([^\W\d]{2,3}|tons|\S*10\S*|(?:in|в) \S+)$")
_ENDS_IN_NUMBER = re.compile(r"[ ,(\[x×][\d.,]+$")
_AMOUNT = re.compile(r"\d+ ?[A-Za-zА-я]{1,3}$")
_PREPOSITION = re.compile(r" (?:in|в)$")

_FACTOR = re.compile(
    r"""(?:[x×*·/]\ ?)?(?<![\d.])(?:10(?:\^|\*\*)\(?[-−+]?\d\)?|10⁻?[¹²³⁴-⁹]|1e[-+]?\d)
        |(?:\bx|[×*·])\ ?\d[\d.,]*|[x/]\ ?10{1,6}\b|\b10[-−]\d\b
        |(?<!\d\ )\b(?:thousands?|millions?|mln|mio|тыс\w*|млн|миллион\w*)\b\.?
        |[十百千]?万|亿|千(?![牛克米帕])""",
    re.VERBOSE | re.IGNORECASE,
)
# Such as `P`, `σa` or `F1`, but not a difference (`Δσ`), a direction (`Fx`) or a free size (`L0`).
_SYMBOL = re.compile(rf"([^\W\dδxy{_HAN}][afiz]?)?[1-9]?")


class Heading(NamedTuple):
    name: str
    unit: Unit | None = None


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Without case, accents and punctuation. Each Chinese character is a word."""
    letters = (c for c in normalize("NFKD", text[:MAX_LENGTH]) if not combining(c))
    return tuple(_WORD.findall(fold("".join(letters).casefold())))


def mentions(text: str, phrase: str) -> bool:
    return f" {' '.join(words(phrase))} " in f" {' '.join(words(text))} "


def has_stem(text: str, stems: str) -> bool:
    """Stems are sought inside words too, since German and Chinese join theirs."""
    joined = "".join(words(text))
    return any("".join(words(stem)) in joined for stem in stems.split())


@lru_cache(maxsize=256)
def _pattern(phrases: tuple[str, ...]) -> re.Pattern[str]:
    spelled = (" ".join(words(one)) + r"\w*" * one.endswith("*") for one in phrases if words(one))
    return re.compile(rf"(?<!\S)(?:{'|'.join(sorted(spelled, key=len, reverse=True))})(?!\S)")


def has_word(text: str, phrases: Iterable[str]) -> bool:
    """One of the phrases stands in the text. One that ends in * may have any ending."""
    return bool(text and _pattern(tuple(phrases)).search(" ".join(words(text))))


def is_understood(name: str, phrases: Iterable[str]) -> bool:
    """Nothing is left of the name but a symbol, once the phrases and neutral words are taken out.

    A word that is not known may change the meaning, as `range` does after `Stress`.
    """
    rest = _pattern((*phrases, *NEUTRAL)).sub("", " ".join(words(name)))
    return bool(_SYMBOL.fullmatch(rest.replace(" ", "")))


def has_factor(text: str) -> bool:
    """It has a multiplier, such as `×10³` or `million`."""
    return bool(_FACTOR.search(text))


@lru_cache(maxsize=4096)
def split(text: str, dimension: str | None = None) -> Heading:
    """Part `Load F, kN`, `载荷（kN）` or `load_kn` into a name and a unit of that dimension."""
    text = text[:MAX_LENGTH]
    for name, spelling in _cuts(text):
        # In `F·10³, N` the multiplier may belong to the number or to the unit.
        if (unit := unit_spelled(spelling, dimension)) and not has_factor(name):
            return Heading(_PREPOSITION.sub("", name.strip(" ,:")), unit)
    if dimension == COUNT:
        if (unit := unit_spelled(text, COUNT)) and unit.size > 1:
            return Heading("cycles", unit)
        factors = _FACTOR.findall(text)
        if len(factors) == 1 and (unit := unit_spelled(factors[0], COUNT)):
            return Heading(split(_FACTOR.sub(" ", text), COUNT).name.strip(" ,"), unit)
    return Heading(text)


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    for boundary in _BOUNDARY.finditer(text):
        name, rest = text[: boundary.start()], text[boundary.end() :].rstrip("*:）")
        mark = boundary[0].strip()
        # `Press 1000 kN` gives a size, and `Load, 0.1 kN` a step: neither is in kilonewtons.
        is_amount = not mark and (_ENDS_IN_NUMBER.search(name) or _AMOUNT.match(rest))
        is_fraction = mark == "/" and _ENDS_IN_NUMBER.search(name) and rest[:1].isdigit()
        if name and not (is_amount or is_fraction) and not (mark == "/" and _is_numerator(name)):
            yield name, rest
    for bracket in _BRACKETED.finditer(text):
        yield f"{text[: bracket.start()]} {text[bracket.end() :]}", bracket[1]
    # Under a header of two rows, the unit stands in the middle: `Height, mm, loading`.
    parts = text.split(", ")
    for at in range(1, len(parts) - 1):
        yield ", ".join(parts[:at] + parts[at + 1 :]), parts[at]


def _is_numerator(name: str) -> bool:
    """`F/kN` is in kilonewtons, but `Speed, mm/s` is not in seconds."""
    *before, last = _BOUNDARY.split(name)
    is_unit = any(unit_spelled(last, dimension) for dimension in (FORCE, LENGTH))
    return is_unit and (len(last) > 1 or (bool(before) and last in "NН"))


def afterword(text: str) -> str:
    """What stands where a unit would: in brackets, after a comma, or short and last."""
    match = _SET_OFF.search(text[:MAX_LENGTH])
    return (match[1] or match[2] or "") if match else ""
