"""Every honest mistake has a way out, and no way out hides a real failure."""

from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError

from campaigns.sampling.stock import free_specimens
from campaigns.services.recordings import add_recording
from equipment.services import add_scan
from lims.models import TrailEntry
from lims.services.files import attach
from lims.trail.verification import faults
from overview import dossier
from protocols.services.amendments import abandon_amendment
from protocols.services.register import send_back, start_amendment, withdraw
from specimens.services import add_revision, change_batch
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.actions import photo
from tests.campaigns.leaf_springs import progress_of
from tests.campaigns.pages import is_accepted, send, text_of, url
from tests.evidence.helpers import concerns, issue, page, public_page, redraw, status_of

pytestmark = pytest.mark.blank_pdfs


def test_correcting_a_mistyped_drawing_recalculates_the_open_campaign(measured, client_of):
    redraw(measured, outer_diameter_mm=287)
    assert progress_of(measured).verdict == "fail"
    assert "found not to conform" in page(client_of("manager"), measured.batch)

    address = url("specimens:correct_drawing", measured.batch.revision)
    assert is_accepted(
        send(client_of("manager"), address, outer_diameter_mm=278, reason="287 for 278")
    )
    measured.laboratory.settle()
    assert progress_of(measured).task("sizes", measured.specimens[0]).verdict == "pass"
    assert "Pieces left" not in page(client_of("manager"), measured.batch)


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"outer_diameter_mm": 287}, "held", "The verdict would change"),
        ({"heat_treatment": "Oil quenched"}, "accepted", "The verdict is the same"),
    ],
)
def test_correcting_a_drawing_flags_the_issued_protocol(issued, change, status, message):
    issued.decide("accepted")
    redraw(issued, **change)

    assert status_of(issued.batch) == status
    assert message in public_page(issued.protocol)
    assert progress_of(issued).verdict == "pass"


def test_springs_that_a_failed_test_never_touched_can_be_tested_again(trial):
    trial.conditions()
    trial.sizes(0, bar_diameter_mm="41")
    issue(trial, "Measured twice")

    assert [one in free_specimens(trial.batch) for one in trial.specimens] == [False, True]


def test_a_campaign_on_another_revision_says_so_and_can_be_moved(measured, manager, client_of):
    product, client = measured.batch.product, client_of("technician")
    drawing = product.get_standard().drawing.read(measured.batch.revision.drawing)
    revision = add_revision(manager, product, label="Б", drawing=drawing, reason="New")
    change_batch(manager, measured.batch, revision=revision, reason="From its label")
    warning = "revision А, but its batch is made to revision Б"

    assert warning in page(client, url("campaigns:book", measured.campaign, "fatigue"))
    assert warning in page(client, url("protocols:submit", measured.campaign))
    send(client_of("manager"), url("campaigns:move", measured.campaign), reason="As the batch")
    assert progress_of(measured).campaign.revision == revision


def test_a_withdrawn_attachment_leaves_everything_but_the_trail(trial, technician, client_of):
    client, spring = client_of("technician"), trial.specimens[0]
    (payslip,) = attach(technician, spring, files=[photo()], caption="Payslip")
    send(client, url("lims:withdraw_attachment", payslip), reason="The wrong file")

    assert "Payslip" not in page(client, spring)
    assert client.get(payslip.file.get_absolute_url()).status_code == 404
    with dossier.zipped(trial.batch) as content:
        assert not [name for name in ZipFile(content).namelist() if name.startswith("files/")]
    entry = TrailEntry.objects.get(record=payslip.file.reference, created=True)
    assert entry.changes["sha256"][1] == payslip.file.sha256
    assert list(faults()) == []


def test_a_protocol_that_shows_a_withdrawn_photo_is_made_again(broken, technician, client_of):
    (wrong,) = attach(technician, broken.run.mounts.first(), files=[photo()])
    protocol = broken.submit()
    send(client_of("manager"), url("lims:withdraw_attachment", wrong), reason="Another spring")

    with pytest.raises(ValidationError, match="has been withdrawn"):
        broken.sign()
    send_back(technician, protocol, reason="Without the photo")
    assert issue(broken).snapshot.contents.runs[0].photos == []


def test_a_wrong_scan_is_withdrawn_and_the_right_one_added(lab, technician, client_of):
    certificate, client = lab.equipment["press"].certificates.first(), client_of("technician")
    wrong = certificate.scan or add_scan(technician, certificate, scan=photo()).scan
    send(client, url("equipment:withdraw_scan", certificate), reason="Of another press")

    assert client.get(wrong.get_absolute_url()).status_code == 404
    assert add_scan(technician, certificate, scan=photo()).scan != wrong


def test_withdrawing_a_recording_brings_back_the_one_that_it_replaced(design, client_of):
    design.upload("straight", 1, 10, seconds=5)
    (right,) = design.campaign.recordings.current()
    details = {name: getattr(right, name) for name in ("conditions", "quantity", "sampling_hz")}
    wrong = add_recording(
        design.technician, design.campaign, file=photo(), reason="Newer", **details
    )
    design.laboratory.settle()
    client = client_of("technician")
    send(client, url("campaigns:withdraw_recording", wrong), reason="The wrong file")

    assert design.campaign.recordings.current() == [right]
    assert client.get(wrong.file.get_absolute_url()).status_code == 404


def test_an_amendment_begun_by_mistake_is_abandoned(issued, manager, client_of):
    start_amendment(manager, issued.protocol, reason="The wrong protocol")
    assert "is being amended" in public_page(issued.protocol)

    send(client_of("manager"), url("protocols:abandon", issued.campaign), reason="By mistake")
    assert (status_of(issued.campaign), progress_of(issued).verdict) == ("issued", "pass")
    assert concerns(issued.batch) == ""
    assert "Since this document" not in public_page(issued.protocol)


def test_abandoning_cannot_hide_a_new_reading(issued, manager):
    start_amendment(manager, issued.protocol, reason="Measured again")
    issued.sizes(0, reason="Measured again", bar_diameter_mm="41")
    with pytest.raises(ValidationError, match="The records differ"):
        abandon_amendment(manager, issued.campaign, reason="Never mind")

    issued.sizes(0, reason="That was another spring")
    abandon_amendment(manager, issued.campaign, reason="Nothing was wrong")
    assert len(progress_of(issued).task("sizes", issued.specimens[0]).measurements) == 1


def test_a_withdrawn_failure_cannot_be_amended_into_a_pass(condemned, manager):
    withdraw(manager, condemned.protocol, reason="In doubt")

    with pytest.raises(ValidationError, match="A withdrawal is final"):
        start_amendment(manager, condemned.protocol, reason="It passed after all")


def test_a_technician_cancels_their_own_campaign_only_while_it_is_empty(trial, rival, client_of):
    client = client_of("technician")
    send(client, url("campaigns:cancel", trial.campaign), reason="The wrong batch")
    refused = client.get(url("campaigns:cancel", rival.campaign))

    assert status_of(trial.campaign) == "cancelled"
    assert refused.status_code == 403
    assert f"Who can do it: {trial.laboratory.people['manager']}" in text_of(refused)


def test_returned_work_shows_the_comment_in_the_worklist_and_at_the_next_review(
    submitted, manager, client_of
):
    send_back(manager, submitted.protocol, reason="Check the free height")
    assert "Check the free height" in page(client_of("technician"), "/")

    again = submitted.submit()
    assert "with this comment: Check the free height" in page(client_of("manager"), again)
