"""What a technician is told in time, before it costs a second visit to the press."""

import pytest

from demo.tbt2211 import COACH
from equipment.models import Equipment
from specimens.services import change_batch
from tests.campaigns.beams import *  # noqa: F403
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import Delivery, drawn_as
from tests.campaigns.leaf_springs import next_step
from tests.campaigns.pages import send, text_of, url


def test_the_date_that_beams_marks_are_checked_against_is_asked_for_first(cast, client_of):
    change_batch(cast.technician, cast.batch, reason="Unreadable", made_on=None)
    client = client_of("technician")

    saved = send(client, next_step(cast).url, made_on="2026-02-01", reason="From the label")

    assert saved.url == cast.campaign.get_absolute_url()
    assert next_step(cast).label.startswith("Enter: ")


def test_a_date_that_is_only_printed_is_asked_for_last(centre):
    undated = Delivery(centre, "5", made_on=None)
    assert next_step(undated).label.startswith("Enter: ")

    undated.inspect()
    undated.test_the_rest()

    assert next_step(undated).label == "Complete the batch's details"


def test_the_sheet_shows_the_loads_to_apply(centre, client_of):
    coach = Delivery(centre, "5", design=drawn_as(COACH, sample_springs=2))
    sheet = url("campaigns:measure", coach.campaign, "springs")

    text = text_of(client_of("technician").get(sheet))

    assert all(f"{load} N" in text for load in ("25 800", "34 400", "43 000"))


@pytest.mark.parametrize(
    ("press", "gauge", "unfit"),
    [
        ("precise_press", "height_gauge", []),
        ("precise_press", "microscope", ["microscope"]),
        ("press", "microscope", ["press", "microscope"]),
    ],
)
def test_each_unfit_instrument_is_named_on_saving(delivery, client_of, press, gauge, unfit):
    """The load must be known to 0.5 %, and the microscope reaches 2 mm."""
    client, equipment = client_of("technician"), delivery.laboratory.equipment
    sheet = url("campaigns:measure", delivery.campaign, "springs")
    heights = {f"{spring.pk}.height_mm": "320" for spring in delivery.specimens}

    saved = send(
        client, sheet, heights, precise_press=equipment[press].pk, height_gauge=equipment[gauge].pk
    )

    messages = client.get(saved.url).context["messages"]
    named = [str(one).split(". ")[0] for one in messages if one.level_tag == "warning"]
    assert sorted(named) == sorted(str(equipment[key]) for key in unfit)


def test_a_drawings_section_keeps_its_heading_without_its_first_field(delivery, client_of):
    page = client_of("auditor").get(delivery.batch.product.get_absolute_url())

    assert "Steel and surface Coating" in text_of(page)


def test_a_campaign_names_the_instruments_that_its_open_steps_lack(centre, client_of):
    fresh, client = Delivery(centre, "5"), client_of("technician")

    def lacking():
        return client.get(fresh.campaign.get_absolute_url()).context["unmeasurable"]

    assert lacking() == []
    Equipment.objects.filter(pk=centre.equipment["profilometer"].pk).update(in_service=False)
    assert lacking() == ["roughness"]
    assert "Roughness, µm" in text_of(client.get(fresh.campaign.get_absolute_url()))
