from datetime import date

import pytest

from lims.localisation.calendar import months_after


@pytest.mark.parametrize(
    ("day", "months", "expected"),
    [
        ("2026-03-02", 6, "2026-09-02"),
        ("2026-06-30", 6, "2026-12-30"),
        ("2026-07-01", 6, "2027-01-01"),
        ("2026-12-31", 6, "2027-06-30"),
        ("2026-08-31", 6, "2027-02-28"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2026-01-31", 0, "2026-01-31"),
        ("2026-01-31", -2, "2025-11-30"),
    ],
)
def test_months_keep_the_day_or_end_with_a_shorter_month(day, months, expected):
    assert months_after(date.fromisoformat(day), months) == date.fromisoformat(expected)
