"""Typed formulas give what exact fractions give, and a mistake is shown at its place."""

import operator
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.presentation.wording import words
from calculations.procedures.formulas import FormulaError, parse_formula, parse_limits

VALUES = {"H_0": Fraction("256.1"), "h": Fraction("255.6"), "Н": Fraction(-3)}
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def value_of(text):
    return parse_formula(text, VALUES).compute(VALUES)


# A tree is its text, its exact value, and how tightly its outermost operator binds.
def bracketed(tree, tightness):
    return tree[0] if tree[2] >= tightness else f"({tree[0]})"


def joined(sign, left, right):
    tightness = 1 if sign in "+-" else 2
    if sign == "/" and not right[1]:
        return left
    text = f"{bracketed(left, tightness)} {sign} {bracketed(right, tightness + 1)}"
    return text, OPERATORS[sign](left[1], right[1]), tightness


def branches(trees):
    return st.one_of(
        st.builds(joined, st.sampled_from(list(OPERATORS)), trees, trees),
        trees.map(lambda one: (f"-{bracketed(one, 4)}", -one[1], 3)),
        trees.map(lambda one: (f"{bracketed(one, 5)}^2", one[1] * one[1], 4)),
        trees.map(lambda one: (f"sqrt({bracketed(one, 5)}^2)", abs(one[1]), 5)),
        st.builds(lambda a, b: (f"max({a[0]}; {b[0]})", max(a[1], b[1]), 5), trees, trees),
        st.builds(lambda a, b: (f"mean({a[0]};{b[0]})", (a[1] + b[1]) / 2, 5), trees, trees),
    )


NUMBERS = st.builds(
    lambda n, mark: (f"{n // 100}{mark}{n % 100:02}", Fraction(n, 100), 5),
    st.integers(0, 99_999),
    st.sampled_from(".,"),
)
SYMBOLS = st.sampled_from([(name, value, 5) for name, value in VALUES.items()])


@given(st.recursive(NUMBERS | SYMBOLS, branches, max_leaves=8))
def test_a_formula_gives_what_exact_fractions_give(tree):
    assert value_of(tree[0]) == tree[1]


@given(st.text("H_0h19.,;+-*/^()±%<=≥ absqrtmin²", max_size=30))
def test_any_text_is_read_or_explained(text):
    with suppress(ArithmeticError):
        try:
            assert all(
                isinstance(end.compute(VALUES), Fraction)
                for end in parse_limits(text, VALUES)
                if end
            )
        except FormulaError as error:
            assert "▸" in words(error.message)  # noqa: PT017


def test_arithmetic_is_exact_where_floats_are_not():
    assert value_of("H_0 − h") == Fraction(1, 2)
    assert value_of("1 / 3 × 3") == 1
    assert abs(value_of("sqrt(2)^2") - 2) < Fraction(1, 10**48)
    assert float(value_of("π")) == 3.141592653589793


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("H_0 - H_1", "H_0 - ▸H_1", "“H_1” is neither"),
        ("Н_0 - h", "▸Н_0", "Did you mean “H_0”?"),
        ("2 h", "2 ▸h", "An operator"),
        ("(h + 1", "(h + 1▸", "closing bracket"),
        ("h +", "h +▸", "A number, a symbol"),
        ("max(1,5)", "max(1,5▸)", "two or more numbers"),
        ("abs(h, 1)", "abs(h▸, 1)", "semicolon"),
        ("9^99", "9^▸99", "A power is"),
        ("9^9^9", "9^9▸^9", "An operator"),
        ("__import__('os')", "▸__import__", "A number, a symbol"),
        ("(" * 21 + "1" + ")" * 21, "▸(1", "too many brackets"),
    ],
)
def test_a_mistake_is_explained_at_its_place(text, place, reason):
    with pytest.raises(FormulaError) as caught:
        parse_formula(text, VALUES)
    assert place in words(caught.value.message)
    assert reason in words(caught.value.message)


def test_size_is_bounded():
    with pytest.raises(FormulaError):
        parse_formula("1+" * 100 + "1", VALUES)
    with pytest.raises(ArithmeticError):
        value_of("(" * 15 + "9" + "^10)" * 15)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("400 ± 2", 398, 402),
        ("400 +/- 1,5 %", 394, 406),
        ("Н ± 10%", "-3.3", "-2.7"),
        ("h - 1 .. h + 2", "254.6", "257.6"),
        ("1..2", 1, 2),
        ("1...2", 1, 2),
        ("400+/-2", 398, 402),
        ("400 ± (1 + 2)", 397, 403),
        (">= 50", 50, None),
        ("≤ 0.02 * h", None, "5.112"),
    ],
)
def test_each_way_to_write_a_limit(text, low, high):
    ends = [end and end.compute(VALUES) for end in parse_limits(text, VALUES)]
    assert ends == [low and Fraction(low), high and Fraction(high)]


@pytest.mark.parametrize(
    "text", ["400", "398-402", "< 5", "400 ± 2 mm", "400 ± 1 + 2 %", "400 ± 7 -2"]
)
def test_a_limit_that_could_be_misread_is_refused(text):
    with pytest.raises(FormulaError):
        parse_limits(text, VALUES)
