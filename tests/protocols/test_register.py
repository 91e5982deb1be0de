import csv
import re
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.test import Client

from demo.gost32208 import WAGON, Trial
from lims.services.people import issue_token
from protocols.models import Protocol
from protocols.services.register import send_back, submit
from tests.campaigns.pages import text_of, url
from tests.campaigns.stages import remembered
from tests.protocols.documents import verify

PASSED, FAILED, UNSIGNED = "2026-0001", "2026-0002", "2026-0003"
API = "/api/v1/protocols/"


@pytest.fixture
def register(request, lab, clock, issued):
    """A pass of 8 March, a failure of the 10th at 00:30, and one not yet rendered."""

    def failed(batch):
        trial = Trial(lab, WAGON, batch, language="en")
        trial.conditions()
        trial.sizes(0, bar_diameter_mm="26")
        return trial

    def play():
        clock.move_to("2026-03-09T21:30:00+00:00")
        second = failed("В-45")
        second.submit()
        second.sign()
        third = failed("Ж-88")
        submit(third.technician, third.campaign)

    remembered(request, lab, play)
    return {protocol.number: protocol for protocol in Protocol.objects.all()}


@pytest.fixture
def auditor(client_of):
    return client_of("auditor")


@pytest.fixture
def program(register, lab):
    return Client(headers={"Authorization": f"Bearer {issue_token(lab.people['auditor'])}"})


def listed(client, **query):
    return re.findall(r"2026-\d{4}", text_of(client.get(url("protocols:index"), query)))


def zipped(client, **query):
    return ZipFile(BytesIO(client.get(url("protocols:archive"), query).getvalue()))


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ({}, [UNSIGNED, FAILED, PASSED]),
        ({"q": FAILED}, [FAILED]),
        ({"q": "демо.25"}, [PASSED]),
        ({"q": "тележки"}, [UNSIGNED, FAILED]),
        ({"q": "b-45"}, [FAILED]),
        ({"q": "Ж-88-02"}, [UNSIGNED]),
        ({"q": "Ж-88-03"}, []),
        ({"since": "2026-03-10"}, [FAILED]),
        ({"until": "2026-03-09"}, [PASSED]),
        ({"verdict": "pass"}, [PASSED]),
        ({"verdict": "fail", "status": "issued"}, [FAILED]),
        ({"sort": "number"}, [PASSED, FAILED, UNSIGNED]),
        ({"sort": "-batch"}, [UNSIGNED, FAILED, PASSED]),
    ],
    ids=str,
)
def test_the_register_is_searched_and_sorted(register, auditor, query, numbers):
    assert listed(auditor, **query) == numbers


def test_the_register_is_filtered_by_product(register, auditor):
    assert listed(auditor, product=register[PASSED].campaign.batch.product.pk) == [PASSED]


def test_a_returned_number_is_listed_once(register, auditor, manager, technician):
    send_back(manager, register[UNSIGNED], reason="Measure again")
    assert listed(auditor, status="returned") == [UNSIGNED]

    submit(technician, register[UNSIGNED].campaign)

    assert listed(auditor) == [UNSIGNED, FAILED, PASSED]


@pytest.mark.parametrize(
    ("query", "numbers"),
    [({}, [PASSED, FAILED]), ({"verdict": "fail"}, [FAILED]), ({"chosen": PASSED}, [PASSED])],
    ids=str,
)
def test_the_zip_holds_the_issued_protocols_of_the_selection(register, auditor, query, numbers):
    archive = zipped(auditor, **query)

    found = {name: archive.read(name) for name in archive.namelist() if name.endswith(".pdf")}
    assert found == {f"{number}.pdf": register[number].file.read() for number in numbers}


def test_the_zip_says_what_is_superseded_and_is_enough_to_verify(amended, auditor, tmp_path):
    archive = zipped(auditor)

    rows = csv.DictReader(archive.read("register.csv").decode().splitlines())
    assert {row["file"]: row["status"] for row in rows} == {
        "2026-0001.pdf": "superseded",
        "2026-0001-A1.pdf": "issued",
    }
    authority = archive.extract("ressora-authority.pem", tmp_path)
    assert verify(archive.read("2026-0001.pdf"), "--trust", authority)[0] == 0


def test_an_empty_selection_gives_a_message_and_no_zip(register, auditor):
    response = auditor.get(url("protocols:archive"), {"chosen": UNSIGNED}, follow=True)

    assert "Select from 1 to" in text_of(response)


def test_the_public_page_shows_the_standing_and_no_readings(issued):
    protocol = issued.protocol

    text = text_of(Client().get(protocol.snapshot.verification_url))

    assert "2026-0001" in text
    assert "Issued" in text
    assert sha256(protocol.file.read()).hexdigest() in text
    assert not [part for part in ("45.5", "278.0", "500 000", "П-71", "ДЕМО.25") if part in text]
    assert Client().get(url("protocols:status", protocol.number)).status_code == 404


def test_the_api_gives_the_fields_of_the_contract(register, program):
    unsigned, _, passed = program.get(API).json()["results"]

    expected = {
        "number": PASSED,
        "standard": "gost32208",
        "kind": "periodic_protocol",
        "language": "en",
        "status": "issued",
    }
    assert {name: passed[name] for name in expected} == expected
    assert (unsigned["status"], unsigned["pdf"]) == ("signing", None)
    assert PASSED in text_of(Client().get(passed["verification_url"]))


def test_the_apis_pdf_address_serves_the_signed_bytes_to_a_token_alone(register, program):
    (item,) = program.get(API, {"verdict": "pass"}).json()["results"]

    response = program.get(item["pdf"], headers={"Accept": "application/pdf"})

    assert item["pdf"].startswith("http://testserver/")
    assert response.getvalue() == register[PASSED].file.read()
    assert Client().get(item["pdf"]).status_code == 401


def test_the_api_is_paged(program):
    first = program.get(API, {"page_size": 2}).json()
    second = program.get(first["next"]).json()

    assert [item["number"] for item in first["results"]] == [UNSIGNED, FAILED]
    assert [item["number"] for item in second["results"]] == [PASSED]
    assert second["next"] is None


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_the_api_refuses_a_request_without_a_valid_token(lab, headers):
    assert Client(headers=headers).get(API).status_code == 401
