"""A product's qualification to TB/T 2211: its certificate, and why it may lapse."""

from datetime import UTC, date, datetime

import pytest

from campaigns.release import qualification
from demo.tbt2211 import receive_batch
from protocols.services.register import submit, withdraw
from specimens.services import add_revision, change_batch
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import PAIRED
from tests.campaigns.pages import text_of
from tests.campaigns.stages import remembered
from tests.protocols.documents import verify, words_of


@pytest.fixture
def qualified(request, centre, fatigued):
    """On a batch that was made on 24 February 2026."""

    def play():
        fatigued.examine(fatigued.specimens[1])
        fatigued.submit()
        fatigued.sign(["technician", "manager"])
        assert qualification.of(fatigued.batch.product) is None
        fatigued.sign(["head"])
        return fatigued

    return remembered(request, centre, play)


def lapses(inspection):
    return qualification.of(inspection.batch.product).lapses


def make_batch(lab, **details):
    batch = receive_batch(lab, PAIRED, "9", 1)
    change_batch(lab.people["technician"], batch, reason="From its label", **details)


def test_the_heads_signature_issues_the_certificate_with_its_protocol(qualified, client_of):
    certificate = qualified.campaign.protocols.get(document="certificate")
    content = certificate.file.read()

    words = words_of(content)
    assert certificate.status == "issued"
    assert "are qualified" in words
    assert f"Inspection protocol {qualified.protocol.number}" in words
    assert verify(content)[0] == 0
    page = client_of("auditor").get(qualified.batch.product.get_absolute_url())
    assert "The product is qualified" in text_of(page)


def test_requirements_that_the_user_rejects_earn_no_certificate(fatigued, technician):
    readings = fatigued.campaign.measurements.get(step="specification").readings
    fatigued.record("specification", None, readings | {"is_approved": False}, reason="Refused")

    package = submit(technician, fatigued.campaign).package

    assert [(one.document, one.verdict) for one in package] == [("protocol", "fail")]


def test_withdrawing_the_protocol_ends_the_qualification(qualified, manager):
    withdraw(manager, qualified.protocol, reason="The springs broke in service")

    assert qualification.of(qualified.batch.product) is None
    assert {one.status for one in qualified.campaign.protocols.all()} == {"withdrawn"}


def test_a_new_revision_is_warned_of_wherever_the_manager_looks(qualified, manager, client_of):
    product, client = qualified.batch.product, client_of("manager")
    drawing = product.get_standard().drawing.read(PAIRED.drawing | {"process": "Induction heating"})
    add_revision(manager, product, label="2", drawing=drawing, reason="A new furnace")

    for address in ("/", product.get_absolute_url(), qualified.campaign.get_absolute_url()):
        assert "the drawing or process is now at 2" in text_of(client.get(address))


def test_a_batch_from_another_maker_is_warned_of(qualified, centre):
    make_batch(centre, maker="Another works")

    (lapse,) = lapses(qualified)
    assert "comes from another maker" in lapse


@pytest.mark.parametrize(
    ("next_batch", "today", "has_lapsed"),
    [
        (None, 24, False),
        (None, 25, True),
        (date(2027, 2, 24), 28, False),
        (date(2027, 2, 25), 28, True),
    ],
)
def test_more_than_a_year_without_a_batch_is_warned_of_even_after_production_resumes(
    qualified, centre, clock, next_batch, today, has_lapsed
):
    clock.move_to(datetime(2027, 2, today, 9, tzinfo=UTC).timestamp())
    if next_batch:
        make_batch(centre, made_on=next_batch)

    assert lapses(qualified) == ["Production stopped for too long after 24 Feb 2026."] * has_lapsed
