"""The columns that a caller wants, and which of a file's headings is each one's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from enum import IntEnum, StrEnum
from functools import cached_property

from django.conf import settings
from django.utils import translation

from lims.localisation import local_value
from lims.tables import headings, outcomes
from lims.tables.headings import has_stem, mentions, words
from lims.tables.units import COUNT, Unit, unit_named
from lims.tables.vocabulary import (
    COUNTS,
    MEASURED_STEMS,
    NEUTRAL,
    NOT_MEASURED_STEMS,
    QUALIFIER_STEMS,
)

MAX_UNIT_LENGTH = 4


class Kind(StrEnum):
    NUMBER = "number"
    WHOLE = "whole"
    TEXT = "text"
    DATE = "date"
    YES_NO = "yes_no"
    CHOICE = "choice"


class Fit(IntEnum):
    NONE = 0
    # It names the quantity among words that are not known, so it is asked about.
    IN_PART = 1
    MENTION = 2
    MENTION_WITH_UNIT = 3
    OTHER_SYMBOL = 4
    SYMBOL = 5
    SYNONYM = 6
    NAME = 7


@dataclass(frozen=True)
class Wanted:
    name: str
    # In the user's language.
    label: str
    # Its name in any language.
    words: Sequence[str] = ()
    kind: Kind = Kind.TEXT
    symbol: str = ""
    unit: str = ""
    required: bool = True
    # The words for each value of a choice, or further ones for "true" and "false".
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # What else people head it with. Those of one letter count as symbols.
    synonyms: Sequence[str] = ()
    # For a life in cycles: the yes-or-no column of failures, which `>2000000` answers with no.
    ended_by: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.WHOLE)

    def shown(self, value: str) -> str:
        """A value that was read, in the user's language."""
        if not value or self.kind == Kind.TEXT:
            return value
        if self.is_numeric:
            return local_value(Decimal(value))
        if self.kind == Kind.CHOICE:
            return translation.gettext(self.choices[value][0])
        return local_value(date.fromisoformat(value) if self.kind == Kind.DATE else value == "true")

    @cached_property
    def own_unit(self) -> Unit | None:
        return unit_named(self.unit) if self.unit else None

    @cached_property
    def _symbols(self) -> set[str]:
        letters = (word for word in self.synonyms if len(word) == 1 and word < "\u3000")
        return {_key(symbol) for symbol in (self.symbol, *letters) if symbol}

    @cached_property
    def _names(self) -> dict[str, tuple[str, Fit]]:
        names = {_key(name): (name, Fit.SYNONYM) for name in self.synonyms}
        names |= {_key(name): (name, Fit.NAME) for name in (self.name, self.label, *self.words)}
        return {key: name for key, name in names.items() if key and key not in self._symbols}

    def split(self, heading: str) -> headings.Heading:
        if self.own_unit is None:
            return headings.Heading(heading)
        return headings.split(heading, self.own_unit.dimension)

    def fit(self, heading: str) -> Fit:
        name, unit = self.split(heading)
        key = _key(name)
        bare = {key, *(key.removesuffix(symbol) for symbol in self._symbols)}
        bare |= {key.removeprefix(symbol) for symbol in self._symbols} | {_key(heading)}
        if fits := [self._names[one][1] for one in bare if one in self._names]:
            return max(fits)
        if key in self._symbols:
            return Fit.SYMBOL if name == self.symbol.replace("_", "") else Fit.OTHER_SYMBOL
        if self.kind == Kind.YES_NO and outcomes.spelled_out(heading, self.choices):
            return Fit.SYNONYM
        if not any(mentions(name, phrase) for phrase, _fit in self._names.values()):
            return Fit.NONE
        # `Height under load, mm` mentions a load, and is none.
        other_name, other_unit = headings.split(heading)
        is_other = other_unit and len(other_unit.name) > 1 and _key(other_name) not in self._names
        if is_other and not unit:
            return Fit.NONE
        if self._understands(name, has_unit=bool(unit)):
            return Fit.MENTION_WITH_UNIT if unit else Fit.MENTION
        if has_stem(name, QUALIFIER_STEMS) or (
            self.kind == Kind.TEXT and headings.has_word(name, COUNTS)
        ):
            return Fit.NONE
        # A wrong text is plain to see in the preview, and a wrong number is not.
        return Fit.MENTION if self.kind in (Kind.TEXT, Kind.DATE) else Fit.IN_PART

    @cached_property
    def _own_words(self) -> tuple[str, ...]:
        """The words of its names. The longer ones may have another ending."""
        found = {word for name, _fit in self._names.values() for word in words(name)}
        return tuple(f"{word[:-1]}*" if len(word) > 5 else word for word in sorted(found))

    def _understands(self, name: str, *, has_unit: bool) -> bool:
        # A total load is a load, but a total amplitude is twice the amplitude.
        if "amplitude" in self.name and headings.has_word(name, ("total", "overall")):
            return False
        afterword = headings.afterword(name) if self.unit and not has_unit else ""
        # What looks like a unit that is not known is left to the question about the unit.
        if self.is_numeric and not (self.unit or headings.has_factor(name)):
            name = headings.split(name).name
        is_short = len(afterword.strip(")]")) <= MAX_UNIT_LENGTH or any(map(str.isdigit, afterword))
        if afterword and is_short and not has_stem(afterword, NOT_MEASURED_STEMS):
            name = name.removesuffix(afterword)
        return headings.is_understood(name, (*self._own_words, *self._symbols))

    def is_rivalled(self, heading: str, other: str) -> bool:
        """Beside `Actual, mm`, a plain `Height, mm` may be the drawing's."""
        if has_stem(heading, MEASURED_STEMS) or not has_stem(other, MEASURED_STEMS):
            return False
        name, unit = self.split(other)
        is_like = bool(unit or not headings.split(other).unit)
        return self.is_numeric and is_like and self._understands(name, has_unit=True)

    def explains(self, heading: str) -> bool:
        """Nothing in a heading without a unit looks like a unit that is not known."""
        is_count = self.own_unit and self.own_unit.dimension == COUNT
        is_multiple = is_count and words(heading)[-1:] in (("k",), ("m",))
        if is_multiple or "%" in heading or headings.has_factor(heading):
            return False
        afterword = words(headings.afterword(heading))
        known = {word for name, _fit in self._names.values() for word in words(name)}
        is_symbol = "".join(afterword) in self._symbols
        is_neutral = len(afterword) == 1 and headings.has_word(afterword[0], NEUTRAL)
        return is_symbol or is_neutral or set(afterword) <= known | self._symbols


def _key(text: str) -> str:
    return "".join(words(text))


def in_every_language(message: str) -> list[str]:
    """A label's translations, to be a column's `words` or a choice's."""
    found = [message]
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.append(translation.gettext(message))
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Match:
    fit: Fit
    # More than one is a tie, which only the user can break.
    positions: list[int]
    is_contested: bool = False


def match(wanted: Sequence[Wanted], cells: Sequence[str]) -> dict[str, Match]:
    """Give each heading to the column that it fits best, the surest pairs first."""
    fits = {
        (column.name, position): fit
        for position, cell in enumerate(cells, start=1)
        if cell and not (cell[0].isdigit() and not headings.has_factor(cell))
        for column in wanted
        if (fit := column.fit(cell))
    }
    matches: dict[str, Match] = {}
    for level in sorted(set(fits.values()), reverse=True):
        taken = {position for found in matches.values() for position in found.positions}
        pairs = [pair for pair, fit in fits.items() if fit == level]
        pairs = [(name, at) for name, at in pairs if name not in matches and at not in taken]
        for name in {name for name, _at in pairs}:
            positions = [at for other, at in pairs if other == name]
            is_shared = any(other != name and at in positions for other, at in pairs)
            is_contested = is_shared or len(positions) > 1 or level == Fit.IN_PART
            matches[name] = Match(level, positions, is_contested)
    taken = {position for found in matches.values() for position in found.positions}
    spare = [cell for position, cell in enumerate(cells, start=1) if position not in taken]
    for column in wanted:
        if (own := matches.get(column.name)) and any(
            column.is_rivalled(cells[own.positions[0] - 1], other) for other in spare
        ):
            matches[column.name] = replace(own, is_contested=True)
    return matches
