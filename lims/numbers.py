"""Numbers as people type them, and as documents print them. No Django here."""

import re
from decimal import Decimal
from fractions import Fraction
from math import floor

Number = Decimal | Fraction | float | int

GROUP_SEPARATOR = "\N{NO-BREAK SPACE}"
MINUS = "\N{MINUS SIGN}"

_DECIMAL = re.compile(r"[+-]?(?:(?:\d{1,3}(?: \d{3})+|\d+)(?:[.,]\d*)?|[.,]\d+)", re.ASCII)
_WHOLE = re.compile(r"[+-]?(?:\d+|[1-9]\d{0,2}([ .,])\d{3}(?:\1\d{3})*)", re.ASCII)


def _tidy(text: str) -> str:
    return " ".join(text.replace(MINUS, "-").split())


def parse_decimal(text: str) -> Decimal:
    """Read `1 234,50` or `1234.50`, keeping the digits as typed."""
    if not _DECIMAL.fullmatch(text := _tidy(text)):
        raise ValueError(f"not a number: {text!r}")
    return Decimal(text.replace(" ", "").replace(",", "."))


def parse_whole(text: str) -> int:
    """Read a count. It has no fraction, so the mark in `500,000` can only group thousands."""
    if not _WHOLE.fullmatch(text := _tidy(text)):
        raise ValueError(f"not a whole number: {text!r}")
    return int(re.sub(r"[ .,]", "", text))


def as_decimal(number: Number, digits: int | None = None) -> Decimal:
    """Round half away from zero to `digits` places; a typed decimal is kept whole by default."""
    if digits is None and isinstance(number, Decimal | int):
        return Decimal(number)
    places = 3 if digits is None else digits
    # A float stands for its shortest decimal: 60.005 rounds up, as it does on paper.
    exact = Fraction(repr(number)) if isinstance(number, float) else Fraction(number)
    units = floor(abs(exact) * 10**places + Fraction(1, 2))
    rounded = Decimal(f"{-units if exact < 0 else units}E-{places}")
    return without_trailing_zeros(rounded) if digits is None else rounded


def without_trailing_zeros(number: Decimal) -> Decimal:
    return Decimal(f"{number.normalize():f}")


def format_number(number: Number, decimal_mark: str = ".", digits: int | None = None) -> str:
    """Print with a true minus and, from five digits up, spaces between the thousands."""
    value = as_decimal(number, digits)
    text = f"{value:,f}" if abs(value) >= 10_000 else f"{value:f}"
    return text.replace(",", GROUP_SEPARATOR).replace(".", decimal_mark).replace("-", MINUS)
