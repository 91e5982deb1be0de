from decimal import Decimal
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.models import Recording
from campaigns.review.submission_blockers import blockers_of
from campaigns.services.recordings import add_recording
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.actions import hire
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url
from tests.campaigns.programmes.test_beam_life import CELLS, choose, life, years
from tests.campaigns.stages import remembered
from tests.protocols.documents import words_of


def swings(amplitude=8):
    """Ten cycles in 21 samples, which is 2 Hz at a rate of 4.2."""
    return [100 + amplitude * (-1) ** number for number in range(21)]


def file_of(rows):
    return SimpleUploadedFile("gauge.csv", "\n".join(map(str, ["Gauge 1", *rows])).encode())


@pytest.fixture
def client(client_of):
    return client_of("technician")


def upload(client, test, rows, **typed):
    usual = {**CELLS[0], "quantity": "stress_mpa", "sampling_hz": "4,2", "file": file_of(rows)}
    return send(client, url("campaigns:add_recording", test.campaign), usual | typed)


def listed(client, test):
    test.laboratory.settle()
    return text_of(client.get(url("campaigns:recordings", test.campaign)))


@pytest.fixture
def recorded(request, foundry, design):
    def play():
        details = {"quantity": "stress_mpa", "sampling_hz": Decimal("4.2")}
        for cell in CELLS:
            file = file_of(swings())
            add_recording(design.technician, design.campaign, file=file, conditions=cell, **details)
        choose(design, "records")
        design.record("life", None, {"static_level": 80})
        return design

    return remembered(request, foundry, play)


def test_the_page_shows_the_progress_and_then_the_count(design, client):
    assert "Upload one recording for each" in listed(client, design)
    assert is_accepted(upload(client, design, swings()))
    Recording.objects.update(progress_percent=40)
    waiting = text_of(client.get(url("campaigns:recordings", design.campaign)))
    assert "Counting cycles…" in waiting
    assert "40 %" in waiting
    assert "5.0 10 2.00 8.0" in listed(client, design)


def test_the_life_is_that_of_the_counted_cycles(recorded):
    assert life(recorded) == years(8**4, 2)
    assert recorded.verdict == "pass"


@pytest.mark.parametrize("gap", ["", "NaN", "overload"])
def test_a_gap_is_reported_with_its_row_and_stops_the_report(recorded, client, gap):
    upload(client, recorded, [*swings()[:5], gap, *swings()], reason="Measured again")
    assert "row 7" in listed(client, recorded).lower()
    assert recorded.verdict == "incomplete"
    assert "Service life: incomplete." in [o.message for o in blockers_of(recorded.progress)]


def test_a_flat_record_leaves_the_life_incomplete(recorded, client):
    upload(client, recorded, [100] * 21, reason="Measured again")
    assert "The recorded signal is flat" in listed(client, recorded)
    assert recorded.verdict == "incomplete"


def test_replacing_a_record_needs_a_reason_and_changes_the_life(recorded, client):
    files = set(Path(default_storage.location).rglob("*"))
    assert not is_accepted(upload(client, recorded, swings(16)))
    assert set(Path(default_storage.location).rglob("*")) == files
    assert is_accepted(upload(client, recorded, swings(16), reason="The gauge was loose"))
    recorded.laboratory.settle()
    share = 0.65 * 0.15
    assert life(recorded) == years(share * 16**4 + (1 - share) * 8**4, 2)


def test_forces_among_stresses_give_no_life(recorded, client):
    upload(client, recorded, swings(), quantity="force_kn", reason="Measured again")
    recorded.laboratory.settle()
    assert recorded.verdict == "incomplete"
    assert not recorded.progress.task("life").figures


def test_a_record_in_pascals_is_refused_and_not_left_to_break_the_life(recorded, client):
    upload(client, recorded, swings(8_000_000), reason="Measured again")
    assert "Check its unit" in listed(client, recorded)
    assert recorded.progress.task("life").is_done
    assert recorded.verdict == "incomplete"


def test_a_rate_that_the_time_column_belies_is_refused_and_can_be_put_right(design, client):
    rows = [f"{number / 50},{value}" for number, value in enumerate(swings())]
    upload(client, design, rows, sampling_hz="5")
    assert "does not agree with the sampling rate" in listed(client, design)
    assert is_accepted(upload(client, design, rows, sampling_hz="50"))
    assert "23.81" in listed(client, design)


def test_a_submitted_calculation_takes_no_record(recorded, client):
    recorded.submit()
    assert "cannot be changed" in refusal(upload(client, recorded, swings(), reason="Late"))
    text = words_of(recorded.protocol.file.read())
    assert text.count(Recording.objects.first().file.sha256) == 18


@pytest.mark.blank_pdfs
def test_whoever_uploaded_a_recording_cannot_approve_the_test(recorded):
    uploader = hire(recorded.laboratory, "uploader", "technician", "manager", "head")
    details = {"quantity": "stress_mpa", "sampling_hz": Decimal("4.2"), "reason": "Measured again"}
    add_recording(
        uploader, recorded.campaign, file=file_of(swings()), conditions=CELLS[0], **details
    )
    recorded.laboratory.settle()
    recorded.submit()
    recorded.sign(["technician"])

    with pytest.raises(ValidationError, match="You took part in this test"):
        recorded.sign(["uploader"])
