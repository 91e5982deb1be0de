import pytest

from tests.campaigns.pages import Page
from tests.site.invariants import assert_nothing_is_lost
from tests.site.people import at_one_moment

pytestmark = pytest.mark.services


def refusals(responses):
    assert {response.status_code for response in responses} <= {200, 302}
    return [Page(response.text).text for response in responses if not response.is_redirect]


def test_of_two_managers_who_sign_at_once_one_has_signed(site, seeded):
    site.start("redis", "web")
    protocol = f"/protocols/{seeded.awaiting_manager}/"
    presses = [site.person(name).fill(protocol, password="demo") for name in ("manager", "deputy")]

    assert len(refusals(at_one_moment(site, presses))) == 1

    roles = site.database.column("SELECT role FROM protocols_signature ORDER BY id")
    assert roles == ["technician", "manager"]
    assert_nothing_is_lost(site)


def test_of_many_who_book_one_rig_at_once_one_has_it(site, seeded):
    site.start("redis", "web", "quick-worker")
    technician = site.person("technician")
    presses = [
        technician.fill(f"/campaigns/{campaign}/bookings/fatigue/", rig=seeded.rig)
        for campaign in seeded.measured
    ]

    refused = refusals(at_one_moment(site, presses))

    assert len(refused) == len(presses) - 1
    assert all("uses the rig from" in text for text in refused)
    assert site.database.value("SELECT count(*) FROM campaigns_run WHERE status = 'booked'") == 1
    assert_nothing_is_lost(site)


def test_campaigns_submitted_at_once_draw_one_number_each(site, seeded):
    site.start("redis", "web", "quick-worker", "quick-worker#2", "scheduler")
    technician = site.person("technician")
    presses = [technician.fill(f"/campaigns/{campaign}/submit/") for campaign in seeded.finished]

    # One of the buttons is clicked twice.
    answers = at_one_moment(site, [*presses, presses[0]])
    assert refusals(answers) == []
    assert answers[-1].headers["Location"] == answers[0].headers["Location"]

    numbered = site.database.column(
        "SELECT campaign_id FROM protocols_protocol WHERE id != %s", seeded.awaiting_manager
    )
    assert sorted(numbered) == sorted(seeded.finished)
    assert_nothing_is_lost(site)
