from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from demo.gost32208 import LOCOMOTIVE, WAGON, receive_batch
from lims.trail.verification import faults
from specimens.forms import SerialsForm
from specimens.models import Specimen
from specimens.services import change_batch

CYRILLIC, LATIN = "АВ-1", "AB-1"


def register(client, batch, serials, count=""):
    url = reverse("specimens:register", args=[batch.pk])
    return client.post(url, {"serials": serials, "count": count})


def refusal(page, field="serials"):
    (message,) = page.context["form"].errors[field]
    return message


def added_to(batch):
    return [specimen.serial for specimen in batch.specimens.order_by("pk")[6:]]


@pytest.mark.parametrize(
    ("typed", "count", "serials"),
    [
        ("A1\r\nA2\r\n\r\n", "", ["A1", "A2"]),
        ("A1, A2;A3\t A   4 ", "", ["A1", "A2", "A3", "A 4"]),
        ("A-098", "3", ["A-098", "A-099", "A-100"]),
        ("26/9", "2", ["26/9", "26/10"]),
        ("A1, B7", "2", ["A1", "B7"]),
    ],
)
def test_serials_are_pasted_listed_or_counted_on(typed, count, serials):
    form = SerialsForm({"serials": typed, "count": count})
    assert form.is_valid()
    assert form.cleaned_data["serials"] == serials


@pytest.mark.parametrize(
    ("typed", "count", "field"),
    [
        (", ;", "", "serials"),
        ("A-1x", "3", "serials"),
        ("A1, A2", "3", "serials"),
        ("A1", "0", "count"),
        ("A1", "5001", "count"),
    ],
)
def test_serials_that_cannot_be_counted_are_refused(typed, count, field):
    assert list(SerialsForm({"serials": typed, "count": count}).errors) == [field]


def test_a_batch_can_be_filled_at_once_but_not_overfilled(client, technician, batch):
    change_batch(technician, batch, size=1206, reason="Recount")
    assert "at most 1200 more" in refusal(register(client, batch, "S-0001", 1201))
    assert register(client, batch, "S-0001", 1200).url == batch.get_absolute_url()
    assert added_to(batch) == [f"S-{number:04}" for number in range(1, 1201)]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("N1, N2, N2", "Given more than once: N2."),
        (f"N1, {CYRILLIC}, ab-1", f"Given more than once: {CYRILLIC}, ab-1."),
        ("N1, 1-03", "Already registered for this product: 1-03."),
        (f"N1, {'9' * 61}", f"Too long: {'9' * 61}."),
    ],
)
def test_one_bad_serial_is_named_and_none_is_registered(client, batch, typed, message):
    page = register(client, batch, typed)
    assert refusal(page) == message
    assert typed in page.text
    assert added_to(batch) == []


def test_a_stamp_is_unique_within_its_product_in_either_alphabet(lab, client, batch):
    sister, stranger = receive_batch(lab, LOCOMOTIVE, "2"), receive_batch(lab, WAGON, "3")
    register(client, batch, CYRILLIC)
    assert CYRILLIC in refusal(register(client, sister, LATIN))
    register(client, stranger, LATIN)
    assert [added_to(one) for one in (batch, sister, stranger)] == [[CYRILLIC], [], [LATIN]]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("requests", "complaint"),
    [
        ([("N-001", 100), ("N-100", 100)], "Already registered for this product: N-100."),
        ([("L-001", 200), ("R-001", 200)], "at most 34 more"),
    ],
    ids=["one serial", "the room left"],
)
def test_of_two_simultaneous_requests_one_wins_whole(client_of, batch, requests, complaint):
    clients, together = [client_of("technician"), client_of("manager")], Barrier(2)

    def post(client, request):
        try:
            together.wait(timeout=30)
            return register(client, batch, *request)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        lost, won = sorted(pool.map(post, clients, requests), key=lambda page: page.status_code)
    assert (lost.status_code, won.status_code) == (200, 302)
    assert complaint in lost.text
    assert len(added_to(batch)) == requests[0][1]
    assert list(faults()) == []


def test_a_serial_is_corrected_with_a_reason_to_one_that_is_free(client, batch):
    specimen = batch.specimens.get(serial="1-01")
    url = reverse("specimens:edit_specimen", args=[specimen.pk])
    assert refusal(client.post(url, {"serial": LATIN}), "reason")
    assert "1-02" in refusal(client.post(url, {"serial": "1-02", "reason": "Misread"}), "serial")

    for serial in (LATIN, CYRILLIC):
        client.post(url, {"serial": serial, "reason": "Misread"})
        assert Specimen.objects.get(pk=specimen.pk).serial == serial
    assert CYRILLIC in refusal(register(client, batch, LATIN))
    assert register(client, batch, "1-01").status_code == 302


def test_several_files_attach_to_one_specimen(client, batch):
    specimen, other = batch.specimens.all()[:2]
    files = [SimpleUploadedFile(name, b"readings") for name in ("before.txt", "after.txt")]
    url = reverse("specimens:attach", args=[specimen.pk])
    page = client.post(url, {"files": files}, follow=True)
    assert "before.txt" in page.text
    assert "after.txt" in page.text
    assert "before.txt" not in client.get(other.get_absolute_url()).text
