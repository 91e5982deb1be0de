"""The page on which one defect is recorded, and later its repair."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from demo import pictures
from demo.gost34769 import LONG_CRACK, REPAIR, SAND_HOLE
from lims import jobs
from lims.models import Job
from tests.campaigns.beams import *  # noqa: F403
from tests.campaigns.leaf_springs import next_step, progress_of
from tests.campaigns.pages import Page, form_at, is_accepted, refusal, text_of, url


class Inspector:
    """At the first beam."""

    def __init__(self, acceptance, client):
        self.acceptance, self.client = acceptance, client

    @property
    def task(self):
        self.acceptance.laboratory.settle()
        return progress_of(self.acceptance).task("defects", self.acceptance.specimens[0])

    def address(self, number, page="measure"):
        key = f"defects-{self.acceptance.specimens[0].pk}--{number}"
        return url(f"campaigns:{page}", self.acceptance.campaign, key)

    def filled(self, number, answers):
        words = {
            n: ("yes" if x else "no") if isinstance(x, bool) else x for n, x in answers.items()
        }
        caliper = self.acceptance.laboratory.equipment["caliper"].pk
        return form_at(self.client, self.address(number)) | {"caliper": caliper} | words

    def save(self, number, answers):
        return self.client.post(self.address(number), self.filled(number, answers))

    def preview(self, answers):
        return self.client.post(self.address(1, "preview"), self.filled(1, answers)).json()


@pytest.fixture
def inspector(cast, client_of):
    return Inspector(cast, client_of("technician"))


def test_the_advice_and_the_allowance_follow_the_typing(inspector):
    assert inspector.preview({})["asked"] == ["kind"]

    live = inspector.preview(SAND_HOLE)

    panel = Page(live["panel"]).text
    assert all(part in panel for part in ("Weld before the heat treatment", "4.3.16.2", "200 191"))
    assert "is_repaired" in live["asked"]
    assert "pore_mm" not in live["asked"]


def test_defects_are_added_with_their_photos_and_without_stray_answers(inspector):
    assert is_accepted(inspector.save(1, SAND_HOLE | {"pore_mm": 2, "photo": pictures.fracture()}))
    assert is_accepted(inspector.save(2, LONG_CRACK))

    task = inspector.task
    assert [row["kind"] for row in task.rows] == ["sand_hole", "hot_crack"]
    assert "pore_mm" not in task.rows[0]
    assert [photo.caption for photo in task.measurement.files] == ["№ 1"]
    assert "Reject the beam" in text_of(inspector.client.get(task.url))


@pytest.mark.parametrize(
    "at_first", [{}, {"is_repaired": False}, REPAIR | {"is_heat_treated": False}]
)
def test_completing_a_repair_needs_no_reason(inspector, at_first):
    inspector.save(1, SAND_HOLE | at_first)
    assert inspector.task.verdict == "incomplete"

    assert is_accepted(inspector.save(1, REPAIR))
    assert inspector.task.verdict == "pass"


@pytest.mark.parametrize("change", [{"cut_mm": 50}, {"weld_is_sound": True}, {"kind": "mistake"}])
def test_changing_what_was_recorded_needs_one(inspector, change):
    inspector.save(1, SAND_HOLE | REPAIR | {"weld_is_sound": False})

    assert not is_accepted(inspector.save(1, change))
    assert is_accepted(inspector.save(1, change | {"reason": "Misread"}))
    assert [one.reason for one in inspector.task.measurements] == ["", "Misread"]


@pytest.mark.parametrize(
    ("name", "typed"), [("cut_mm", "4o"), ("weld_cm3", "-9"), ("photo", None), ("kind", "")]
)
def test_a_bad_answer_comes_back_with_all_that_was_typed(inspector, name, typed):
    bad = {name: SimpleUploadedFile("a.jpg", b"text") if typed is None else typed}

    response = inspector.save(1, SAND_HOLE | bad)

    assert list(response.context["form"].errors) == [name]
    kept = Page(response).fields
    assert (kept["wall_mm"], kept.get(name)) == (["26"], None if typed is None else [typed])
    assert inspector.task.rows == []


def test_an_answer_that_contradicts_another_stays_in_sight_to_be_put_right(inspector):
    """The length was typed while the defect was taken for a crack."""
    live = inspector.preview(SAND_HOLE | {"length_mm": 45})

    assert "cannot be smaller" in live["errors"]["cut_mm"]
    assert {"length_mm", "cut_mm", "weld_cm3"} <= set(live["asked"])


def test_a_depth_through_the_wall_is_not_dropped_as_unneeded(inspector):
    answers = SAND_HOLE | {"depth_mm": 26, "cut_depth_mm": ""}
    assert "it is a through defect" in refusal(inspector.save(1, answers))


def test_a_full_table_refuses_another_defect(inspector, cast):
    cast.find(cast.specimens[0], *[{"kind": "mistake"}] * 200)

    assert "200" in str(inspector.save(201, LONG_CRACK).context["form"].non_field_errors())


def test_the_second_of_two_people_sees_the_firsts_defect_and_overwrites_nothing(inspector):
    opened = inspector.filled(1, SAND_HOLE)
    inspector.save(1, LONG_CRACK)

    response = inspector.client.post(inspector.address(1), opened)

    assert response.status_code == 409
    assert "Hot crack" in text_of(response).partition("The saved version")[2]
    assert Page(response).fields["cut_mm"] == ["42"]
    assert [row["kind"] for row in inspector.task.rows] == ["hot_crack"]


@pytest.mark.parametrize("number", [0, 2, "x"])
def test_only_the_next_defect_can_be_added(inspector, number):
    assert inspector.client.get(inspector.address(number)).status_code == 404


def test_the_guide_leads_to_the_unfinished_repair_and_on_from_it(inspector, cast):
    inspector.save(1, SAND_HOLE | REPAIR)
    inspector.save(2, SAND_HOLE)
    cast.finish()
    assert next_step(cast).url == inspector.address(2)

    inspector.save(2, REPAIR)

    page = inspector.client.get(inspector.task.url)
    assert page.context["action"].url == url("protocols:submit", cast.campaign)


def test_the_beams_sheet_leads_to_each_beams_next_defect(inspector, cast):
    inspector.save(1, SAND_HOLE)

    sheet = inspector.client.get(url("campaigns:measure", cast.campaign, "beams"))

    assert f'href="{inspector.address(2)}"' in sheet.text


def test_the_history_names_each_of_a_defects_answers(inspector, cast):
    inspector.save(1, SAND_HOLE | REPAIR)

    history = text_of(inspector.client.get(url("lims:trail"), {"subject": cast.campaign.reference}))

    assert "The repair is done: yes" in history


def test_a_steps_page_waits_for_the_batchs_result_to_say_what_comes_next(inspector, cast):
    cast.finish()
    address = inspector.task.url
    inspector.save(1, SAND_HOLE | REPAIR)
    for job in list(jobs.in_state(Job.State.PENDING)):
        jobs.finish(job, job.perform)

    assert "Calculating…" in text_of(inspector.client.get(address))
    jobs.run_pending()
    assert "Submit for review" in text_of(inspector.client.get(address))


def test_an_improbable_answer_is_marked_at_its_field(inspector):
    assert inspector.preview(SAND_HOLE)["doubts"] == {}
    assert "weld_cm3" in inspector.preview(SAND_HOLE | {"weld_cm3": "0.01"})["doubts"]
