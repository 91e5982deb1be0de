"""What a failed check of 5.2.2 leads to, and the heats of a batch of beams."""

import pytest

from demo.gost34769 import BEAM, LONG_CRACK, PROPERTIES, REPAIR, SAND_HOLE, figures
from demo.play import receive
from specimens.services import correct_specimen
from tests.campaigns.beams import *  # noqa: F403
from tests.campaigns.beams import FIRST_HEAT, SECOND_HEAT, due, outcomes
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.campaigns.pages import form_at, is_accepted, send, text_of, url

TOO_LONG, TOO_THIN = figures("main_sizes", row_1="1752.1"), figures("walls", row_1="23.9")


def outcome(acceptance, beam):
    return outcomes(acceptance)[acceptance.specimens.index(beam)]


def test_a_sound_batch_has_one_beam_measured_and_all_fit(sound):
    assert (len(due(sound, "plate")), len(due(sound, "walls"))) == (1, 1)
    assert (outcomes(sound), obstacles_of(sound)) == (["fit"] * 4, [])


def test_failures_on_the_plate_lead_to_twice_as_many_beams_and_then_to_all(sound):
    (first,) = due(sound, "plate")
    sound.record("plate", first, TOO_LONG, "Misread")
    second, _ = due(sound, "plate_doubled")
    assert due(sound, "plate_every") == []

    sound.record("plate_doubled", second, TOO_LONG)
    assert len(due(sound, "plate_every")) == 1
    sound.record("plate_again", first, {"is_reworked": True, **figures("main_sizes")})
    sound.record("plate_again", second, {"is_reworked": False})
    assert progress_of(sound).verdict == "incomplete"

    sound.measure()
    assert (outcome(sound, first), outcome(sound, second)) == ("fit", "rejected")
    assert (progress_of(sound).verdict, obstacles_of(sound)) == ("pass", [])


def test_a_thin_wall_rejects_its_beam_and_holds_the_rest_until_they_are_measured(sound):
    sound.record("walls", due(sound, "walls")[0], TOO_THIN, "Misread")

    assert sorted(outcomes(sound)) == ["incomplete"] * 3 + ["rejected"]


def test_rejecting_the_sampled_beam_does_not_spare_the_batch_its_measurements(cast):
    cast.find(due(cast, "walls")[0], LONG_CRACK)

    assert any(text.startswith("Thickness of the walls") for text in obstacles_of(cast))


def test_rework_gets_one_second_test_and_a_wrong_year_gets_none(sound):
    mended, spoilt, misdated, _ = sound.specimens
    rough = sound.sound_beam() | {"looks_sound": False}
    sound.fill(
        "beams", {mended: rough, spoilt: rough, misdated: rough | {"end_year": 47}}, "Looked again"
    )
    assert due(sound, "rework") == [mended, spoilt]
    assert outcomes(sound) == ["incomplete", "incomplete", "rejected", "fit"]

    sound.record("rework", mended, sound.sound_beam() | {"is_reworked": True})
    sound.record("rework", spoilt, rough | {"is_reworked": True})

    assert outcomes(sound) == ["fit", "rejected", "rejected", "fit"]
    assert obstacles_of(sound) == []


def test_a_weld_after_the_heat_treatment_holds_its_beam_until_a_second_is_counted(sound):
    beam = sound.specimens[0]
    sound.find(beam, SAND_HOLE | REPAIR | {"stage": "after", "cut_mm": 40})
    assert outcome(sound, beam) == "incomplete"

    sound.fill("beams", {beam: sound.sound_beam() | {"heat_treatments": 2}}, "Treated again")
    assert outcome(sound, beam) == "welded"


@pytest.mark.parametrize(
    ("first_mpa", "verdict", "fit"), [(300, "pass", 3), (299, "fail", 0)], ids=["one", "both"]
)
def test_a_failed_heat_takes_its_beams_out_of_the_batch(sound, first_mpa, verdict, fit):
    yields = {FIRST_HEAT: first_mpa, SECOND_HEAT: 299}
    rows = [PROPERTIES | {"heat": heat, "yield_mpa": mpa} for heat, mpa in yields.items()]
    sound.record("mechanics", None, {"properties": rows}, "Misread")

    assert outcomes(sound) == ["fit"] * fit + ["rejected"] * (4 - fit)
    assert (progress_of(sound).verdict, obstacles_of(sound)) == (verdict, [])


def test_beams_are_registered_with_their_own_heat(lab, client_of):
    batch, client = (
        receive(lab, BEAM, "2", registered=1, size=3, maker="Works"),
        client_of("technician"),
    )

    address = url("specimens:register", batch)
    assert is_accepted(send(client, address, serials="2-02, 2-03", own_heat="K-9"))

    assert [beam.heat for beam in batch.specimens.order_by("pk")] == ["П-72", "K-9", "K-9"]
    assert "K-9" in text_of(client.get(batch.get_absolute_url()))


def test_a_beam_corrected_to_an_untested_heat_waits_for_that_heats_tests(sound, lab, client_of):
    client, address = client_of("technician"), url("specimens:edit_specimen", sound.specimens[0])

    assert not is_accepted(send(client, address, own_heat="K-9"))
    assert is_accepted(send(client, address, own_heat="K-9", reason="From the pouring log"))
    assert progress_of(sound).verdict == "incomplete"

    client.post(url("campaigns:recalculate", sound.campaign))
    lab.settle()
    assert "Chemical composition: incomplete." in obstacles_of(sound)


def test_a_heat_that_no_beam_is_left_in_can_be_taken_out_of_the_tables(sound, lab, client_of):
    beam, client = sound.specimens[3], client_of("technician")
    correct_specimen(sound.technician, beam, serial=beam.serial, own_heat="", reason="Misread")
    client.post(url("campaigns:recalculate", sound.campaign))
    lab.settle()
    assert progress_of(sound).verdict == "incomplete"

    for step, table in (("chemistry", "elements"), ("mechanics", "properties")):
        address = url("campaigns:measure", sound.campaign, step)
        shown = form_at(client, address)
        kept = shown[f"{table}.heat"].count(FIRST_HEAT)
        rows = {name: cells[:kept] for name, cells in shown.items() if name.startswith(table)}
        assert is_accepted(send(client, address, rows, reason="No beam is of that heat"))
    lab.settle()

    assert (outcomes(sound), obstacles_of(sound)) == (["fit"] * 4, [])
