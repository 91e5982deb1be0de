from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lims.numbers import as_decimal, format_number, parse_decimal, parse_whole

SPACE = "\N{NO-BREAK SPACE}"


@pytest.mark.parametrize(
    ("typed", "digits"),
    [
        ("45,5", "45.5"),
        (" 45.50\t", "45.50"),
        ("1,234", "1.234"),
        ("1 234,50", "1234.50"),
        ("1\N{NARROW NO-BREAK SPACE}234", "1234"),
        ("−0,5", "-0.5"),
        (",5", "0.5"),
        ("+5.", "5"),
        ("0", "0"),
    ],
)
def test_a_decimal_is_read_with_a_comma_or_a_point_and_keeps_its_digits(typed, digits):
    assert str(parse_decimal(typed)) == digits


@pytest.mark.parametrize(
    "typed", ["", "-", ",", "4 5", "1,234.5", "1.2.3", "1e3", "1_000", "NaN", "inf", "4О", "٤٥"]
)
def test_a_doubtful_decimal_is_refused_rather_than_guessed(typed):
    with pytest.raises(ValueError, match="not a number"):
        parse_decimal(typed)


@pytest.mark.parametrize("typed", ["1500000", "1 500 000", "1,500,000", "1.500.000"])
def test_a_count_may_group_its_thousands(typed):
    assert parse_whole(typed) == 1_500_000


@pytest.mark.parametrize("typed", ["", "1,5", "0.500", "1,500.000", "50 00", "5e5"])
def test_a_count_has_no_fraction(typed):
    with pytest.raises(ValueError, match="not a whole number"):
        parse_whole(typed)


@pytest.mark.parametrize(
    ("number", "places", "rounded"),
    [
        (Decimal("0.25"), 1, "0.3"),
        (Decimal("-0.25"), 1, "-0.3"),
        (2.675, 2, "2.68"),
        (-0.04, 1, "0.0"),
        (60, 1, "60.0"),
        (Fraction(2, 3), None, "0.667"),
        (100.0, None, "100"),
        (Decimal("1.23450"), None, "1.23450"),
    ],
)
def test_rounding_is_half_away_from_zero_as_on_paper(number, places, rounded):
    assert str(as_decimal(number, places)) == rounded


@pytest.mark.parametrize(
    ("number", "mark", "printed"),
    [
        (9999, ".", "9999"),
        (10_000, ".", f"10{SPACE}000"),
        (Decimal("-12345.60"), ",", f"−12{SPACE}345,60"),
        (Decimal("1E-7"), ",", "0,0000001"),
    ],
)
def test_printing_groups_from_five_digits_and_has_a_true_minus(number, mark, printed):
    assert format_number(number, mark) == printed


@given(st.integers(-(10**15), 10**15), st.integers(0, 8), st.sampled_from(".,"))
def test_a_printed_decimal_reads_back_digit_for_digit(units, places, mark):
    number = Decimal(units).scaleb(-places)
    assert parse_decimal(format_number(number, mark)).as_tuple() == number.as_tuple()


@given(st.integers(-(10**15), 10**15))
def test_a_printed_count_reads_back(count):
    assert parse_whole(format_number(count)) == count
