from datetime import UTC, date, datetime

import pytest
from django import forms
from django.utils import timezone, translation

from calculations.core.declarations import declare, fields_of
from calculations.core.inputs import Input
from calculations.presentation.forms import DeclaredFields
from lims.forms.fields import DayField, MomentField

DAY, MOMENT = date(2026, 3, 4), datetime(2026, 3, 4, 6, 5, tzinfo=UTC)


class Paper(Input):
    signed_on: date = declare("Signed")


class Dates(DeclaredFields, forms.Form):
    day = DayField(initial=DAY)
    moment = MomentField(initial=MOMENT)

    def __init__(self, *args):
        super().__init__(*args)
        self.declare(fields_of(Paper).values(), {"signed_on": "2026-03-04"})

    def clean(self):
        return self.cleaned_data | {"paper": self.read(Paper)}


@pytest.fixture(autouse=True)
def in_moscow():
    with timezone.override("Europe/Moscow"):
        yield


@pytest.mark.parametrize(
    ("language", "shown"), [("en", "2026-03-04"), ("ru", "04.03.2026"), ("zh-hans", "2026-03-04")]
)
def test_fields_show_dates_in_the_chosen_language(language, shown):
    with translation.override(language):
        form = Dates()
        assert f'value="{shown}"' in str(form["day"])
        assert f'value="{shown}"' in str(form["signed_on"])
        assert f'value="{shown} 09:05"' in str(form["moment"])


@pytest.mark.parametrize("language", ["en", "ru", "zh-hans"])
@pytest.mark.parametrize(
    ("day", "time"),
    [
        ("2026-03-04", "T09:05"),
        ("2026-03-04", "T06:05:00Z"),
        ("4.3.2026", " 9:05"),
        ("04,03,2026", " 09,05"),
        ("2026/3/4", " 09:05"),
        ("２０２６年3月4日", " 9：05"),
    ],
)
def test_each_form_of_a_date_is_read_in_every_language(language, day, time):
    with translation.override(language):
        form = Dates({"day": day, "signed_on": day, "moment": day + time})
        assert form.errors == {}
    found = form.cleaned_data
    assert (found["day"], found["paper"].signed_on, found["moment"]) == (DAY, DAY, MOMENT)


@pytest.mark.parametrize("day", ["03/04/2026", "04.03.26", "31.02.2026"])
def test_what_has_two_meanings_or_none_is_refused_and_kept(day):
    with translation.override("ru"):
        form = Dates({"day": day, "signed_on": day, "moment": f"{day} 09:05"})
        assert set(form.errors) == {"day", "signed_on", "moment"}
        assert "31.12." in form.errors["day"][0]
        assert f'value="{day}"' in str(form["day"])


def test_a_day_without_a_time_is_not_taken_for_midnight():
    assert "moment" in Dates({"moment": "2026-03-04"}).errors
