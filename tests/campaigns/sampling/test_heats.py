"""Tests that are done once a heat, and the mill's certificate (table 6 of TB/T 2211)."""

from dataclasses import replace

import pytest

from demo import pictures
from demo.tbt2211 import SOUND
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import PAIRED, Delivery, drawn_as
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.campaigns.pages import is_accepted, send, text_of, url

pytestmark = pytest.mark.blank_pdfs

ONCE_A_HEAT = {"ultrasonics", "mill_chemistry", "decarburisation", "grain_size", "surface_hardness"}


def entered(inspection):
    return {task.step.key for task in progress_of(inspection).tasks if task.measurement}


def grain(inspection):
    task = progress_of(inspection).task("grain_size")
    return task.measurement.readings["grain_size"], task.verdict


def test_a_batch_of_the_same_heat_takes_its_results_and_certificates(delivery, centre, client_of):
    second = Delivery(centre, "5", heat="l7-a")

    assert entered(second) == ONCE_A_HEAT
    page = client_of("auditor").get(progress_of(second).task("ultrasonics").url)
    assert SOUND["ultrasonics"]["certificate"] in text_of(page)
    second.inspect()
    second.test_the_rest()
    assert (progress_of(second).verdict, obstacles_of(second)) == ("pass", [])


@pytest.mark.parametrize("details", [{"heat": "L7-B"}, {"maker": "Another works"}])
def test_another_heat_or_maker_takes_nothing(delivery, centre, details):
    assert entered(Delivery(centre, "5", **details)) == set()


def test_a_type_inspection_takes_only_the_mills_certificate(delivery, centre):
    assert entered(Delivery(centre, "5", "type")) == {"ultrasonics"}


def test_shared_readings_are_judged_by_each_batchs_own_drawing(delivery, centre):
    finer = replace(drawn_as(PAIRED, min_grain_size=8), designation="Fine")

    assert grain(Delivery(centre, "5", design=finer)) == ("7.5", "fail")
    assert grain(delivery) == ("7.5", "pass")


def test_a_failure_stays_the_heats_until_it_is_corrected(centre):
    first, waiting = Delivery(centre, "5"), Delivery(centre, "6")
    first.test("grain_size", grain_size=5)
    Delivery(centre, "7", "type").test("grain_size", grain_size=8)

    assert grain(waiting) == grain(Delivery(centre, "8")) == ("5", "fail")

    first.record("grain_size", None, {"grain_size": 7}, reason="Misread")

    assert grain(waiting) == ("7", "pass")


def test_the_mills_figures_are_no_use_without_its_certificate(centre, client_of):
    inspection, missing = Delivery(centre, "5"), "Internal soundness: its file is not attached."
    inspection.record("ultrasonics", None, SOUND["ultrasonics"])
    client = client_of("technician")

    assert missing in text_of(client.get(url("protocols:submit", inspection.campaign)))

    address = url("campaigns:attach_to_step", inspection.campaign, "ultrasonics")
    assert is_accepted(send(client, address, files=pictures.certificate()))
    assert missing not in obstacles_of(inspection)


def test_a_saved_step_leads_to_its_file_and_then_to_the_next_step(centre, client_of):
    inspection, client = Delivery(centre, "5"), client_of("technician")
    inspection.record("ultrasonics", None, SOUND["ultrasonics"])
    step = progress_of(inspection).task("ultrasonics")

    to_attach = client.get(step.url).context["action"]
    assert to_attach.label == "Attach the file: internal soundness"
    page = client.post(to_attach.url, {"files": pictures.certificate()}, follow=True)

    assert page.context["action"].label.startswith("Enter: ")
    assert page.context["action"].label in text_of(page)
