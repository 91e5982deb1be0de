"""What the drawing chooses in TB/T 2211 reaches the forms and the protocol."""

from campaigns.review.deviations import deviations_of
from demo.laboratory import span
from demo.tbt2211 import COACH
from equipment.models import Equipment
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import PAIRED, Delivery, drawn_as
from tests.campaigns.leaf_springs import progress_of
from tests.campaigns.pages import form_at, is_accepted, refusal, send, url

VICKERS = {"vickers_tester": ("Vickers tester", "V-1", [span("vickers", 100, 900)], 100)}


def test_a_vickers_drawing_asks_for_that_scale_and_its_tester_only(centre, client_of):
    centre.equip(Equipment.Kind.INSTRUMENT, VICKERS)
    delivery = Delivery(centre, "5", design=drawn_as(PAIRED, hardness_scale="hv"))
    client, address = (
        client_of("technician"),
        progress_of(delivery).task("surface_hardness").entry_url,
    )
    typed = {
        "lowest_hv": 405,
        "highest_hv": 471,
        "lowest_converted_hrc": "41.3",
        "highest_converted_hrc": 47,
    }

    asked = {
        name
        for name in form_at(client, address)
        if name.endswith(("_tester", "_hrc", "_hv", "_hbw"))
    }
    assert asked == {*typed, "vickers_tester"}
    assert is_accepted(send(client, address, typed))
    centre.settle()
    assert progress_of(delivery).task("surface_hardness").verdict == "fail"


def test_a_new_revision_must_say_whether_formula_2_holds(centre, client_of):
    product = drawn_as(PAIRED, few_coils_tolerance=None).product(centre)
    client, address = client_of("manager"), url("specimens:new_revision", product)
    revision = {"label": "B", "reason": "A new issue"}

    assert "Choose which tolerance holds" in refusal(send(client, address, revision))
    assert is_accepted(send(client, address, revision, few_coils_tolerance="usual"))


def test_a_sound_type_inspection_has_no_doubt_and_a_light_creep_load_is_incomplete(centre):
    inspection = Delivery(centre, "5", "type", drawn_as(COACH, sample_springs=2))
    inspection.inspect()
    inspection.test("creep", load_n=43_000)
    inspection.to_fatigue()
    progress = progress_of(inspection)

    assert deviations_of(progress) == []
    assert progress.task("creep").verdict == "incomplete"
    assert progress.task("after_creep").state == "blocked"
