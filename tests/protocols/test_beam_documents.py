"""The protocol, the records (5.2.1) and the passport (4.7) of a batch of bolster beams."""

from copy import deepcopy

import pytest
from django.core.exceptions import ValidationError

from demo.gost34769 import DESIGN, LONG_CRACK, REPAIR, SAND_HOLE
from protocols.checking.recomputation import result_faults
from protocols.snapshot import Snapshot
from specimens.services import correct_specimen
from tests.campaigns.beams import *  # noqa: F403
from tests.campaigns.beams import SECOND_HEAT
from tests.campaigns.pages import text_of
from tests.campaigns.stages import remembered
from tests.protocols.documents import poppler, verify, words_of

ITEMS_OF_4_7 = [
    "ДЕМО № 0000001; 26 Jan 2025 – 31 Dec 2029",
    "ОТК завода «Пример»",
    "Вагонный завод «Образец»",
    "Балка шкворневая; ДЕМО.4522.00.010",
    "Country of manufacture Россия",
    "Сталелитейный завод «Пример» (вымышленный); г. Примерный, ул. Литейная, 2",
    "1: 2 pcs",
    "heat П-71 1-01, 1-03",
    "Steel grade 20ГЛ",
    *("0.21", "1.24", "0.012"),
    *("345", "560", " 24 ", " 46 ", " 38 ", " 41 "),
    "Assigned service life 22 years",
    "Сдать на переплавку",
    "GOST 34769",
    "February 2026",
]


@pytest.fixture
def approved(request, lab, cast):
    """The first beam is welded, the second cracked, and the fourth of a heat that failed."""

    def play():
        cast.find(cast.specimens[0], {"kind": "mistake"}, SAND_HOLE | REPAIR, photo=True)
        cast.find(cast.specimens[1], LONG_CRACK)
        cast.test_steel(yield_mpa=299)
        cast.inspect()
        cast.measure()
        cast.describe()
        cast.submit()
        cast.sign()
        return cast

    return remembered(request, lab, play)


def content_of(acceptance, document):
    return acceptance.campaign.protocols.get(document=document, status="issued").file.read()


def test_the_protocol_says_why_each_beam_was_rejected(approved):
    content = content_of(approved, "protocol")
    words = words_of(content)

    assert "Beams fit for release: 2. Beams rejected: 2 (1-02, 1-04)." in words
    for part in ("4.3.20 а", "! 299", "1-02 П-71 Rejected: Defects", f"heat {SECOND_HEAT} ("):
        assert part in words
    assert "Every beam 2 Mar 2026" in words
    assert " image " in poppler("pdfimages", content, "-list").partition("---")[2]
    assert verify(content)[0] == 0


def test_the_records_give_each_beams_heat_treatments_and_where_it_was_repaired(approved):
    content = content_of(approved, "records")
    welded, _, untouched, _ = words_of(content).split("Beam 1-0")[1:]

    for part in ("Heat treatments: 1", "Zone Б; Left side", SAND_HOLE["place"], "С-4", "NDT"):
        assert part in welded
    assert "Thickness of the wall: 26 mm" in welded
    assert "nothing was repaired" in untouched
    assert verify(content)[0] == 0


def test_the_passport_has_every_item_and_nothing_of_the_rejected_beams(approved):
    approved.decide("accepted")
    content = approved.sign_release().file.read()
    words = words_of(content)

    assert [item for item in ITEMS_OF_4_7 if item not in words] == []
    assert [part for part in ("1-02", "1-04", SECOND_HEAT, "299") if part in words] == []
    assert verify(content)[0] == 0


def test_the_passports_page_says_whose_readings_and_failures_it_shows(approved, client_of):
    approved.decide("accepted")

    page = text_of(client_of("manager").get(approved.sign_release().get_absolute_url()))

    assert f"Below are the readings of protocol {approved.protocol.number}" in page
    assert "Failed checks that do not reject the batch" in page


def test_a_batch_is_not_released_once_a_beam_turns_out_to_be_of_the_failed_heat(approved):
    beam = approved.specimens[2]
    correct_specimen(
        approved.technician, beam, serial=beam.serial, own_heat=SECOND_HEAT, reason="Misread"
    )

    with pytest.raises(ValidationError, match="Amend the protocol first"):
        approved.decide("accepted")


@pytest.mark.slow
def test_a_fault_of_design_fails_the_batch_and_the_protocol_names_it(sound):
    sound.record("design", None, DESIGN | {"has_test_lugs": False}, reason="Counted again")

    words = words_of(sound.submit().file.read())

    assert "No beam" in words
    assert "Rejected: Design and coating" in words


@pytest.mark.slow
def test_a_wall_that_the_drawing_lacks_needs_a_reason_and_is_printed(sound):
    sound.find(sound.specimens[0], SAND_HOLE | REPAIR | {"wall_mm": 42})
    with pytest.raises(ValidationError):
        sound.submit()

    words = words_of(sound.submit("The hole is in a boss").file.read())

    assert "thickest wall is 31 mm" in words


def steps(contents, key):
    return [step for step in contents["steps"] if step["step"] == key]


def a_rejected_beam_ruled_fit(contents):
    rulings = steps(contents, "batch")[0]["result"]["rulings"]
    rulings[1] = rulings[2] | {"subject": "1-02"}


def a_crack_ruled_allowed(contents):
    steps(contents, "defects")[1]["result"]["rulings"][0].update(outcome="allowed")


def a_beam_moved_to_another_heat(contents):
    contents["sampling"]["specimens"]["1-03"]["heat"] = SECOND_HEAT


def the_walls_left_out(contents):
    contents["steps"].remove(steps(contents, "walls")[0])


@pytest.mark.parametrize(
    "forge",
    [
        a_rejected_beam_ruled_fit,
        a_crack_ruled_allowed,
        a_beam_moved_to_another_heat,
        the_walls_left_out,
    ],
)
def test_a_ruling_that_the_data_does_not_bear_out_is_noticed(approved, forge):
    data = deepcopy(approved.protocol.data)

    forge(data["contents"])

    assert list(result_faults(Snapshot.model_validate(data)))
