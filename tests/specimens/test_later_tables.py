"""A drawing may leave out the tables that only some tests use."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from calculations.standards.tbt2211.drawing import Drawing
from campaigns.release.flaws import flaws_of
from campaigns.services.campaigns import open_campaign
from campaigns.state.progress import Progress
from demo import tbt2211
from specimens.services import add_tables, correct_drawing

pytestmark = pytest.mark.blank_pdfs

WHOLE = tbt2211.WAGON.drawing
SHORT = replace(tbt2211.WAGON, drawing={n: v for n, v in WHOLE.items() if n != "inclusions"})
ROW = {"inclusions.name": "A", "inclusions.minimum": "", "inclusions.maximum": "2"}


@pytest.fixture
def batch(lab):
    return tbt2211.receive_batch(lab, SHORT, "1", 12)


def test_the_form_says_which_tests_or_class_need_what(client):
    page = client.get(reverse("specimens:new_product", args=["tbt2211"]))
    assert "Needed only for: Type inspection; Product qualification" in page.text
    assert page.text.count("(needed for class A)") == 6
    assert "(optional)" not in page.context["form"]["near_offset_mm"].as_field_group()


def test_a_test_that_needs_a_table_waits_for_it_and_shows_the_way(client, technician, batch):
    start = {"programme": "type", "language": "en"}
    with pytest.raises(ValidationError, match="Grades of inclusions"):
        open_campaign(technician, batch, **start)
    address = reverse("specimens:add_tables", args=[batch.revision_id])
    assert address in client.get(batch.product.get_absolute_url()).text
    new = reverse("campaigns:new", args=[batch.pk])
    assert address not in client.get(new, {"programme": "delivery"}).text
    assert address in client.get(new, {"programme": "type"}).text

    assert "at least one row" in client.post(address, {"label": "9"}).text
    before = batch.revision.drawing
    client.post(address, ROW | {"free_height_mm": "1"})
    campaign = open_campaign(technician, batch, **start)
    assert campaign.revision.drawing == before | {"inclusions": [{"name": "A", "maximum": "2"}]}
    assert client.get(address).url == batch.product.get_absolute_url()


def test_an_added_table_flags_no_protocol_and_cannot_be_emptied(lab, technician):
    inspection = tbt2211.Inspection(lab, SHORT, "1", size=12)
    inspection.inspect()
    inspection.test_the_rest()
    inspection.submit()
    batch = inspection.batch
    add_tables(technician, batch.revision, drawing=Drawing.read(WHOLE))
    inspection.campaign.refresh_from_db()
    assert flaws_of(Progress(inspection.campaign)) == []

    with pytest.raises(ValidationError, match="cannot be emptied"):
        correct_drawing(
            lab.people["manager"], batch.revision, drawing=Drawing.read(SHORT.drawing), reason="x"
        )
