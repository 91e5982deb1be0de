"""What a TB/T 2211 protocol tells its reader about the limits of fatigue."""

from demo.tbt2211 import COACH
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import Delivery, drawn_as, run_axially
from tests.campaigns.pages import url
from tests.protocols.documents import words_of


def test_the_drawings_limits_are_named_even_if_the_first_spring_cracked(centre, clock, client_of):
    own = {"spring_class": "B", "sample_springs": 2, "dynamic_factor": "0.3", "max_set_mm": "0.8"}
    inspection = Delivery(centre, "5", "type", drawn_as(COACH, **own))
    inspection.inspect()
    cracked, sound = run_axially(inspection, clock)
    inspection.examine(cracked, cracks_found=True, height_after_mm=None)
    inspection.examine(sound)

    draft = client_of("technician").get(url("protocols:draft", inspection.campaign))

    words = words_of(draft.content)
    assert "Dynamic factor: the drawing's value is used." in words
    assert words.count("Set: ≤ 0.8 mm, by drawing") == 1
    assert words.count("34.4 kN; Fa = 10.3 kN") == 2
    assert "the drawing chooses formula (2)" in words
    assert "counted from the least allowed height, 275 mm" in words
