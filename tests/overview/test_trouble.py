"""Bad news is shown first, and wherever its test is named."""

from datetime import timedelta

import pytest

from campaigns.services.measuring import record_measurement
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.tbt2211 import WAGON, Inspection
from lims.services.people import change_account
from overview.worklists import waiting_for
from tests.campaigns.pages import Page, text_of, url
from tests.campaigns.rigs.controllers import Controller, runs
from tests.queries import count_queries

pytestmark = pytest.mark.blank_pdfs

QUERIES = {
    "technician's home": 16,
    "manager's home": 27,
    "head's home": 31,
    "open campaign": 28,
    "submitted campaign": 32,
    "protocol": 67,
}


def test_a_failure_shows_before_it_is_submitted(trial, rival, client_of):
    trial.sizes(0, free_height_mm="420")
    client, named = client_of("head"), f"{trial.campaign} ✕ Fail"

    assert named in text_of(client.get("/"))
    assert "1 Failed, and not yet issued" in text_of(client.get("/"))
    assert named in text_of(client.get(trial.specimens[0].get_absolute_url()))
    assert "Batch 1 ✕ Fail" in text_of(client.get(trial.batch.get_absolute_url()))
    assert text_of(client.get(url("specimens:batches"))).count("✕ Fail") == 1
    assert text_of(client.get(url("overview:search"), {"find": "П-7"})).count("✕ Fail") == 1
    failing = text_of(client.get(url("campaigns:index"), {"verdict": "fail"}))
    assert str(trial.campaign) in failing
    assert str(rival.campaign) not in failing


def test_a_failed_protocol_wears_no_tick(condemned, client_of):
    client = client_of("head")
    pages = ("/", url("protocols:index"), url("campaigns:index"))

    for address in (*pages, condemned.batch.get_absolute_url()):
        text = text_of(client.get(address))
        assert "✕ Fail" in text
        assert "✓" not in text
    assert "Failures of the last 30 days" in text_of(client.get("/"))
    assert "✕ Fail – Issued" in text_of(client.get(condemned.protocol.get_absolute_url()))


def test_late_work_comes_before_newer_work_and_reaches_the_head(lab, clock, technician, client_of):
    late = Trial(lab, LOCOMOTIVE, "1", customer="Depot").campaign
    clock.shift(timedelta(days=14))
    newer = Trial(lab, LOCOMOTIVE, "2").campaign
    assert "failing or late" not in text_of(client_of("head").get("/"))
    clock.shift(timedelta(days=1))

    assert [item.record for item in waiting_for(technician)[0].items] == [late, newer]
    head = client_of("head")
    line = f"batch 1 0 / 9 {technician} 2 weeks Overdue since 16 Mar 2026"
    assert line in text_of(head.get("/"))
    overdue = text_of(head.get(url("campaigns:index"), {"status": "overdue"}))
    assert "✕ Overdue" in overdue
    assert str(newer) not in overdue


def test_a_silent_rig_comes_first_for_all_the_staff(running, lab, client_of):
    Controller(running, client_of("technician")).report(runs(300))

    for username in ("technician", "manager", "head"):
        worklist, (item,), _has_more = waiting_for(lab.people[username])[0]
        assert worklist.title == "Rigs"
        assert "silent" in item.alarm
        assert item.progress == (90_000, 500_000)


def test_the_head_sees_who_must_sign_or_that_nobody_can(submitted, lab, manager, client_of):
    submitted.sign(["technician"])
    head = client_of("head")
    assert f"batch 1 {manager} 0 minutes" in text_of(head.get("/"))

    change_account(lab.people["admin"], manager, is_active=False)

    assert "Nobody who has an account may sign next." in text_of(head.get("/"))


def test_a_large_campaign_lists_its_bad_springs_and_folds_the_sound_ones(lab, client_of):
    play = Inspection(lab, WAGON, "7", "delivery_of_each", size=23)
    play.test("conditions")
    play.inspect(looks_sound=False)
    client, address = client_of("manager"), play.campaign.get_absolute_url()
    bad, sound = (play.specimens[index].get_absolute_url() for index in (0, 5))

    page = Page(client.get(address))

    assert "Specimens: 22" in page.text
    assert bad in page.links
    assert sound not in page.links
    assert sound in Page(client.get(address + "?all")).links


def test_a_waiting_page_asks_only_whether_its_job_has_ended(trial, lab, technician, client_of):
    readings = {"temperature_c": 21, "soak_hours": 18, "illuminance_lx": 520}
    details = {"instruments": lab.equipment, "measured_on": lab.today, "based_on": 0}
    record_measurement(technician, trial.campaign, "conditions", None, readings=readings, **details)
    client, job = client_of("technician"), trial.campaign.evaluations.last().calculation
    address = url("lims:await_job", job.reference)

    assert f'hx-get="{address}"' in client.get(trial.campaign.get_absolute_url()).text
    assert "HX-Trigger" not in client.get(address)
    # The page said that the queue was down, and it is up.
    assert "job-ended" in client.get(address + "?stalled")["HX-Trigger"]
    lab.settle()
    assert "job-ended" in client.get(address)["HX-Trigger"]


def test_the_daily_pages_make_a_known_number_of_queries(submitted, rival, lab, client_of):
    submitted.sign(["technician"])
    pages = {
        "technician's home": (client_of("technician"), "/"),
        "manager's home": (client_of("manager"), "/"),
        "head's home": (client_of("head"), "/"),
        "open campaign": (client_of("technician"), rival.campaign.get_absolute_url()),
        "submitted campaign": (client_of("manager"), submitted.campaign.get_absolute_url()),
        "protocol": (client_of("manager"), submitted.protocol.get_absolute_url()),
    }

    def counts():
        for client, address in pages.values():
            client.get(address)
        return {name: count_queries(lambda c=c, a=a: c.get(a)) for name, (c, a) in pages.items()}

    assert counts() == QUERIES
    Trial(lab, LOCOMOTIVE, "3")
    print(counts())
    assert counts() == QUERIES
