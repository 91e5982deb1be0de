from datetime import timedelta

import pytest

from campaigns.forms import sheets
from campaigns.review.corrections import corrected_failures
from campaigns.review.equipment_used import uncertified
from tests.campaigns.actions import certify_only
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import progress_of
from tests.campaigns.pages import form_at, is_accepted, refusal, send, text_of, url


@pytest.fixture
def client(inspection, client_of):
    return client_of("technician")


def sheet(inspection, view="measure"):
    return url(f"campaigns:{view}", inspection.campaign, "sample")


def cells(inspection, index=0, **typed):
    return {f"{inspection.specimens[index].pk}.{name}": text for name, text in typed.items()}


def saved(inspection):
    return progress_of(inspection).task("sample", inspection.specimens[0]).measurement


def test_each_cell_is_judged_as_typed_beside_one_that_is_no_number(inspection, client):
    typed = cells(inspection, lowest_hb="362", highest_hb="400", hole_mm="12,,5", peened="0")

    live = client.post(sheet(inspection, "preview"), typed).json()

    failed = {name for name, mark in live["marks"].items() if mark == "fail"}
    assert failed == set(cells(inspection, lowest_hb="", peened=""))
    assert set(live["errors"]) == set(cells(inspection, hole_mm=""))


def test_a_begun_column_shows_which_blanks_it_waits_for(inspection, client):
    live = client.post(sheet(inspection, "preview"), cells(inspection, hole_mm="12,5")).json()

    awaited = {name for name, mark in live["marks"].items() if mark == "awaited"}
    assert awaited >= set(cells(inspection, camber_mm="", peened=""))
    assert awaited.isdisjoint(cells(inspection, hole_mm="", long_leaf_gap_mm=""))
    assert awaited.isdisjoint(cells(inspection, 1, camber_mm=""))


def test_an_impossible_cell_saves_nothing_and_keeps_all_the_typing(inspection, client):
    typed = cells(inspection, hole_mm="12,4") | cells(inspection, 1, hardness_leaves="12")

    response = send(client, sheet(inspection), typed)

    assert "The spring has only 11 leaves" in refusal(response)
    assert 'value="12,4"' in response.content.decode()
    assert saved(inspection) is None


def test_clearing_a_failed_reading_needs_a_reason_and_is_shown_to_the_reviewer(doubted, client):
    blank = cells(doubted, rising_high_dan="")

    assert "Give the reason" in refusal(send(client, sheet(doubted), blank))
    assert is_accepted(send(client, sheet(doubted), blank, reason="The press slipped"))

    doubted.laboratory.settle()
    progress = progress_of(doubted)
    assert progress.verdict == "incomplete"
    assert [found.clause for found in corrected_failures(progress)] == ["5.26"]


def test_a_sheet_sent_back_as_it_was_shown_changes_nothing(doubted, client):
    assert "Nothing has changed" in refusal(send(client, sheet(doubted)))


def test_a_sheet_opened_before_a_colleague_saved_does_not_blank_their_readings(inspection, client):
    early = form_at(client, sheet(inspection)) | cells(inspection, 1, lowest_hb="400")
    inspection.fill("sample", {inspection.specimens[0]: {"lowest_hb": 300}})

    assert client.post(sheet(inspection), early).status_code == 409
    assert saved(inspection).readings["lowest_hb"] == 300


def test_filling_blanks_on_a_later_day_does_not_hide_a_lapsed_certificate(inspection, works, clock):
    spring = inspection.specimens[0]
    inspection.fill("sample", {spring: {"lowest_hb": 390}})
    clock.shift(timedelta(days=1))
    certify_only(works, "hardness_tester", (3, 30))
    certify_only(works, "feeler", (3, 30))

    inspection.fill("sample", {spring: {"lowest_hb": 390, "highest_hb": 410, "end_gap_mm": "0.2"}})

    lapsed = uncertified(progress_of(inspection))
    assert list(lapsed) == [works.equipment["hardness_tester"]]


def test_an_improbable_cell_is_marked_while_it_is_typed(inspection, client):
    typed = cells(inspection, clip_gap_mm="400")

    live = client.post(sheet(inspection, "preview"), typed).json()

    assert set(live["doubts"]) == set(typed)
    assert "It is usually at most 200 mm." in text_of(client.get(sheet(inspection)))


def test_an_untouched_sheet_gives_the_load_in_its_row_and_no_verdict(inspection, client):
    text = text_of(client.get(sheet(inspection)))

    assert "Arc height H, mm at 1500 daN" in text
    assert "Incomplete" not in text


def test_the_pages_of_a_long_sheet_are_saved_apart(inspection, client, monkeypatch):
    monkeypatch.setattr(sheets, "SPECIMENS_A_PAGE", 2)
    first = client.get(sheet(inspection)).url
    second = client.get(sheet(inspection), {"specimen": inspection.specimens[2].pk}).url
    early = form_at(client, second)
    assert cells(inspection, 2, hole_mm="").keys() <= early.keys()
    assert cells(inspection, 0, hole_mm="").keys().isdisjoint(early)

    assert is_accepted(send(client, first, cells(inspection, peened="True")))
    assert is_accepted(client.post(second, early | cells(inspection, 2, peened="False")))

    found = [task.readings.get("peened") for task in progress_of(inspection).of_step("sample")]
    assert found == [True, None, False]
    assert client.post(second, early | cells(inspection, 2, peened="True")).status_code == 409
    assert client.get(second.replace("--2", "--9")).status_code == 404


def test_a_cell_of_a_specimen_that_has_moved_to_another_page_is_kept(
    inspection, client, monkeypatch
):
    monkeypatch.setattr(sheets, "SPECIMENS_A_PAGE", 2)

    send(client, client.get(sheet(inspection)).url, cells(inspection, 2, peened="True"))

    assert progress_of(inspection).task("sample", inspection.specimens[2]).readings["peened"]
