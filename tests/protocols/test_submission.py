from functools import partial

import pytest
from django.core.exceptions import ValidationError

from demo.laboratory import PASSWORD
from lims import jobs
from lims.jobs import waiting
from protocols.models import Protocol
from protocols.services.register import send_back, start_amendment, submit, withdraw
from tests.campaigns.actions import at_once, client_for, hire, step_url
from tests.campaigns.pages import Page, form_at, is_accepted, refusal, send, text_of, url

SIGNING = {"password": PASSWORD, "sign": ""}


def submit_page(trial):
    return url("protocols:submit", trial.campaign)


def number_for(trial):
    """Submit without rendering."""
    return submit(trial.technician, trial.campaign).number


def fail(trial):
    """The shortest way to a campaign that can be submitted."""
    trial.sizes(0, reason="Measured again", bar_diameter_mm="41")
    return trial


def test_submitting_numbers_the_protocol_and_leaves_its_rendering_to_a_job(finished, client_of):
    client = client_of("technician")

    response = send(client, submit_page(finished))

    protocol = Protocol.objects.get()
    assert (protocol.number, protocol.verdict, protocol.file) == ("2026-0001", "pass", None)
    assert protocol.campaign.status == "submitted"
    assert "The document is being made" in text_of(client.get(response.url))
    assert client.get(url("protocols:pdf", protocol)).status_code == 404


def test_a_second_click_makes_no_second_protocol(submitted, client_of):
    client_of("technician").post(submit_page(submitted))

    assert Protocol.objects.count() == 1


def test_an_unfinished_campaign_is_refused_with_links_to_what_is_missing(measured, client_of):
    page = Page(client_of("technician").post(submit_page(measured)))

    assert page.links[step_url("step", measured, "fatigue", 1)] == "Fatigue run, 1-02: to do."
    assert not Protocol.objects.exists()


def test_a_deviation_needs_a_written_reason(finished, technician, client_of):
    cold = {"temperature_c": "12", "soak_hours": "18", "illuminance_lx": "520"}
    finished.record("conditions", None, cold, "Misread")
    client = client_of("technician")

    with pytest.raises(ValidationError, match="Give the reason"):
        submit(technician, finished.campaign, deviation_reason=" ")
    assert "Room temperature: 12 ± 0.35 °C" in refusal(send(client, submit_page(finished)))
    assert is_accepted(send(client, submit_page(finished), deviation_reason="No heating"))
    assert Protocol.objects.get().snapshot.contents.deviation_reason == "No heating"


def test_a_failed_rendering_is_shown_and_can_be_tried_again(finished, client_of, monkeypatch):
    def find_no_fonts(protocol):
        raise OSError("No fonts were found")

    with monkeypatch.context() as patch:
        patch.setattr(Protocol, "perform", find_no_fonts)
        protocol = finished.submit()
    client = client_of("technician")
    assert "No fonts were found" in text_of(client.get(protocol.get_absolute_url()))

    client.post(url("lims:retry_job", protocol.reference))
    jobs.run_pending()

    assert client.get(url("protocols:pdf", protocol)).getvalue().startswith(b"%PDF-")


def test_a_returned_campaign_opens_again_with_the_comment(submitted, client_of):
    address = url("protocols:send_back", submitted.protocol)
    assert not is_accepted(send(client_of("manager"), address))

    response = send(client_of("manager"), address, reason="Check the second tarring")

    submitted.campaign.refresh_from_db()
    assert (submitted.campaign.status, submitted.campaign.verdict) == ("returned", "")
    assert "Check the second tarring" in text_of(client_of("technician").get(response.url))


def test_only_its_submitter_among_technicians_takes_a_protocol_back(submitted, lab, client_of):
    colleague = client_for(hire(lab, "colleague", "technician"))
    address, typed = url("protocols:send_back", submitted.protocol), {"reason": "A slip"}

    assert colleague.post(address, typed).status_code == 403
    assert is_accepted(client_of("technician").post(address, typed))


def test_an_issued_protocol_cannot_be_returned(issued, manager):
    with pytest.raises(ValidationError, match="no longer being signed"):
        send_back(manager, issued.protocol, reason="Too late")


def test_a_returned_protocols_number_stays_with_its_campaign(submitted, rival, manager):
    send_back(manager, submitted.protocol, reason="Check the sizes")

    assert number_for(fail(rival)) == "2026-0002"
    assert number_for(submitted) == "2026-0001"


def test_a_withdrawn_protocols_number_is_not_used_again(issued, rival, manager):
    withdraw(manager, issued.protocol, reason="In doubt")

    assert number_for(fail(rival)) == "2026-0002"


def test_a_returned_amendment_keeps_its_number(amending, manager):
    send_back(manager, amending.protocol, reason="Check it again")

    assert number_for(amending) == "2026-0001-A1"


def test_amendments_count_on_and_keep_the_year_of_the_first_number(amended, manager, clock):
    clock.move_to("2027-02-01T09:00:00+00:00")
    start_amendment(manager, amended.protocol, reason="Another misprint")

    assert number_for(amended) == "2026-0001-A2"


@pytest.mark.parametrize(
    ("utc", "number"), [("20:58", "2026-0002"), ("21:00", "2027-0001")], ids=["before", "after"]
)
def test_numbers_start_again_at_the_laboratorys_own_new_year(submitted, rival, clock, utc, number):
    clock.move_to(f"2026-12-31T{utc}:00+00:00")

    assert number_for(fail(rival)) == number


@pytest.mark.django_db(transaction=True)
def test_simultaneous_submissions_get_one_number_a_campaign(finished, rival, client_of):
    trials = finished, fail(rival), finished

    at_once(*(partial(client_of("technician").post, submit_page(trial)) for trial in trials))

    assert sorted(protocol.number for protocol in Protocol.objects.all()) == [
        "2026-0001",
        "2026-0002",
    ]


@pytest.fixture
def worker(settings, monkeypatch):
    """It does the waiting jobs while a request waits for them."""
    settings.WAITS_FOR_JOBS = True
    monkeypatch.setattr(waiting, "sleep", lambda seconds: jobs.run_pending())


@pytest.mark.blank_pdfs
def test_the_password_submits_and_signs_once_though_sent_twice(finished, client_of, worker):
    client, address = client_of("technician"), submit_page(finished)
    typed = form_at(client, address) | SIGNING

    first, second = client.post(address, typed), client.post(address, typed)

    protocol = Protocol.objects.get()
    assert first.url == second.url == protocol.get_absolute_url()
    assert [signature.role for signature in protocol.signatures.all()] == ["technician"]


@pytest.mark.parametrize(("password", "error"), [("typo", "is wrong"), ("", "is required")])
def test_a_wrong_password_submits_nothing(finished, client_of, password, error):
    response = send(client_of("technician"), submit_page(finished), SIGNING, password=password)

    assert error in response.context["form"].errors["password"][0]
    assert not Protocol.objects.exists()


def test_a_document_that_is_not_made_in_time_is_left_to_be_signed(finished, client_of):
    client = client_of("technician")

    response = send(client, submit_page(finished), SIGNING)

    assert "Submitted, but not signed yet" in text_of(client.get(response.url))
    assert not Protocol.objects.get().signatures.exists()


def test_results_that_changed_behind_the_page_are_not_signed_unseen(finished, client_of):
    client, address = client_of("technician"), submit_page(finished)
    typed = form_at(client, address) | SIGNING
    finished.sizes(0, reason="Measured again", bar_diameter_mm="42.1")

    assert "The results changed" in refusal(client.post(address, typed))
    assert not Protocol.objects.exists()
