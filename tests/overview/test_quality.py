"""Due tests, trends, an instrument's impact and the dossier, through their pages."""

import json
from datetime import date, datetime, timedelta
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client

from campaigns.services.campaigns import cancel_campaign
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import TIME_ZONE
from lims.services.files import attach
from overview.due import periodic_tests
from overview.outlooks import DRIFTS
from specimens.services import change_product
from tests.campaigns.pages import text_of, url
from tests.campaigns.stages import remembered


@pytest.fixture
def accepted(request, lab, issued):
    """Measured on 2 March 2026, and on the rig until the 3rd."""

    def play():
        issued.decide("accepted")
        return issued

    return remembered(request, lab, play)


@pytest.mark.parametrize(
    ("moment", "said"),
    [
        ("2026-08-03T23:59", None),
        ("2026-08-04T00:01", "Due by 3 Sep 2026"),
        ("2026-09-03T23:59", "Due by 3 Sep 2026"),
        ("2026-09-04T00:01", "Overdue since 3 Sep 2026"),
    ],
)
def test_a_test_falls_due_by_the_laboratorys_midnight(
    accepted, manager, client_of, clock, moment, said
):
    change_product(manager, accepted.batch.product, periodic_months=6, reason="By contract")
    clock.move_to(datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo(TIME_ZONE)).timestamp())
    text = text_of(client_of("manager").get("/"))
    assert said in text if said else "Periodic tests due" not in text


def test_nothing_is_due_without_an_interval_or_while_the_test_runs(accepted, lab, manager):
    assert list(periodic_tests()) == []
    change_product(manager, accepted.batch.product, periodic_months=1, reason="By contract")
    assert [due.on for due in periodic_tests()] == [date(2026, 4, 3)]
    Trial(lab, LOCOMOTIVE, "2")
    assert list(periodic_tests()) == []


def test_a_trend_flags_a_drift_inside_the_tolerance_and_leaves_out_what_was_set_aside(
    lab, manager, client_of
):
    heights = iter((400.1, 399.9, 399.8, 400.0, 400.2, 400.4, 400.6, 400.8, 399.0, 399.0))
    trials = [Trial(lab, LOCOMOTIVE, str(number)) for number in range(5)]
    for trial in trials:
        trial.sizes(0, free_height_mm=next(heights))
        trial.sizes(1, free_height_mm=next(heights))
    cancel_campaign(manager, trials[-1].campaign, reason="Wrong springs")
    address, client = url("overview:trends", trials[0].batch.product), client_of("auditor")

    page = client.get(address)

    trend = page.context["trend"]
    assert page.context["flagged"] == [trend]
    assert trend.figure.key == "sizes.free_height_mm"
    assert len(trend.points) == 8
    assert trend.signals[trend.points[-1]] in text_of(page)
    DRIFTS.refresh()
    assert f"Free height: {trend.latest_signal}." in text_of(client_of("head").get("/"))
    assert "3-02" in text_of(client.get(trend.points[-1].url))
    of_a_heat = client.get(address, {"figure": "sizes.free_height_mm", "heat": "П-71"})
    assert [point.number for point in of_a_heat.context["trend"].points] == [399.8, 400.0]
    assert client.get(address, {"figure": "nothing", "maker": "\0"}).status_code == 200


@pytest.mark.parametrize(("key", "last_day"), [("press", "2026-03-02"), ("big_rig", "2026-03-03")])
def test_the_impact_reaches_back_to_the_day_and_no_further(accepted, lab, client_of, key, last_day):
    address, client = url("overview:impact", lab.equipment[key]), client_of("auditor")
    next_day = date.fromisoformat(last_day) + timedelta(days=1)
    for query in ({}, {"since": last_day}):
        assert accepted.protocol.number in text_of(client.get(address, query))
    assert "No test has used this equipment" in text_of(client.get(address, {"since": next_day}))


def test_the_affected_batches_go_on_hold_with_one_reason(accepted, lab, client_of):
    client = client_of("manager")
    client.post(url("overview:impact", lab.equipment["second_rig"]), {"reason": "Never used"})
    client.post(url("overview:impact", lab.equipment["press"]), {"reason": ""})
    assert accepted.batch.decisions.count() == 1

    client.post(url("overview:impact", lab.equipment["press"]), {"reason": "Reads 3 % high"})

    decision = accepted.batch.decisions.first()
    assert decision.status == "held"
    assert decision.reason == f"{lab.equipment['press']}: Reads 3 % high"


def test_a_dossier_holds_the_whole_record_and_can_be_checked(
    accepted, technician, client_of, tmp_path
):
    attach(technician, accepted.run, files=[SimpleUploadedFile("..\\rig log.txt", b"0;5")])
    answer = client_of("auditor").get(url("overview:dossier", accepted.batch))
    archive = ZipFile(BytesIO(answer.getvalue()))
    archive.extractall(tmp_path)

    lines = archive.read("SHA256SUMS").decode().splitlines()
    sums = {name: digest for digest, name in (line.split("  ") for line in lines)}
    others = set(archive.namelist()) - {"SHA256SUMS"}
    assert sums == {name: sha256(archive.read(name)).hexdigest() for name in others}
    assert [archive.read(name) for name in others if name.endswith("rig-log.txt")] == [b"0;5"]
    assert f"readings/campaign-{accepted.campaign.pk}.xlsx" in others
    assert len(json.loads(archive.read("certificates/index.json"))) == 6
    trail = list(map(json.loads, archive.read("trail.jsonl").splitlines()))
    assert trail[-1]["actor_name"] == technician.full_name
    pdf = tmp_path / f"protocols/{accepted.protocol.number}.pdf"
    call_command("verify", str(pdf), "--trust", str(tmp_path / "ressora-authority.pem"))


def test_anyone_can_learn_whether_a_file_is_the_one_issued(issued):
    protocol, content = issued.protocol, issued.protocol.file.read()

    def answer(copy):
        given = {"copy": SimpleUploadedFile("a.pdf", copy)}
        return text_of(Client().post(protocol.verification_path, given))

    assert "is the one issued, byte for byte" in answer(content)
    assert "is not the one issued" in answer(content + b"\n")


def test_a_protocols_page_leads_to_each_readings_history_and_certificate(issued, client_of):
    page = client_of("auditor").get(issued.protocol.get_absolute_url()).text
    for measurement in issued.campaign.measurements.all():
        assert f'href="{measurement.get_absolute_url()}"' in page
        assert all(f"{use.certificate.number}</a>" in page for use in measurement.uses.all())
