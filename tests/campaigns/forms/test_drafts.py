import pytest

from campaigns.models import Measurement
from tests.campaigns.actions import at_once, client_for, hire, step_url
from tests.campaigns.pages import Page, form_at, is_accepted, send

ROOM = {"temperature_c": "22,5", "soak_hours": "6", "illuminance_lx": "450"}


@pytest.fixture
def address(trial):
    return step_url("measure", trial, "conditions")


@pytest.fixture
def drafted(trial, client_of, address):
    client = client_of("technician")
    typed = form_at(client, address) | {"temperature_c": "22,5", "soak_hours": "six"}
    client.post(step_url("preview", trial, "conditions"), typed)
    return client


def test_a_draft_comes_back_as_typed_after_signing_in_again(drafted, client_of, address):
    offered = form_at(client_of("technician"), address)

    assert (offered["temperature_c"], offered["soak_hours"]) == (["22,5"], ["six"])
    assert not Measurement.objects.exists()


def test_a_draft_is_not_shown_to_a_colleague(drafted, lab, address):
    colleague = client_for(hire(lab, "colleague", "technician"))

    assert form_at(colleague, address)["temperature_c"] == [""]


def test_a_draft_can_be_discarded(drafted, trial, address):
    drafted.post(step_url("discard", trial, "conditions"))

    assert form_at(drafted, address)["temperature_c"] == [""]


def test_saving_ends_the_draft_and_leads_to_the_next_step(drafted, trial, address):
    response = send(drafted, address, ROOM)

    assert response.url == step_url("measure", trial, "sizes")
    assert form_at(drafted, address)["soak_hours"] == ["6"]


def test_a_save_over_a_newer_version_is_refused_with_both_shown(trial, lab, address):
    colleague = client_for(hire(lab, "colleague", "technician"))
    opened = form_at(colleague, address)
    trial.conditions("19.25")

    response = colleague.post(address, opened | ROOM)

    page = Page(response)
    assert response.status_code == 409
    assert "19.25 °C" in page.text
    assert page.fields["temperature_c"] == ["22,5"]
    assert Measurement.objects.count() == 1

    assert not is_accepted(colleague.post(address, page.fields))
    assert is_accepted(colleague.post(address, page.fields | {"reason": "Read again"}))
    assert [m.readings["temperature_c"] for m in Measurement.objects.all()] == ["19.25", "22.5"]


def test_an_old_draft_does_not_pass_for_a_correction_of_what_was_saved_since(
    drafted, trial, address
):
    trial.conditions("19.25")

    assert send(drafted, address, ROOM, reason="Typed yesterday").status_code == 409


@pytest.mark.django_db(transaction=True)
def test_of_two_simultaneous_saves_one_is_refused(trial, client_of, address):
    first, second = client_of("technician"), client_of("technician")
    one, other = (form_at(client, address) | ROOM for client in (first, second))

    answers = at_once(lambda: first.post(address, one), lambda: second.post(address, other))

    assert sorted(answer.status_code for answer in answers) == [302, 409]
    assert Measurement.objects.count() == 1
