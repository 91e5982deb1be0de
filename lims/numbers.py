"""Numbers as people type them, as files write them, and as documents print them."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Literal, NamedTuple
from unicodedata import normalize

Number = Decimal | Fraction | float | int
Mark = Literal[".", ","]

GROUP_SEPARATOR = "\N{NO-BREAK SPACE}"
MINUS = "\N{MINUS SIGN}"
MAX_LENGTH = 50
OTHER: dict[str, Mark] = {".": ",", ",": "."}

_SIGNS = str.maketrans("−–’", "--'")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)(?=[.,]?\d)
        (?P<whole>[1-9]\d{0,2}(?P<group>[ '.,])\d{3}(?:(?P=group)\d{3})*(?!\d)|\d*)
        (?:(?P<mark>[.,])(?P<fraction>\d*))?
        (?P<exponent>[eE][+-]?0?\d{1,2}(?!\d))?
        [ ]?(?P<unit>[^\d\s.,+-].*)?""",
    re.VERBOSE | re.ASCII,
)
# A short cut for nearly every cell of a long file.
PLAIN_NUMBER = re.compile(r"-?\d{1,40}(?:[.,]\d{1,40})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_POWER_OF_TEN = re.compile(
    r"(?:([-+\d.,]+) ?[xх×*·⋅] ?)?10(?:\^|(?=[⁻¹²³⁰-⁹]))([-⁻]?[\d¹²³⁰-⁹]{1,2})"
)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its point is never in doubt."""

    __slots__ = ()


class Numeral(NamedTuple):
    # As `Decimal` reads it, taking a doubtful mark for the decimal one.
    digits: str
    # The decimal mark that it shows, if any.
    mark: str = ""
    # Like `1,250`, whose mark may as well group thousands.
    is_doubtful: bool = False
    unit: str = ""
    # Like `>2000000`: the true number is not known, and is at least this.
    is_lower_bound: bool = False

    def value(self, decimal_mark: str | None) -> Decimal | None:
        if not self.is_doubtful or self.mark == decimal_mark:
            return Decimal(self.digits)
        return Decimal(self.digits.replace(".", "")) if decimal_mark else None


def numeral(cell: str) -> Numeral | None:
    if PLAIN_NUMBER.fullmatch(cell):
        mark = "" if isinstance(cell, StoredNumber) else "," * ("," in cell) or "." * ("." in cell)
        return Numeral(cell.replace(",", "."), mark, bool(mark and _TWO_WAYS.fullmatch(cell)))
    if cell.startswith((">", "≥", "＞")):
        found = numeral(cell.lstrip(">≥＞= "))
        return found and found._replace(is_lower_bound=True)
    if power := _POWER_OF_TEN.fullmatch(cell):
        cell = f"{power[1] or 1}e{normalize('NFKC', power[2])}"
    # Wide digits become plain ones, but a raised digit is not one more figure of the number.
    text = cell if re.search("[¹²³⁰-⁹]", cell) else normalize("NFKC", cell)
    match = _NUMBER.fullmatch(text.translate(_SIGNS).lstrip("'"))
    if not match or len(cell) > MAX_LENGTH:
        return None
    sign, whole, group, mark, fraction, exponent, unit = match.groups("")
    if group in OTHER and not mark and whole.count(group) == 1:
        return Numeral(sign + whole.replace(",", ".") + exponent, group, not exponent, unit)
    if group and group == mark:
        return None
    digits = sign + re.sub(r"\D", "", whole) + f".{fraction}" * bool(fraction) + exponent
    shown = "" if isinstance(cell, StoredNumber) else mark or OTHER.get(group, "")
    return Numeral(digits, shown, unit=unit)


def is_number(cell: str) -> bool:
    if PLAIN_NUMBER.fullmatch(cell):
        return True
    return bool((found := numeral(cell)) and not (found.unit or found.is_lower_bound))


def _typed(text: str) -> Numeral | None:
    """A keypad has only digits, signs, marks and the space. Anything else is a slip."""
    text = " ".join(text.replace(MINUS, "-").split())
    return None if text.strip("0123456789+-., ") else numeral(text)


def parse_decimal(text: str) -> Decimal:
    """Read `1 234,50` or `1234.50`, keeping the digits as typed."""
    if not (found := _typed(text)) or text.count(".") + text.count(",") > 1:
        raise ValueError(f"not a number: {text!r}")
    return Decimal(found.digits)


def parse_whole(text: str) -> int:
    """Read a count. It has no fraction, so the mark in `500,000` can only group thousands."""
    if not (found := _typed(text)) or ("." in found.digits and not found.is_doubtful):
        raise ValueError(f"not a whole number: {text!r}")
    return int(found.digits.replace(".", ""))


def comparable(number: Number) -> Number:
    """Return a number that Python compares exactly, also for stored digits or a NumPy number."""
    if type(number) in (Decimal, Fraction, int, float):
        return number
    return int(number) if isinstance(number, Integral) else Fraction(number)


def as_decimal(number: Number, digits: int | None = None) -> Decimal:
    """Round half away from zero to `digits` places; a typed decimal is kept whole by default."""
    if digits is None and isinstance(number, Decimal | int):
        return Decimal(number)
    places = 3 if digits is None else digits
    # A float stands for its shortest decimal: 60.005 rounds up, as it does on paper.
    shortest = Decimal(repr(number)) if isinstance(number, float) else comparable(number)
    top, bottom = shortest.as_integer_ratio()
    units = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    rounded = Decimal(f"{-units if top < 0 else units}E-{places}")
    return without_trailing_zeros(rounded) if digits is None else rounded


def without_trailing_zeros(number: Decimal) -> Decimal:
    return Decimal(f"{number.normalize():f}")


def format_number(number: Number, decimal_mark: str = ".", digits: int | None = None) -> str:
    """Print with a true minus and, from five digits up, spaces between the thousands."""
    value = as_decimal(number, digits)
    text = f"{value:,f}" if abs(value) >= 10_000 else f"{value:f}"
    return text.replace(",", GROUP_SEPARATOR).replace(".", decimal_mark).replace("-", MINUS)
