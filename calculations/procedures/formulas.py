"""Arithmetic that a laboratory types: parsed here, and evaluated in exact fractions."""

import operator
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import NamedTuple, NoReturn

from calculations.core.text import Text, _, say
from lims.spelling import fold

MAX_LENGTH, MAX_DEPTH, MAX_POWER = 200, 20, 10
# A larger numerator or denominator would make exact arithmetic slow.
MAX_BITS = 4096
# Irrational numbers are kept to 50 places, far finer than any reading or limit.
FINENESS = 10**50
CONSTANTS = {"pi": Fraction(314159265358979323846264338327950288419716939937511, FINENESS)}

SYMBOL = r"[^\W\d_]\w*"
_TOKEN = re.compile(rf"[0-9]+(?:[.,][0-9]+)?|{SYMBOL}|\.\.\.?|<=|>=|\+/-|\+-(?= )|\S")
_SPELLINGS = {"−": "-", "×": "*", "·": "*", "π": "pi", "<=": "≤", ">=": "≥", "…": "..", "–": ".."}
_SPELLINGS |= {"+-": "±", "+/-": "±", "...": ".."}
_LIMIT_FORMS = _("Write a limit as 400 ± 2, 400 ± 1 %, 398 .. 402, >= 50 or <= 2.")

Values = Mapping[str, Fraction]
Compute = Callable[[Values], Fraction]


class FormulaError(Exception):
    """A mistake in the text. The message says where it is."""

    def __init__(self, message: Text) -> None:
        super().__init__(message.template)
        self.message = message


def _root(number: Fraction) -> Fraction:
    """Return the square root: exactly if it is a fraction, and otherwise to 50 places."""
    if number < 0:
        raise ArithmeticError("the root of a negative number")
    scale = number.denominator * FINENESS
    return Fraction(isqrt(number.numerator * scale * FINENESS), scale)


OF_ONE: dict[str, Callable[..., Fraction]] = {"abs": abs, "sqrt": _root}
OF_SEVERAL: dict[str, Callable[..., Fraction]] = {
    "min": min,
    "max": max,
    "mean": lambda *numbers: sum(numbers, Fraction()) / len(numbers),
}
RESERVED = {*OF_ONE, *OF_SEVERAL, *CONSTANTS, "π"}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Formula:
    symbols: frozenset[str]
    # Raises `ArithmeticError` on a division by zero, a negative root or a huge number.
    compute: Compute


class Limits(NamedTuple):
    minimum: Formula | None
    maximum: Formula | None

    @property
    def symbols(self) -> set[str]:
        return {symbol for end in self if end for symbol in end.symbols}


def parse_formula(text: str, known: Collection[str]) -> Formula:
    """Read a formula such as `(H_0 - H_1) / 2`, which may use the `known` symbols."""
    parser = _Parser(text, known)
    formula = parser.sum()
    parser.finish()
    return formula


def parse_limits(text: str, known: Collection[str]) -> Limits:
    """Read `400 ± 2`, `400 ± 1.5 %`, `398 .. 402`, `≥ 50` or `≤ 2`. Each part is a formula."""
    parser = _Parser(text, known)
    if parser.next in ("<", ">", "="):
        parser.refuse(_LIMIT_FORMS)
    if side := parser.take("≥", "≤"):
        end = parser.sum()
        limits = Limits(end, None) if side == "≥" else Limits(None, end)
    else:
        first = parser.sum()
        if parser.take(".."):
            limits = Limits(first, parser.sum())
        elif parser.take("±"):
            tolerance = parser.product()
            if parser.take("%"):
                tolerance = _applied(lambda whole, part: whole * part / 100, first, tolerance)
            # `± 1 + 2 %` and `± 7 -2` would each be read in a way that their writer did not mean.
            if parser.next in ("+", "-"):
                parser.refuse(
                    _("Put a sum in brackets, or write each end, as in L - 2 .. L * 1.02 + 1.")
                )
            tolerance = _applied(abs, tolerance)
            limits = Limits(*(_applied(_OPERATORS[sign], first, tolerance) for sign in "-+"))
        else:
            parser.refuse(_LIMIT_FORMS)
    parser.finish()
    return limits


def _applied(function: Callable[..., Fraction], *parts: Formula) -> Formula:
    def compute(values: Values) -> Fraction:
        number = function(*(part.compute(values) for part in parts))
        if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_BITS:
            raise ArithmeticError("too large a number")
        return number

    return Formula(frozenset().union(*(part.symbols for part in parts)), compute)


def _constant(number: Fraction) -> Formula:
    return Formula(frozenset(), lambda values: number)


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, known: Collection[str]) -> None:
        if len(text) > MAX_LENGTH:
            raise FormulaError(
                say(_("It may have at most {max_length} characters."), max_length=MAX_LENGTH)
            )
        self._text, self._known, self._depth = text, known, 0
        found = [(_SPELLINGS.get(one[0], one[0]), one.start()) for one in _TOKEN.finditer(text)]
        # Reversed, so that the next token is the last one. The empty token marks the end.
        self._tokens = [("", len(text)), *reversed(found)]

    @property
    def next(self) -> str:
        return self._tokens[-1][0]

    def refuse(self, reason: str, **parts: str | int) -> NoReturn:
        place = self._tokens[-1][1]
        marked = f"{self._text[:place]}▸{self._text[place:]}"
        message = _("At character {place} of “{text}”: {reason}")
        raise FormulaError(say(message, place=place + 1, text=marked, reason=say(reason, **parts)))

    def take(self, *wanted: str) -> str:
        return self._tokens.pop()[0] if self.next in wanted else ""

    def finish(self, closing: str = "") -> None:
        if self.next == ",":
            self.refuse(_("Separate a function's numbers with a semicolon."))
        if self.next != closing:
            is_unclosed = closing and not self.next
            self.refuse(
                _("A closing bracket is missing.")
                if is_unclosed
                else _("An operator such as + or * is expected.")
            )
        if closing:
            self.take(closing)

    def sum(self) -> Formula:
        return self._chain(self.product, "+", "-")

    def product(self) -> Formula:
        return self._chain(self._signed, "*", "/")

    def _chain(self, operand: Callable[[], Formula], *signs: str) -> Formula:
        formula = operand()
        while sign := self.take(*signs):
            formula = _applied(_OPERATORS[sign], formula, operand())
        return formula

    def _signed(self) -> Formula:
        sign, formula = self.take("-", "+"), self._atom()
        if self.take("^"):
            power = self.take(*map(str, range(MAX_POWER + 1)))
            if not power:
                self.refuse(_("A power is a whole number from 0 to {most}."), most=MAX_POWER)
            formula = _applied(lambda base: base ** int(power), formula)
        return _applied(operator.neg, formula) if sign == "-" else formula

    def _atom(self) -> Formula:
        token = self.next
        if token == "(":
            return self._bracketed(several=False)[0]
        if token in OF_ONE or token in OF_SEVERAL:
            self.take(token)
            parts = self._bracketed(several=token in OF_SEVERAL)
            return _applied((OF_ONE | OF_SEVERAL)[token], *parts)
        if re.match("[0-9]", token):
            return _constant(Fraction(self.take(token).replace(",", ".")))
        if token in CONSTANTS:
            return _constant(CONSTANTS[self.take(token)])
        if not re.fullmatch(SYMBOL, token):
            self.refuse(_("A number, a symbol or an opening bracket is expected."))
        if token not in self._known:
            if alike := [symbol for symbol in self._known if fold(symbol) == fold(token)]:
                reason = _("Did you mean “{symbol}”? Check the capitals and the keyboard layout.")
                self.refuse(reason, symbol=alike[0])
            reason = _("“{symbol}” is neither a figure of the drawing nor a number in a row above.")
            self.refuse(reason, symbol=token)
        return Formula(frozenset([self.take(token)]), operator.itemgetter(token))

    def _bracketed(self, *, several: bool) -> list[Formula]:
        if self._depth == MAX_DEPTH:
            self.refuse(_("There are too many brackets inside one another."))
        if not self.take("("):
            self.refuse(_("An opening bracket is expected."))
        self._depth += 1
        parts = [self.sum()]
        while several and self.take(";"):
            parts.append(self.sum())
        if several and len(parts) == 1:
            self.refuse(_("This function takes two or more numbers, separated by semicolons."))
        self.finish(")")
        self._depth -= 1
        return parts
