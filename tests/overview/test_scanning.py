from datetime import timedelta

import pytest
from django.test import Client

from campaigns.models import Run
from tests.campaigns.actions import march, step_url
from tests.campaigns.pages import text_of, url


@pytest.fixture
def client(client_of):
    return client_of("technician")


def scan(client, specimen):
    return client.get(f"/q/s{specimen.pk}").url


def test_a_specimen_leads_through_its_own_steps(client, trial):
    second = trial.specimens[1]
    assert scan(client, second) == step_url("measure", trial, "conditions")
    trial.conditions()
    assert scan(client, second) == step_url("measure", trial, "sizes", 1)
    trial.sizes(1)
    assert scan(client, second) == step_url("measure", trial, "tarring", 1)
    trial.tarring(1)
    assert scan(client, second) == url("campaigns:book", trial.campaign, "fatigue")


def test_whoever_cannot_enter_readings_gets_the_steps_page(client_of, trial):
    expected = step_url("step", trial, "conditions")
    assert scan(client_of("auditor"), trial.specimens[0]) == expected


def test_a_booked_specimen_and_its_rig_lead_to_the_run(client, measured):
    measured.book(march(3))
    run = measured.run
    assert scan(client, measured.specimens[0]) == run.get_absolute_url()
    assert client.get(f"/q/e{run.rig_id}").url == run.get_absolute_url()


def test_a_run_under_way_comes_before_any_booking(client, running):
    run, overdue = running.run, Run.objects.get()
    overdue.pk, overdue.status = None, Run.Status.BOOKED
    overdue.starts_at -= timedelta(days=1)
    overdue.save()
    assert client.get(f"/q/e{run.rig_id}").url == run.get_absolute_url()
    assert scan(client, running.specimens[0]) == run.get_absolute_url()


def test_with_nothing_waiting_a_label_leads_to_its_page(client, finished):
    for specimen in (finished.specimens[0], finished.batch.specimens.last()):
        assert scan(client, specimen) == specimen.get_absolute_url()
    assert client.get(f"/q/e{finished.run.rig_id}").url == finished.run.rig.get_absolute_url()


def test_a_stranger_signs_in_and_goes_on(trial):
    client = Client()
    sign_in = scan(client, trial.specimens[0])
    arrived = client.post(sign_in, {"username": "technician", "password": "demo"}, follow=True)
    assert arrived.request["PATH_INFO"] == step_url("measure", trial, "conditions")


@pytest.mark.parametrize(
    "typed",
    [
        "http://testserver/q/s{}",
        " https://old-name.example:8000/q/s{}\n",
        "HTTP://TESTSERVER/Q/S{}",
        "реезЖ..192ю168ю0ю7Ж8000.й.ы{}",
        "реезыЖ//дфи/й/ы{}",
    ],
    ids=["as printed", "another host", "caps lock", "Russian layout", "Russian layout of a Mac"],
)
def test_the_search_box_takes_what_a_scanner_types(client, trial, typed):
    found = client.get(url("overview:search"), {"find": typed.format(trial.specimens[0].pk)})
    assert found.url == step_url("measure", trial, "conditions")


def test_an_unknown_label_finds_nothing(client):
    assert client.get("/q/s999").status_code == 404
    found = client.get(url("overview:search"), {"find": "http://testserver/q/e" + "9" * 40})
    assert "Nothing matches." in text_of(found)
