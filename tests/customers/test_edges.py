"""Mistyped requests and receipts, the edges of authorisations, and the turn of the year."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from calculations.presentation.wording import words
from campaigns.review.circumstances import unauthorised_work
from campaigns.review.deviations import deviations_of
from campaigns.services.campaigns import open_campaign
from campaigns.services.requests import assign_request
from campaigns.state.progress import Progress
from demo import customers
from demo.gost32208 import LOCOMOTIVE, receive_batch
from lims.localisation import local_value
from lims.models import Laboratory
from lims.services.authorisations import authorise, change_authorisation
from lims.trail import writing as trail
from protocols.models import Protocol
from protocols.services.numbers import give_number
from protocols.services.register import submit
from specimens.customers import services
from tests.campaigns.pages import text_of
from tests.protocols.documents import words_of


def refused(service, *arguments, **details):
    with pytest.raises(ValidationError) as caught:
        service(*arguments, **details)
    return set(caught.value.message_dict)


def open_for(technician, batch, request):
    specimens = list(batch.specimens.all()[:2])
    return open_campaign(
        technician, batch, programme="periodic", specimens=specimens, language="en", request=request
    )


@pytest.fixture
def batch(lab):
    return receive_batch(lab, LOCOMOTIVE, "5")


def test_a_campaign_needs_an_open_request_that_received_its_batch(lab, technician, batch):
    request = customers.ask_for_test(lab, batch)
    other = receive_batch(lab, LOCOMOTIVE, "6")
    assert refused(open_for, technician, other, request) == {"request"}

    services.change_request(technician, request, status="closed")
    assert refused(open_for, technician, batch, request) == {"request"}


@pytest.mark.parametrize(
    ("details", "field"),
    [
        ({}, "number"),
        ({"number": "2", "dated": date(2026, 3, 3)}, "dated"),
        ({"number": "2", "due_on": date(2025, 3, 16)}, "due_on"),
        ({"number": "2", "decision_rule": "lenient"}, "decision_rule"),
    ],
)
def test_a_repeated_or_mistyped_request_is_refused_at_its_field(lab, batch, details, field):
    customers.ask_for_test(lab, batch)

    assert refused(customers.ask_for_test, lab, batch, **details) == {field}


@pytest.mark.parametrize(
    ("field", "day"),
    [
        ("received_on", date(2026, 3, 3)),
        ("sampled_on", date(2026, 3, 3)),
        ("sampled_on", date(2025, 3, 1)),
    ],
)
def test_a_receipt_lies_between_manufacture_and_today(lab, technician, batch, field, day):
    receipt = customers.ask_for_test(lab, batch).receipts.get()
    details = {field: day, "reason": "From the waybill."}

    assert refused(services.correct_receipt, technician, receipt, **details) == {field}


def test_a_requests_guard_band_makes_a_pass_at_the_limit_conditional(
    finished, lab, technician, client_of
):
    # The drawing allows 281 mm, and the caliper errs by up to 0.05 mm.
    finished.sizes(0, reason="Measured again.", outer_diameter_mm="280.97")
    before, day = deviations_of(Progress(finished.campaign)), date(2026, 3, 2)

    request = customers.ask_for_test(lab, finished.batch, day=day, decision_rule="guard_band")
    campaign = assign_request(technician, finished.campaign, request=request, reason="By post.")
    lab.settle()

    (added,) = [one for one in deviations_of(Progress(campaign)) if one not in before]
    assert (added.serial, words(added.text)[:16]) == ("1-01", "Conditional pass")

    for path in ("/", "/campaigns/", "/batches/"):
        assert "! Conditional pass" in text_of(client_of("technician").get(path))
    # The heading, the verdict's card and the step.
    page = text_of(client_of("technician").get(campaign.get_absolute_url()))
    assert page.count("! Conditional pass") == 3

    submit(technician, campaign, deviation_reason="The customer was told.")
    lab.settle()
    for path in ("/", "/protocols/", "/campaigns/", "/batches/", campaign.batch.get_absolute_url()):
        text = text_of(client_of("manager").get(path))
        assert "! Conditional pass" in text
        assert "✓ Pass" not in text


def unauthorised(trial):
    return [words(finding.text) for finding in unauthorised_work(Progress(trial.campaign))]


def allow(lab, person="technician", **details):
    usual = {"standard": "gost32208", "valid_from": date(2026, 3, 2)}
    return authorise(lab.people["head"], person=lab.people[person], **usual | details)


# The springs were measured on 2 March, and their run ended on the 3rd.
@pytest.mark.parametrize(
    ("details", "day"),
    [
        ({}, None),
        ({"valid_until": date(2026, 3, 3)}, None),
        ({"valid_until": date(2026, 3, 2)}, date(2026, 3, 3)),
        ({"valid_from": date(2026, 3, 3)}, date(2026, 3, 2)),
        ({"standard": "stb1274"}, date(2026, 3, 2)),
        ({"person": "manager"}, date(2026, 3, 2)),
    ],
)
def test_each_day_of_work_needs_the_persons_authorisation_for_the_standard(
    lab, finished, details, day
):
    allow(lab, **details)

    sentence = f"{finished.technician} was not authorised to test to this standard on"
    assert unauthorised(finished) == ([f"{sentence} {local_value(day)}."] if day else [])


def test_work_under_a_struck_authorisation_must_be_justified(lab, finished):
    allow(lab, "manager")
    change_authorisation(lab.people["head"], allow(lab), is_struck=True, reason="Wrong person.")

    with pytest.raises(ValidationError) as caught:
        finished.submit()
    assert "deviation_reason" in caught.value.message_dict


@pytest.mark.slow
def test_a_signature_prints_the_job_title(lab, submitted, technician):
    trail.update(None, technician, job_title="Senior test engineer")

    assert "Senior test engineer" in words_of(submitted.sign().file.read())


def test_a_reading_of_the_room_that_is_sent_twice_is_stored_once(lab, trial):
    for _ in range(2):
        customers.read_room(lab, trial.campaign, timezone.localdate())

    assert trial.campaign.room_readings.count() == 1


@pytest.mark.parametrize("field", ["day", "instrument", "temperature_c", "humidity_percent"])
def test_a_mistaken_reading_of_the_room_is_refused_at_its_field(lab, trial, field):
    wrong = {"day": date(2026, 3, 3), "instrument": lab.equipment["press"]}.get(field, Decimal(215))

    with pytest.raises(ValidationError) as caught:
        customers.read_room(lab, trial.campaign, **{"day": timezone.localdate(), field: wrong})
    assert set(caught.value.message_dict) == {field}


def set_numbering(**details):
    trail.update(None, Laboratory.objects.get(), **details)


def next_number(trial):
    """Return the number that a new kind of document would get now."""
    protocol = Protocol(campaign=trial.campaign, kind="other", submitted_by=trial.technician)
    give_number(protocol)
    return protocol.number


@pytest.mark.parametrize(("pattern", "number"), [("{yy}-{nn}", "27-01"), ("П-{nn}", "П-02")])
def test_only_a_pattern_with_the_year_starts_again_each_year(submitted, clock, pattern, number):
    set_numbering(number_pattern=pattern)
    clock.shift(timedelta(days=365))

    assert next_number(submitted) == number


def test_a_starting_number_that_is_taken_is_passed_over(submitted):
    set_numbering(next_number=1)

    assert next_number(submitted) == "2026-0002"


def test_a_request_is_overdue_only_until_its_protocols_are_issued(ordered, clock):
    clock.shift(timedelta(days=30))
    assert ordered.order.is_overdue
    ordered.submit()
    ordered.sign()
    assert not ordered.order.is_overdue
