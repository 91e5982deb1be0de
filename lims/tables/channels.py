"""Which of a machine's channels are the load and the deflection: by unit, then by name."""

from dataclasses import dataclass
from itertools import islice
from typing import Self

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import BaseModel, ConfigDict

from lims.numbers import is_number
from lims.tables import headings
from lims.tables.blocks import SAMPLE_LINES, Block, Channel
from lims.tables.findings import Findings
from lims.tables.headings import has_stem
from lims.tables.plausibility import counts_rows
from lims.tables.units import TIME, Unit, names_like, unit_named, unit_spelled
from lims.tables.vocabulary import (
    DEFLECTION_STEMS,
    LOAD_STEMS,
    NOT_MEASURED_STEMS,
    SPECIMEN_STEMS,
    TIME_STEMS,
)


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: Unit
    stems: str

    def is_named_whole(self, name: str) -> bool:
        forms = (f"{stem}*" for stem in self.stems.split())
        return has_stem(name, self.stems) and headings.is_understood(name, (*forms, *_BESIDE_STEMS))


LOAD = Quantity("load", gettext_noop("Load"), unit_named("kN"), LOAD_STEMS)
DEFLECTION = Quantity("deflection", gettext_noop("Deflection"), unit_named("mm"), DEFLECTION_STEMS)

LEAST_POINTS_TO_JUDGE = 5

# A channel with one of these is neither the load nor the deflection, whatever its unit.
_OTHER_STEMS = (
    f"{NOT_MEASURED_STEMS} {TIME_STEMS} temperat температур 温度 height высот 高度 "
    "diamet диаметр 直径 shear side сдвиг 剪切 increment приращ 增量"
)
# Whole words and Chinese characters that are left beside a stem: `Standardkraft`, `试验力`.
_BESIDE_STEMS = ("standardkraft", "standardweg", "traversenweg", "载", "负", "重", "压", "量")


class Source(BaseModel):
    """The user's word on one quantity. A name outlasts a change in the order of the columns."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    # A channel's name, or its number.
    column: str | None = None
    # For a file that names none.
    unit: str | None = None

    @classmethod
    def parse(cls, text: str, quantity: Quantity) -> Self:
        """Read `Standardkraft:N`, `3:kN`, `Force (kN)`, a column alone or a unit alone."""
        name, unit = headings.split(text, quantity.unit.dimension)
        if not unit and (unit := unit_spelled(text, quantity.unit.dimension)):
            name = ""
        return cls(column=name or None, unit=unit.name if unit else None)


def specimens(block: Block) -> list[list[Channel]]:
    """Specimens side by side repeat the same channels, perhaps after a time that they share."""
    for shared in (0, 1):
        channels = block.channels[shared:]
        keys = [(channel.name, channel.unit and channel.unit.dimension) for channel in channels]
        size = keys.index(keys[0], 1) if keys and keys[0] in keys[1:] else 0
        if size > 1 and keys == keys[:size] * (len(keys) // size):
            starts = range(0, len(channels), size)
            return [block.channels[:shared] + channels[at : at + size] for at in starts]
    return [block.channels]


def clock(channels: list[Channel]) -> Channel | None:
    for channel in channels:
        if channel.unit.dimension == TIME if channel.unit else has_stem(channel.name, TIME_STEMS):
            return channel
    return None


def reference(channel: Channel, channels: list[Channel]) -> str:
    """How a `Source` names it."""
    is_word = channel.name and not channel.name.isdecimal()
    is_unique = is_word and [other.name for other in channels].count(channel.name) == 1
    return channel.name if is_unique else str(channel.position)


def choose(
    quantity: Quantity, source: Source, channels: list[Channel], block: Block, findings: Findings
) -> Channel | None:
    """Return the channel, with its unit if that is known. Ask about what is in doubt."""
    if block.is_misaligned:
        findings.note(_("The header does not fit the columns of numbers, so it is not used."))
    if source.column:
        found = _named(source.column, channels, block)
    else:
        found = _likeliest(quantity, channels, block)
        if len(found) == 1 and not _may_be_measured(found[0], channels, block):
            found = []
    if len(found) != 1:
        message = _("Which column holds “%(label)s”?") % {"label": _(quantity.label)}
        options = {reference(c, channels): c.heading or f"#{c.position}" for c in channels}
        findings.ask(f"{quantity.name}.column", message, options)
        return None
    channel, dimension = found[0], quantity.unit.dimension
    chosen = unit_spelled(source.unit or "", dimension)
    stated = channel.unit and unit_spelled(channel.unit_text or channel.unit.name, dimension)
    parts = {"heading": channel.heading or f"#{channel.position}", "label": _(quantity.label)}
    if not (source.column or quantity.is_named_whole(channel.name)):
        findings.note(_("“%(heading)s” is taken for “%(label)s”.") % parts)
    if stated and chosen not in (None, stated):
        # An answer remembered for a press must not outlive a change in its settings.
        message = _("In which unit is “%(heading)s”?") % parts
        findings.ask(f"{quantity.name}.unit", message, {stated.name: _(stated.name)})
        return channel._replace(unit=None)
    if not (stated or chosen):
        message = _("The file gives no units for “%(heading)s”. Which is it in?") % parts
        options = {name: _(name) for name in names_like(quantity.unit)}
        findings.ask(f"{quantity.name}.unit", message, options)
    return channel._replace(unit=stated or chosen)


def _named(column: str, channels: list[Channel], block: Block) -> list[Channel]:
    if column.isdecimal():
        # The number of a column in one specimen stands for its like in the others.
        groups = specimens(block)
        places = {n for group in groups for n, c in enumerate(group) if str(c.position) == column}
        return [channels[place] for place in places]
    return [c for c in channels if headings.words(c.name) == headings.words(column)]


def _likeliest(quantity: Quantity, channels: list[Channel], block: Block) -> list[Channel]:
    """One channel if there is no doubt. A name that is not understood whole must have no rival."""
    dimension = quantity.unit.dimension
    possible = [
        channel
        for channel in channels
        if not has_stem(channel.name, _OTHER_STEMS)
        and (not channel.unit or channel.unit.dimension == dimension or _is_doubtful(channel))
    ]
    by_unit = [c for c in possible if c.unit and c.unit.dimension == dimension]
    named = [channel for channel in possible if has_stem(channel.name, quantity.stems)]
    whole = [channel for channel in named if quantity.is_named_whole(channel.name)]
    if any(channel in by_unit for channel in whole):
        found = [c for c in by_unit if c in named or not c.name or has_stem(c.name, SPECIMEN_STEMS)]
    elif whole or not by_unit:
        found = [c for c in possible if c in named or c in by_unit]
    else:
        # A column without a unit may be the true one, unless it is known to be something else.
        unknown = [c for c in possible if not c.unit and _may_be_a_rival(c, block)]
        if not named and all(headings.is_understood(c.name, ()) for c in by_unit):
            unknown = []
        found = [c for c in possible if c in by_unit or c in named or c in unknown]
    if len(found) < 2:
        return found
    # A channel and its mirror image, such as extension and compressive extension, leave no doubt.
    copies = {(c.unit, *(line.at(c.position).lstrip("-") for line in block.lines)) for c in found}
    return found[:1] if len(copies) == 1 else found


def _is_doubtful(channel: Channel) -> bool:
    """In `Deflection, s` the letter is a symbol rather than seconds."""
    return bool(channel.unit and len(channel.unit.name) == 1 and not channel.unit_text)


def _may_be_a_rival(channel: Channel, block: Block) -> bool:
    cells = [line.at(channel.position) for line in block.lines]
    is_whole = all(cell.isdecimal() or not is_number(cell) for cell in cells)
    return not (channel.unit_text or is_whole)


def _may_be_measured(channel: Channel, channels: list[Channel], block: Block) -> bool:
    """It changes, and it is not the number of the point under a shifted heading."""
    cells = [line.at(channel.position) for line in block.lines]
    if len(cells) < LEAST_POINTS_TO_JUDGE:
        return True
    is_first_of_many = channel.position == 1 and len(channels) > 2
    numbers = list(islice(filter(is_number, cells), SAMPLE_LINES))
    return len({*cells} - {""}) > 1 and not (is_first_of_many and counts_rows(numbers))
