"""How a step gets the inputs that no source gives it. `rigs.RigRun` is one more such way."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calculations.core.ranges import Demand, Quantity, Range
from calculations.core.sources import Known, Source
from calculations.core.text import Text, _


@dataclass(frozen=True)
class Need:
    """An instrument that a step is measured with."""

    key: str
    label: str
    quantity: Quantity
    clause: str
    # The inputs, or columns, whose readings its range must cover.
    reads: tuple[str, ...]
    max_error_percent: Decimal | int | None = None
    # Converts those readings to the quantity's unit: 0.001 for newtons.
    scale: Decimal = Decimal(1)
    # The typed inputs that call for the instrument, if they differ from `reads`.
    serves: tuple[str, ...] = ()
    # Further readings that have the instrument's error, but are not held against its range.
    also_reads: tuple[str, ...] = ()

    def is_used_for(self, readings: Known) -> bool:
        return bool(_readings(readings, self.serves or self.reads))

    def shortfall(self, ranges: Sequence[Range], inputs: Known) -> Text | None:
        """Say why an instrument with these ranges cannot take these readings, if it cannot."""
        readings = [reading * self.scale for reading in _readings(inputs, self.reads)]
        if self.quantity == Quantity.LENGTH:
            # A gauge reads -2 mm from the nominal size as well as it reads +2 mm.
            readings = list(map(abs, readings))
        largest = max(readings, default=Decimal())
        least = Demand(self.quantity, min(filter(None, readings), default=largest))
        greatest = Demand(self.quantity, largest, self.max_error_percent)
        return greatest.shortfall(ranges) or least.shortfall(ranges)


def _readings(inputs: Known, names: Collection[str]) -> list[Decimal]:
    rows = [row for table in inputs.values() if isinstance(table, list) for row in table]
    return [Decimal(str(row[name])) for row in (inputs, *rows) for name in names if name in row]


@dataclass(frozen=True)
class Files:
    """What is attached to a step's readings."""

    label: str
    is_required: bool = False


PHOTOS = Files(_("Photos"))


@dataclass(frozen=True)
class Suggest:
    """Start the form from values that `function` proposes, given the sourced inputs and `hints`."""

    function: Callable[[Known], dict[str, Any]]
    # Unlike sources, hints are not waited for, so they may look at later steps.
    hints: Mapping[str, Source] = field(default_factory=dict)


class Repeat:
    """Start the form from what was typed in the product's previous campaign."""


@dataclass(frozen=True, kw_only=True)
class Form:
    """The technician types the inputs, in one form for each specimen."""

    instruments: tuple[Need, ...] = ()
    prefill: Suggest | Repeat | None = None
    # Given the sourced inputs, returns the typed ones that do not apply.
    omits: Callable[[Known], Collection[str]] | None = None
    files: Files | None = None
    # The specimen is cut up or overloaded, and can be neither shipped nor drawn again.
    destroys: bool = False
    # The input that counts pieces which were taken out of the batch without their serials.
    removes: str = ""
    # The readings are of the room, so they must be taken near the days of the other work.
    is_of_room: bool = False


class Sheet(Form):
    """The technician types all the specimens together, side by side."""


@dataclass(frozen=True)
class Rows(Form):
    """The technician types the method's one table a row at a time, such as a list of defects."""

    # Given the rows so far, returns the fields that the last row needs.
    fields: Callable[[Any], Collection[str]]


class Computed:
    """Nothing is entered: the sources give every input."""
