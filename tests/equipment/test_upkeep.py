"""Today is 2 March 2026. The press's latest certificate is from 21 July 2025."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from calculations.core.ranges import Demand, Range
from calculations.templatetags.calculations import span
from campaigns.review.deviations import deviations_of
from campaigns.state.progress import Progress
from equipment.models import Equipment
from equipment.services import annul_entry, record_upkeep, state_uncertainty
from overview.impact import last_good_day
from tests.campaigns.stages import *  # noqa: F403


@pytest.fixture
def press(lab):
    return lab.equipment["press"]


@pytest.fixture
def log(press, technician):
    def record(kind, month, day):
        done_on = date(2026, month, day)
        return record_upkeep(technician, press, kind=kind, done_on=done_on, note="Against a ring.")

    return record


def test_both_parts_of_an_error_add_up():
    both = Range.read(
        {"quantity": "force", "low": 0, "high": 99, "error": "0.2", "error_percent": 1}
    )
    assert " ".join(span(both).split()) == "0 – 99 kN, ±(0.2 kN + 1 %)"
    assert Demand(both.quantity, 20, max_error_percent=2).shortfall([both]) is None
    assert Demand(both.quantity, 19, max_error_percent=2).shortfall([both])


def test_a_failed_check_opens_the_search_from_the_last_good_one(measured, press, log, client_of):
    log("pass", 2, 10)
    form = {"kind": "fail", "done_on": "2026-03-02", "note": "Reads 3 % high."}
    url = reverse("equipment:new_upkeep", args=[press.pk])

    page = client_of("technician").post(url, form, follow=True)

    search = reverse("overview:impact", args=[press.pk], query={"since": "2026-02-10"})
    assert page.redirect_chain == [(search, 302)]
    assert list(page.context["reliances"]) == [measured.campaign]
    assert last_good_day(Equipment.objects.get(pk=press.pk)) == date(2026, 2, 10)
    assert search in client_of("manager").get(reverse("overview:home")).text
    assert "It failed a check on" in client_of("auditor").get(press.get_absolute_url()).text
    assert "already recorded" in client_of("technician").post(url, form).text


def test_doubt_runs_from_the_last_good_check_to_the_next_and_a_repair_does_not_end_it(press, log):
    log("pass", 1, 10)
    failure = log("fail", 1, 20)
    log("repair", 1, 22)
    assert press.open_failure == failure
    log("pass", 1, 25)

    doubted = [day for day in range(1, 32) if failure.casts_doubt_on(date(2026, 1, day))]
    assert doubted == list(range(10, 25))
    assert press.open_failure is None


def test_a_check_that_passed_earlier_on_the_same_day_does_not_undo_the_failure(press, log):
    log("pass", 3, 1)
    failure = log("fail", 3, 1)
    assert press.open_failure == failure
    log("pass", 3, 1)
    assert press.open_failure is None


def test_use_of_a_failed_instrument_is_a_deviation_until_the_entry_is_annulled(
    measured, log, manager
):
    failure = log("fail", 3, 2)
    (deviation,) = deviations_of(Progress(measured.campaign))
    assert deviation.text.days == {"day": date(2026, 3, 2)}

    annul_entry(manager, failure, reason="It was the other press.")
    assert deviations_of(Progress(measured.campaign)) == []


def test_a_protocol_made_before_the_failed_check_cannot_be_signed(submitted, log):
    log("fail", 3, 2)
    with pytest.raises(ValidationError, match="failed a check"):
        submitted.sign()


def test_an_uncertainty_is_entered_once_with_a_comma(press, client_of):
    client, url = client_of("technician"), reverse("equipment:new_uncertainty", args=[press.pk])
    form = {"quantity": "force", "absolute": "0,05", "percent": "0,20"}

    assert "0.05 kN + 0.2 %" in " ".join(client.post(url, form, follow=True).text.split())
    assert "Annul that one first" in client.post(url, form).text
    assert press.uncertainties.get().absolute == Decimal("0.05")


def test_a_mistaken_uncertainty_or_check_is_refused_at_its_field(lab, press, technician, log):
    foreign = lab.equipment["caliper"].certificates.first()
    for field, details in [
        ("absolute", {"absolute": 0}),
        ("absolute", {"absolute": -1}),
        ("percent", {"percent": 101}),
        ("quantity", {"quantity": "length", "percent": 1}),
        ("certificate", {"certificate": foreign, "percent": 1}),
    ]:
        with pytest.raises(ValidationError) as refusal:
            state_uncertainty(technician, press, **{"quantity": "force"} | details)
        assert list(refusal.value.error_dict) == [field]
    with pytest.raises(ValidationError, match="in the future"):
        log("pass", 3, 3)
