"""Which of a machine's channels are the load and the deflection: by unit, then by name."""

from dataclasses import dataclass
from typing import Self

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import BaseModel, ConfigDict

from lims.tables import headings
from lims.tables.blocks import Block, Channel
from lims.tables.findings import Findings
from lims.tables.headings import has_stem
from lims.tables.units import TIME, Unit, names_like, unit_named, unit_spelled


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: Unit
    stems: str


LOAD = Quantity(
    "load",
    gettext_noop("Load"),
    unit_named("kN"),
    "load force kraft fuerza carga charge forza carico força нагруз усили сила 力 荷",
)
DEFLECTION = Quantity(
    "deflection",
    gettext_noop("Deflection"),
    unit_named("mm"),
    "deflect displac extension stroke travel crosshead position weg traverse déplac course "
    "desplaz desloc spostam corsa прогиб перемещ деформац удлинен ход 位移 变形 行程 挠度 "
    "変位 ストローク",
)
_TIME_STEMS = "time zeit temps tiempo tempo время 时间 時間"
# What the controller asked for or worked out, and lengths that are not deflections.
_NOT_MEASURED = (
    "command cmd setpoint target demand error limit max peak height soll befehl fehler consigne "
    "команд задан уставк ошибк макс высот 命令 指令 设定 目标 给定 误差 最大 峰值 高度"
)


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
        if channel.unit.dimension == TIME if channel.unit else has_stem(channel.name, _TIME_STEMS):
            return channel
    return None


def reference(channel: Channel, channels: list[Channel]) -> str:
    """How a `Source` names it."""
    is_unique = channel.name and [other.name for other in channels].count(channel.name) == 1
    return channel.name if is_unique else str(channel.position)


def choose(
    quantity: Quantity, source: Source, channels: list[Channel], block: Block, findings: Findings
) -> Channel | None:
    """Return the channel, with its unit if that is known. Ask about what is in doubt."""
    if source.column:
        found = _named(source.column, channels, block)
    else:
        found = _likeliest(quantity, channels, block)
    if len(found) != 1:
        message = _("Which column holds “%(label)s”?") % {"label": _(quantity.label)}
        options = {reference(c, channels): c.heading or f"#{c.position}" for c in channels}
        findings.ask(f"{quantity.name}.column", message, options)
        return None
    channel, dimension = found[0], quantity.unit.dimension
    chosen = unit_spelled(source.unit or "", dimension)
    stated = channel.unit and unit_spelled(channel.unit_text or channel.unit.name, dimension)
    parts = {"heading": channel.heading or f"#{channel.position}"}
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
    measured = [channel for channel in channels if not has_stem(channel.name, _NOT_MEASURED)]
    by_unit = [c for c in measured if c.unit and c.unit.dimension == quantity.unit.dimension]
    if len(by_unit) == 1:
        return by_unit
    pool = by_unit or [channel for channel in measured if not channel.unit]
    found = [channel for channel in pool if has_stem(channel.name, quantity.stems)] or by_unit
    if len(found) < 2:
        return found
    # A channel and its mirror image, such as extension and compressive extension, leave no doubt.
    copies = {(c.unit, *(line.at(c.position).lstrip("-") for line in block.lines)) for c in found}
    return found[:1] if len(copies) == 1 else found
