"""Limits as data, and whose they are: the standard's own, or a drawing's that overrides it."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from calculations.core.results import Breach
from lims.numbers import Number, without_trailing_zeros


@dataclass(frozen=True)
class Bound:
    number: Number
    origin: Literal["standard", "drawing"]

    def about(self, nominal: Decimal | int = 0) -> tuple["Bound", "Bound"]:
        """Return the lower and the upper limit, with this bound as the tolerance either way."""
        exact = self.number if isinstance(self.number, Decimal | int) else Fraction(self.number)
        if isinstance(exact, Fraction):
            ends: list[Number] = [Fraction(nominal) - exact, Fraction(nominal) + exact]
        else:
            ends = [nominal - exact, nominal + exact]
        return Bound(ends[0], self.origin), Bound(ends[1], self.origin)


def own_or(own: Number | None, default: Number) -> Bound:
    return Bound(default, "standard") if own is None else Bound(own, "drawing")


def drawn(own: Number | None) -> Bound | None:
    """Return the bound for a limit that only a drawing gives."""
    return None if own is None else Bound(own, "drawing")


def percent_of(whole: Decimal, percent: str) -> Decimal:
    return without_trailing_zeros(whole * Decimal(percent) / 100)


def number_of(end: Bound | Number | None) -> Number | None:
    return end.number if isinstance(end, Bound) else end


def origin_of(*ends: Bound | Number | None) -> Literal["", "standard", "drawing"]:
    origins = {end.origin for end in ends if isinstance(end, Bound)}
    return "drawing" if "drawing" in origins else "standard" if origins else ""


@dataclass(frozen=True)
class Limit:
    """A plain limit on one input: a row of data instead of a function. A yes-or-no must be yes."""

    field: str
    clause: str
    minimum: Bound | Number | None = None
    maximum: Bound | Number | None = None
    breach: Breach = Breach.FAIL
