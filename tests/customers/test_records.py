"""Requests, authorisations, the room, outside results, numbers and repeating serials."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from calculations.presentation.wording import in_one_line
from campaigns.models import Campaign
from campaigns.review.deviations import deviations_of
from campaigns.services.campaigns import open_campaign
from campaigns.services.circumstances import strike_room_reading
from campaigns.services.measuring import record_measurement
from campaigns.state.progress import Progress
from demo import customers
from demo.gost32208 import LOCOMOTIVE, receive_batch
from lims import numbering
from lims.services.authorisations import authorise, change_authorisation
from lims.services.laboratory import change_laboratory
from protocols.capturing import contents
from protocols.services.register import start_amendment
from specimens.customers.services import change_request
from specimens.services import change_product, register_specimens


def deviations(trial):
    return [in_one_line(one) for one in deviations_of(Progress(trial.campaign))]


def test_a_campaign_takes_and_follows_its_requests_rule(lab, technician):
    batch = receive_batch(lab, LOCOMOTIVE, "9")
    order = customers.ask_for_test(lab, batch, decision_rule="guard_band")
    chosen = {"programme": "periodic", "language": "en", "specimens": batch.specimens.all()[:2]}
    campaign = open_campaign(technician, batch, request=order, **chosen)
    assert campaign.decision_rule == "guard_band"
    change_request(technician, order, decision_rule="simple", reason="Misread")
    assert Campaign.objects.get().decision_rule == "simple"


def test_what_an_issued_protocol_prints_changes_only_by_an_amendment(delivered, manager):
    with pytest.raises(ValidationError, match="amend it first"):
        change_request(manager, delivered.order, number="8", reason="Mistyped")
    change_request(manager, delivered.order, due_on=None, reason="Agreed")
    start_amendment(manager, delivered.protocol, reason="Mistyped")
    assert change_request(manager, delivered.order, number="8", reason="Mistyped").number == "8"


def test_work_outside_an_authorisation_is_a_deviation(measured, lab, technician):
    head, today = lab.people["head"], timezone.localdate()
    assert deviations(measured) == []
    tomorrow = today + timedelta(days=1)
    given = authorise(head, person=technician, standard="gost32208", valid_from=tomorrow)
    authorise(head, person=technician, standard="stb1274", valid_from=today)
    (found,) = deviations(measured)
    assert "was not authorised" in found
    change_authorisation(head, given, valid_from=today, valid_until=today, reason="Mistyped")
    assert deviations(measured) == []


def test_a_cold_day_is_a_deviation_until_it_is_struck_out(measured, lab, technician):
    # Section 6 of GOST 32208 asks for 15 to 30 °C.
    today = timezone.localdate()
    customers.read_room(lab, measured.campaign, today, temperature_c=Decimal(15))
    cold = customers.read_room(lab, measured.campaign, today, temperature_c=Decimal("14.9"))
    (found,) = deviations_of(Progress(measured.campaign))
    assert (float(found.check.measured.number), found.check.label.days) == (14.9, {"day": today})
    strike_room_reading(technician, cold, reason="Mistyped")
    assert deviations(measured) == []
    assert [day.temperature_c for day in contents(Progress(measured.campaign)).room] == [15]


def test_an_outside_result_needs_no_instrument_and_is_marked(trial, lab, technician):
    trial.conditions()
    report = customers.send_out(lab, trial.campaign, "sizes")
    sizes = {"bar_diameter_mm": 42, "outer_diameter_mm": 278, "free_height_mm": 400}
    entry = {"readings": sizes, "instruments": {}, "measured_on": timezone.localdate()}
    with pytest.raises(ValidationError, match="Choose an instrument"):
        record_measurement(technician, trial.campaign, "sizes", trial.specimens[0], **entry)
    record_measurement(
        technician, trial.campaign, "sizes", trial.specimens[0], outside=report, **entry
    )
    (marked,) = [task for task in contents(Progress(trial.campaign)).steps if task.outside]
    assert (marked.serial, marked.outside.sha256) == ("1-01", report.file.sha256)


@pytest.mark.blank_pdfs
def test_numbers_follow_the_laboratorys_pattern_and_outlive_its_change(finished, lab, manager):
    change_laboratory(lab.people["admin"], number_pattern="ИЛ-{nnn}/{yy}", next_number=41)
    finished.submit()
    protocol = finished.sign()
    assert (protocol.number, protocol.file.name) == ("ИЛ-041/26", "ИЛ-041_26.pdf")
    assert change_laboratory(lab.people["admin"], number_pattern="{n}").next_number is None
    start_amendment(manager, protocol, reason="Mistyped")
    assert finished.submit().number == "ИЛ-041/26-A1"


@pytest.mark.parametrize(
    "pattern", ["{year}", "{n}{n}", "../{n}", "={n}", "{x}{n}", "A" * 21 + "{n}"]
)
def test_a_bad_pattern_is_refused(pattern):
    with pytest.raises(ValidationError):
        numbering.validate_pattern(pattern)


def test_serials_may_start_again_in_each_batch(trial, lab, technician, client_of):
    other = receive_batch(lab, LOCOMOTIVE, "2")
    with pytest.raises(ValidationError, match="Already registered"):
        register_specimens(technician, other, serials=["1-01"])
    change_product(technician, other.product, serials_repeat=True, reason="The maker's habit")
    (twin,) = register_specimens(technician, other, serials=["1-01"])
    with pytest.raises(ValidationError, match="Already registered"):
        register_specimens(technician, other, serials=["1-01"])
    trial.campaign.members.create(specimen=twin, place=3)
    trial.campaign.stock = [other.pk]

    assert contents(Progress(trial.campaign)).subject.serials == ["1-01", "1-02", "1-01 (2)"]
    found = client_of("auditor").get("/search/", {"find": "1-01"})
    assert twin.get_absolute_url() in found.text
    assert trial.specimens[0].get_absolute_url() in found.text
