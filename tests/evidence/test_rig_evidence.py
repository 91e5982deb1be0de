"""A run's log is held against the rig's own reports and against the clock."""

import pytest
from django.core.exceptions import ValidationError

from campaigns.review.deviations import deviations_of
from campaigns.services.runs import confirm_count, correct_entry
from campaigns.state.progress import Progress
from tests.campaigns.actions import entry_of, log, march, verdict_of
from tests.campaigns.pages import is_accepted, refusal
from tests.campaigns.rigs.controllers import *  # noqa: F403
from tests.campaigns.rigs.controllers import Controller, runs, stands
from tests.evidence.helpers import page, public_page, status_of

pytestmark = pytest.mark.blank_pdfs

# At 300 cycles a minute, 180,000 take 600 minutes and 500,000 take 1,667.
STOPPED_SHORT = (runs(300), runs(600), stands(602, 180_000), stands(1660, 180_000))
BOTH_COUNTS = "the log gives 500,000 cycles, but the rig reported 180,000"


def plain(text):
    return text.replace("\u202f", ",").replace("\xa0", ",").replace("0 000", "0,000")


def test_a_count_that_the_rig_contradicts_cannot_conform(rig, running, client_of):
    rig.report(*STOPPED_SHORT)
    running.reach("end", 500_000)

    assert verdict_of(running) == "incomplete"
    assert BOTH_COUNTS in plain(page(client_of("manager"), running.campaign))
    with pytest.raises(ValidationError, match="the rig reported"):
        running.submit("The customer is waiting")


def test_correcting_the_log_ends_the_dispute_and_leaves_the_test_unfinished(
    rig, running, technician
):
    rig.report(*STOPPED_SHORT)
    end = running.reach("end", 500_000)
    correct_entry(technician, end, reason="Misread", at=end.at, counter=180_000)
    running.laboratory.settle()

    progress = Progress(running.campaign)
    assert (progress.disputes, progress.verdict) == ([], "incomplete")


def test_a_reviewer_may_confirm_the_log_and_the_protocol_then_gives_both_counts(
    rig, running, manager, client_of
):
    rig.report(*STOPPED_SHORT)
    running.reach("end", 500_000)
    confirm_count(manager, running.run, reason="The mechanical counter shows it")
    protocol = running.submit("The controller's sensor came loose")

    text = plain(page(client_of("head"), protocol))
    assert protocol.verdict == "pass"
    assert BOTH_COUNTS in text
    assert "The mechanical counter shows it" in text


@pytest.mark.parametrize(
    "reports",
    [
        (runs(300), runs(600)),
        (runs(600), runs(601, 0), runs(1666, 319_500)),
        (runs(1666), stands(1667, 500_000)),
    ],
    ids=["fell silent", "was reset", "agrees"],
)
def test_reports_that_leave_room_for_the_count_dispute_nothing(rig, running, reports):
    rig.report(*reports)
    running.reach("end", 500_000)

    assert verdict_of(running) == "pass"


def test_reports_that_arrive_after_the_protocol_hold_the_batch(issued, client_of):
    issued.decide("accepted")
    Controller(issued, client_of("technician")).report(*STOPPED_SHORT)

    assert status_of(issued.batch) == "held"
    assert BOTH_COUNTS in plain(public_page(issued.protocol))


def found_standing(client, running, **answer):
    """216,000 cycles take 12 hours, so the rig stopped at 22:00 and was found at 08:00."""
    return log(client, running, "pause", march(3, 8), 216_000, note="Found standing", **answer)


def test_a_late_pause_asks_when_the_rig_stopped_and_offers_the_counters_time(running, client_of):
    client = client_of("technician")

    text = refusal(found_standing(client, running))
    assert "When did the rig stop?" in text
    assert "22:00, as the counter implies" in text
    assert is_accepted(found_standing(client, running, stopped="implied"))
    assert entry_of(running, "pause").at == march(2, 22)
    assert deviations_of(Progress(running.campaign)) == []


def test_hours_that_stay_unexplained_are_reported_in_the_protocol(running, client_of):
    client = client_of("technician")
    found_standing(client, running, stopped="typed")
    running.log("resume", march(3, 8, 30), 216_000, frequency_hz=5)
    running.reach("end", 500_000)

    text = page(client, running.submit("Nobody saw it stop"))
    assert "does not explain 10.0 h" in text
    assert "may have stood for 10.5 h" in text
    assert "Unexplained standstill before this entry: 10.0 h" in text
