"""The columns that a caller wants, and which of a file's headings is each one's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import IntEnum, StrEnum
from functools import cached_property

from django.conf import settings
from django.utils import translation

from lims.localisation import local_value
from lims.tables import headings
from lims.tables.headings import has_stem, mentions, words
from lims.tables.units import Unit, unit_named

# With one of these, a heading that mentions a quantity is about another one.
_QUALIFIERS = (
    "free nominal initial change loss static amplitude step limit tolerance своб номинал начальн "
    "изменен потер статич амплитуд ступен допуск 自由 名义 初始 变化 静 幅 级 公差"
)


class Kind(StrEnum):
    NUMBER = "number"
    WHOLE = "whole"
    TEXT = "text"
    DATE = "date"
    YES_NO = "yes_no"
    CHOICE = "choice"


class Fit(IntEnum):
    NONE = 0
    MENTION = 1
    MENTION_WITH_UNIT = 2
    OTHER_SYMBOL = 3
    SYMBOL = 4
    SYNONYM = 5
    NAME = 6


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
        is_mentioned = any(mentions(name, phrase) for phrase, _fit in self._names.values())
        if not is_mentioned or has_stem(name, _QUALIFIERS):
            return Fit.NONE
        if unit:
            return Fit.MENTION_WITH_UNIT
        # `Height under load, mm` mentions a load, and is none.
        other_name, other_unit = headings.split(heading)
        is_other = other_unit and len(other_unit.name) > 1 and _key(other_name) not in self._names
        return Fit.NONE if is_other else Fit.MENTION

    def explains(self, heading: str) -> bool:
        """Nothing in a heading without a unit looks like a unit that is not known."""
        afterword = words(headings.afterword(heading))
        known = {word for name, _fit in self._names.values() for word in words(name)}
        is_symbol = "".join(afterword) in self._symbols
        return is_symbol or all(word in known or word in self._symbols for word in afterword)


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
        if cell and not cell[0].isdigit()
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
            matches[name] = Match(level, positions, is_shared or len(positions) > 1)
    return matches
