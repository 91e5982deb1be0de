from datetime import timedelta

import pytest
from django.utils import timezone

from campaigns.models import Measurement
from lims import jobs
from tests.campaigns.actions import STEPS, grid, step_url, task_of
from tests.campaigns.pages import Page, form_at, is_accepted, refusal, send, text_of, url
from tests.campaigns.stages import remembered

SIZES = {"bar_diameter_mm": "42", "outer_diameter_mm": "278", "free_height_mm": "400"}


@pytest.fixture
def sized(request, lab, trial):
    def play():
        trial.sizes(0)
        return trial

    return remembered(request, lab, play)


@pytest.fixture
def enter(client_of, lab):
    def entered(trial, step, typed):
        lengths = {key: lab.equipment[key].pk for key in ("caliper", "height_gauge")}
        address = step_url("measure", trial, step)
        response = send(client_of("technician"), address, lengths | typed)
        jobs.run_pending()
        return response

    return entered


@pytest.mark.parametrize("typed", ["42.10", "42,10", " 42,10 "])
def test_a_reading_is_stored_with_the_digits_that_were_typed(trial, enter, typed):
    enter(trial, "sizes", SIZES | {"bar_diameter_mm": typed})

    assert Measurement.objects.get().readings["bar_diameter_mm"] == "42.10"


@pytest.mark.parametrize(
    ("name", "typed", "verdict"),
    [
        ("bar_diameter_mm", "42,3", "pass"),
        ("bar_diameter_mm", "42,301", "fail"),
        ("bar_diameter_mm", "41.7", "pass"),
        ("free_height_mm", "398", "pass"),
        ("free_height_mm", "397.99", "fail"),
    ],
)
def test_the_drawings_limits_are_inclusive_and_exact(trial, enter, name, typed, verdict):
    enter(trial, "sizes", SIZES | {name: typed})

    assert task_of(trial, "sizes").verdict == verdict


def test_zero_is_a_reading(trial, enter):
    zeros = {"temperature_c": "0", "soak_hours": "0", "illuminance_lx": "0"}

    enter(trial, "conditions", zeros)

    assert Measurement.objects.get().readings == zeros
    assert len(task_of(trial, "conditions").result.deviations) == 3


def test_a_row_without_load_is_kept_but_is_no_step(sized, enter):
    enter(sized, "tarring", grid([("0", "400"), *STEPS[1:]]))

    task = task_of(sized, "tarring")
    assert task.measurement.readings["steps"][0] == {"load_kn": "0", "height_mm": "400"}
    assert task.verdict == "incomplete"


def test_the_suggested_loads_reach_the_static_and_the_proof_load(sized, client_of):
    offered = form_at(client_of("technician"), step_url("measure", sized, "tarring"))

    loads = [load for load in offered["steps.load_kn"] if load]
    assert len(loads) >= 5
    assert "45.5" in loads
    assert loads[-1] == "80"


@pytest.mark.parametrize(
    ("typed", "message"),
    [(grid([("", "")] * 3), "The table is empty"), ({}, "Enter a value")],
    ids=["cleared", "only the suggested loads"],
)
def test_a_table_without_heights_is_refused(sized, enter, typed, message):
    assert message in refusal(enter(sized, "tarring", typed))
    assert not task_of(sized, "tarring").measurement


@pytest.mark.parametrize(
    ("row", "cell", "message"),
    [
        (("39", "366,0"), "steps.height_mm.3", "The height cannot grow under load"),
        (("39", "400"), "steps.height_mm.3", "shorter than its free height"),
        (("39", "34o"), "steps.height_mm.3", "Enter a number"),
        (("26", "348"), "steps.load_kn.3", "already in the table"),
        (("-39", "348"), "steps.load_kn.3", "at least 0"),
    ],
)
def test_an_impossible_reading_is_refused_at_its_cell_with_the_typing_kept(
    sized, enter, client_of, row, cell, message
):
    # The blank row makes the cell's place on the screen differ from its place among the steps.
    typed = grid([STEPS[0], ("", ""), STEPS[1], row, *STEPS[3:]])

    page = Page(enter(sized, "tarring", typed))
    preview = client_of("technician").post(step_url("preview", sized, "tarring"), typed).json()

    assert message in page.text
    assert {name: page.fields[name][:6] for name in typed} == typed
    assert message in preview["errors"][cell]
    assert not task_of(sized, "tarring").measurement


@pytest.mark.parametrize(
    ("steps", "verdict"),
    [
        (STEPS, "Pass"),
        (STEPS[1:], "Incomplete"),
        ([*STEPS[:4], ("78.4", "297")], "Pass"),
        ([*STEPS[:4], ("78.39", "297")], "Incomplete"),
    ],
    ids=["five steps", "four steps", "2 % under the proof load", "further under"],
)
def test_the_preview_agrees_with_the_stored_result(sized, enter, client_of, steps, verdict):
    client = client_of("technician")
    typed = form_at(client, step_url("measure", sized, "tarring")) | grid(steps)

    preview = client.post(step_url("preview", sized, "tarring"), typed).json()
    enter(sized, "tarring", grid(steps))

    stored = text_of(client.get(step_url("step", sized, "tarring")))
    for text in (text_of(preview["panel"]), stored):
        assert "= 60.0 mm" in text
        assert "= 340.0 mm" in text
        assert ("Incomplete" in text) is (verdict == "Incomplete")
    assert task_of(sized, "tarring").verdict == verdict.lower()


def test_the_preview_gives_each_whole_row_its_deflection(sized, client_of):
    typed = grid([("13", "382,5"), ("26", ""), ("39", "348.0")])

    preview = client_of("technician").post(step_url("preview", sized, "tarring"), typed).json()

    assert preview["computed"] == {"steps.0.0": "17.5", "steps.2.0": "52.0"}
    assert preview["errors"] == {}


def test_tarring_leads_to_the_regime_of_annex_v_and_its_card(sized, enter, client_of):
    enter(sized, "tarring", grid(STEPS))
    client = client_of("technician")

    regime = text_of(client.get(step_url("step", sized, "regime")))
    card = text_of(client.get(f"{sized.campaign.get_absolute_url()}cards/fatigue/"))

    assert "469.4 MPa" in regime
    assert "25.2 mm" in regime
    assert all(figure in card for figure in ("340.0", "60.0", "25.2", "45.5"))


def test_tarring_cannot_be_entered_before_the_sizes(trial, client_of):
    client, address = client_of("technician"), step_url("measure", trial, "tarring")

    assert client.get(address).url == trial.campaign.get_absolute_url()
    client.post(address, grid(STEPS) | {"based_on": 0})
    assert not Measurement.objects.exists()


def test_a_measurement_names_its_instruments(trial, enter):
    assert "required" in refusal(enter(trial, "sizes", SIZES | {"caliper": ""}))


def test_a_measurement_cannot_be_dated_tomorrow(trial, enter):
    response = enter(trial, "sizes", SIZES | {"measured_on": "2026-03-03"})

    assert "This date is in the future" in refusal(response)


def test_a_spring_cannot_be_measured_before_it_was_made(trial, enter):
    # A mistyped year would have the instruments' certificates judged on the wrong day.
    assert not is_accepted(enter(trial, "sizes", SIZES | {"measured_on": "2025-03-02"}))


def test_an_earlier_date_is_carried_to_the_next_form_only_on_the_day_it_was_typed(
    trial, client_of, clock
):
    client, today = client_of("technician"), timezone.localdate()
    yesterday = str(today - timedelta(days=1))
    room = {"temperature_c": "21", "soak_hours": "18", "illuminance_lx": "520"}

    following = send(client, step_url("measure", trial, "conditions"), room, measured_on=yesterday)

    assert form_at(client, following.url)["measured_on"] == [yesterday]
    clock.shift(timedelta(days=1))
    assert form_at(client, following.url)["measured_on"] == [str(today + timedelta(days=1))]


def test_the_last_reading_leads_to_the_booking_unless_the_test_has_failed(measured, client_of):
    client, onward = client_of("technician"), url("campaigns:next", measured.campaign)
    assert client.get(onward).url == url("campaigns:book", measured.campaign, "fatigue")

    measured.sizes(0, reason="Measured again", bar_diameter_mm="41")

    assert client.get(onward).url == measured.campaign.get_absolute_url()


def test_a_run_that_ends_short_leads_to_the_campaign_and_not_to_a_new_booking(running, client_of):
    running.reach("end", 50_000)

    response = client_of("technician").get(url("campaigns:next", running.campaign))

    assert response.url == running.campaign.get_absolute_url()
