"""Today is 2 March 2026. The press is certified until 20 July; the old rig, until 18 February."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from equipment.models import Certificate
from equipment.services import add_certificate
from lims.models import TrailEntry

FORM = {
    "kind": "attestation",
    "number": "A-17",
    "issued_on": "2026-03-02",
    "valid_until": "2027-03-01",
}


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def press(lab):
    return lab.equipment["press"]


@pytest.fixture
def old_rig(lab):
    return lab.equipment["old_rig"]


def certify(client, equipment, **changes):
    return client.post(reverse("equipment:new_certificate", args=[equipment.pk]), FORM | changes)


def scan():
    return SimpleUploadedFile("scan.pdf", b"%PDF-1.7 a scan")


def test_validity_is_judged_by_the_day_of_use_with_both_ends_included(old_rig):
    days = [date(2024, 2, 19), date(2024, 2, 20), date(2026, 2, 18), date(2026, 2, 19)]
    assert old_rig.status == "expired"
    assert old_rig.uncertified(days) == [date(2024, 2, 19), date(2026, 2, 19)]


def test_the_status_turns_at_the_laboratorys_midnight(press, client_of, clock):
    for moment, label in [
        ("2026-06-19T23:50", "Certified"),
        ("2026-06-20T00:10", "Expires soon"),
        ("2026-07-20T23:50", "Expires soon"),
        ("2026-07-21T00:10", "No valid certificate"),
    ]:
        clock.move_to(f"{moment}+03:00")
        assert f"</span> {label}</span>" in client_of("auditor").get(press.get_absolute_url()).text


def test_renewing_expired_equipment_does_not_cover_the_gap(client, old_rig):
    assert certify(client, old_rig).url == old_rig.get_absolute_url()
    assert (old_rig.status, old_rig.valid_until) == ("valid", date(2027, 3, 1))
    assert old_rig.uncertified([date(2026, 3, 1), date(2026, 3, 2)]) == [date(2026, 3, 1)]
    assert old_rig.certificates.count() == 3


def test_an_expired_instrument_can_be_renewed_by_calibration(press, client_of, clock):
    clock.move_to("2026-08-03T09:00+03:00")
    assert press.status == "expired"
    certify(client_of("technician"), press, kind="calibration", issued_on="03.08.2026")
    assert press.status == "valid"


def test_a_rig_needs_an_attestation_not_a_calibration(client, old_rig):
    certify(client, old_rig, kind="calibration")
    assert old_rig.status == "expired"


def test_of_two_certificates_in_force_the_newer_one_is_named(technician, press):
    dates = {"issued_on": date(2026, 3, 1), "valid_until": date(2027, 2, 28)}
    newer = add_certificate(technician, press, kind="verification", number="V-2", **dates)
    assert press.certificate_on(date(2026, 3, 1)) == newer
    assert press.certificate_on(date(2026, 2, 28)).valid_until == date(2026, 7, 20)
    assert press.valid_until == date(2027, 2, 28)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("issued_on", "2026-03-03"),
        ("issued_on", "0026-03-02"),
        ("valid_until", "2026-03-01"),
        ("valid_until", "9999-12-31"),
    ],
)
def test_an_impossible_date_is_refused_at_its_field(client, old_rig, field, value):
    page = certify(client, old_rig, **{field: value})
    assert list(page.context["form"].errors) == [field]
    assert f'value="{value}"' in page.text
    assert old_rig.certificates.count() == 2


def test_an_annulled_certificate_covers_no_day_but_stays_in_the_history(client, press):
    certificate = press.certificates.first()
    url = reverse("equipment:annul_certificate", args=[certificate.pk])
    assert list(client.post(url, {"reason": " "}).context["form"].errors) == ["reason"]
    assert press.status == "valid"

    page = client.post(url, {"reason": "Revoked"}, follow=True)
    assert press.status == "expired"
    assert press.certificate_on(certificate.issued_on) is None
    assert certificate.number in page.text
    assert "Annulled" in page.text
    entry = TrailEntry.objects.latest("number")
    assert (entry.subject, entry.reason) == (press.reference, "Revoked")


def test_a_scan_comes_with_its_certificate(client, old_rig):
    certify(client, old_rig, scan=scan())
    url = Certificate.objects.get(number="A-17").scan.get_absolute_url()
    assert f'href="{url}"' in client.get(old_rig.get_absolute_url()).text
    response = client.get(url)
    assert (response["Content-Type"], response.getvalue()) == ("application/pdf", scan().read())


def test_a_scan_may_be_added_later_but_never_replaced(client, press):
    url = reverse("equipment:add_scan", args=[press.certificates.first().pk])
    client.post(url, {"scan": scan()})
    again = client.post(url, {"scan": SimpleUploadedFile("other.pdf", b"%PDF-1.7 other")})
    assert "already has its scan" in again.text
    assert press.certificates.first().scan.name == "scan.pdf"
