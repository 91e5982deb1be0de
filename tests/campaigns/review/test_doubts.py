"""The way of a doubt: from its cell, past the booking, to the reviewer and the protocol."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from campaigns.review.corrections import corrected_failures
from campaigns.review.deviations import deviations_of
from campaigns.state.progress import Progress
from lims import jobs
from tests.campaigns.actions import grid, march, step_url, task_of, verdict_of
from tests.campaigns.pages import form_at, send, text_of, url

DOUBT = "Height, row 5 = 346.0 mm. About 340.0 mm is expected from the other rows."


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def mistyped(measured):
    measured.tarring(0, "Measured again", errors_mm={4: 6})
    return measured


def test_the_preview_marks_the_cell_as_the_grid_numbers_it(client, measured):
    typed = form_at(client, step_url("measure", measured, "tarring"))
    rows = list(zip(typed["steps.load_kn"], typed["steps.height_mm"], strict=True))
    rows[4:5] = [("", ""), ("45.5", "346.0")]

    answer = client.post(step_url("preview", measured, "tarring"), typed | grid(rows)).json()

    assert list(answer["doubts"]) == ["steps.height_mm.5"]
    assert not answer["errors"]


def test_a_doubt_is_shown_on_every_page_on_the_way_to_the_rig(client, mistyped):
    campaign = mistyped.campaign
    for address in (
        campaign.get_absolute_url(),
        step_url("step", mistyped, "tarring"),
        url("campaigns:book", campaign, "fatigue"),
        url("campaigns:card", campaign, "fatigue"),
    ):
        assert DOUBT in text_of(client.get(address)), address


def test_a_doubt_that_is_left_needs_a_reason_and_reaches_the_protocol(client, mistyped, clock):
    mistyped.book(march(3))
    assert DOUBT in text_of(client.get(mistyped.run.get_absolute_url()))
    clock.shift(timedelta(days=6))
    mistyped.start()
    mistyped.reach("end", 500_000)
    with pytest.raises(ValidationError, match="deviation"):
        mistyped.submit()

    mistyped.submit("The gauge was read twice.")

    shown = text_of(client.get(mistyped.protocol.get_absolute_url()))
    assert DOUBT in shown
    assert "The gauge was read twice." in shown


def test_a_corrected_doubt_is_no_deviation_but_the_reviewer_sees_it(mistyped):
    mistyped.tarring(0, "A wrong key")
    progress = Progress(mistyped.campaign)
    assert not deviations_of(progress)
    assert [finding.step for finding in corrected_failures(progress)] == ["Tarring"]


def test_a_mild_setting_is_marked_while_it_is_typed_and_cannot_pass(client, measured, clock):
    measured.book(march(3))
    clock.shift(timedelta(days=6))
    address = f"{measured.run.get_absolute_url()}?entry=start"
    name = f"{measured.specimens[0].pk}.deflection_amplitude_mm"
    offered = form_at(client, address)

    def doubts(typed):
        return client.post(f"{address}&doubts", offered | typed).json()["doubts"]

    assert doubts({}) == {}
    assert doubts({name: "2.5"}) == {
        name: "The regime needs 24.0\xa0–\xa026.5\xa0mm. A milder test cannot pass."
    }
    assert not measured.run.entries.exists()

    measured.start()
    start = measured.run.entries.get()
    measured.reach("end", 500_000)
    send(client, url("campaigns:correct_entry", start), {name: "2.5"}, reason="As it was set")
    jobs.run_pending()
    assert (task_of(measured, "fatigue").verdict, verdict_of(measured)) == ("incomplete",) * 2
    assert "A milder test cannot pass." in text_of(client.get(measured.run.get_absolute_url()))


def test_a_drawing_is_doubted_while_it_is_typed_and_after_it_is_saved(client_of, trial):
    client, product = client_of("manager"), trial.batch.product
    address = url("specimens:new_revision", product)
    typed = {"label": "1", "reason": "Wider", "bar_tolerance_mm": "3"}

    answer = client.post(f"{address}?doubts", form_at(client, address) | typed).json()
    assert list(answer["doubts"]) == ["bar_tolerance_mm"]
    assert product.revisions.count() == 1

    send(client, address, typed)
    assert "It is usually at most 1.68 mm." in text_of(client.get(product.get_absolute_url()))
