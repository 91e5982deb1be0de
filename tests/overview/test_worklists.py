import pytest

from calculations.models import Calculation
from campaigns.services.campaigns import cancel_campaign
from demo.gost32208 import WAGON, receive_batch
from lims.services.people import change_account, create_account
from overview.worklists import waiting_for
from protocols.services.register import send_back, withdraw
from specimens.services import create_batch
from tests.campaigns.actions import certify_only, hire, step_url
from tests.campaigns.pages import Page, text_of, url

pytestmark = pytest.mark.blank_pdfs

TO_SIGN, TO_DECIDE = "Waiting for your signature", "Batches to decide on"
IN_WORK, UNTESTED = "Campaigns in work", "Batches not yet tested"
ROLES = ("technician", "manager", "head", "auditor", "admin")


@pytest.fixture
def lists(lab):
    def of(username):
        user = lab.people[username]
        user.refresh_from_db()
        return {str(worklist.title): items for worklist, items, _ in waiting_for(user)}

    return of


@pytest.fixture
def who_has(lists):
    return lambda title: [username for username in ROLES if title in lists(username)]


def test_a_new_laboratory_is_told_what_to_do_first(client_of):
    text = text_of(client_of("technician").get("/"))

    assert "Add a product with its drawing" in text
    assert "GOST 32208-2013" in text


def test_an_empty_page_says_that_nothing_waits(client_of):
    assert "Nothing is waiting for you" in text_of(client_of("auditor").get("/"))


def test_a_batch_waits_for_its_specimens_and_then_for_a_campaign(lab, technician, lists):
    ready = receive_batch(lab, WAGON, "5")
    create_batch(technician, revision=ready.revision, number="6", maker="Works", heat="1", size=9)

    assert {item.title: item.action.label for item in lists("technician")[UNTESTED]} == {
        "Batch 5": "Start a campaign",
        "Batch 6": "Register specimens",
    }


def test_an_open_campaign_waits_for_the_technician_with_its_next_step(trial, who_has, client_of):
    page = Page(client_of("technician").get("/"))

    assert page.links[step_url("measure", trial, "conditions")] == "Enter: conditions"
    assert (who_has(IN_WORK), who_has(UNTESTED)) == (["technician"], [])


def test_the_batch_of_a_cancelled_campaign_is_untested_again(trial, manager, who_has):
    cancel_campaign(manager, trial.campaign, reason="Wrong springs")

    assert (who_has(IN_WORK), who_has(UNTESTED)) == ([], ["technician"])


def test_a_protocol_waits_for_one_signer_at_a_time_and_then_for_the_decision(submitted, who_has):
    assert (who_has(TO_SIGN), who_has(IN_WORK)) == (["technician"], [])
    submitted.sign(["technician"])
    assert (who_has(TO_SIGN), who_has(TO_DECIDE)) == (["manager"], [])
    submitted.sign(["manager"])
    assert (who_has(TO_SIGN), who_has(TO_DECIDE)) == ([], ["manager"])
    submitted.decide("accepted")
    assert who_has(TO_DECIDE) == []


def test_nobody_is_asked_to_approve_their_own_test(submitted, lab, technician, who_has):
    change_account(lab.people["admin"], technician, roles=["technician", "manager"])

    submitted.sign(["technician"])

    assert who_has(TO_SIGN) == ["manager"]


def test_a_returned_campaign_comes_before_newer_work(submitted, rival, manager, lists):
    send_back(manager, submitted.protocol, reason="Check the sizes")

    waiting = lists("technician")
    assert [item.record for item in waiting[IN_WORK]] == [submitted.campaign, rival.campaign]
    assert TO_SIGN not in waiting


def test_a_held_batch_waits_for_the_manager(trial, lists):
    trial.decide("held", "Rust on the bars")

    assert [item.title for item in lists("manager")[TO_DECIDE]] == ["Batch 1"]


def test_a_count_of_batches_opens_just_those_batches(trial, lab, client_of):
    trial.decide("held", "Rust on the bars")
    receive_batch(lab, WAGON, "5")
    client = client_of("head")
    urls = {stage.label: stage.url for stage in client.get("/").context["stages"]}

    def listed(label):
        return [row.record.number for row in client.get(urls[label]).context["table"].page]

    assert (listed(UNTESTED), listed(TO_DECIDE)) == (["5"], ["1"])


def test_an_undecided_batch_whose_protocol_was_withdrawn_waits_for_somebody(
    issued, manager, who_has
):
    withdraw(manager, issued.protocol, reason="The counter was faulty")

    assert who_has(UNTESTED) or who_has(TO_DECIDE)


def test_the_auditor_and_the_head_see_the_latest_protocols(issued, who_has, client_of):
    page = Page(client_of("auditor").get("/"))

    assert "2026-0001" in page.links[issued.protocol.get_absolute_url()]
    assert who_has("Latest protocols") == ["head", "auditor"]


def test_lapsed_and_lapsing_certificates_wait_for_the_staff(lab, lists, who_has):
    # The light meter has 18 days left and the old rig none; day 33 of March is 31 days off.
    certify_only(lab, "press", (1, 32))
    certify_only(lab, "caliper", (1, 33))

    assert {item.record for item in lists("head")["Certificates to renew"]} == {
        lab.equipment[key] for key in ("light_meter", "old_rig", "press")
    }
    assert who_has("Certificates to renew") == ["technician", "manager", "head"]


def test_a_failed_task_waits_for_the_administrator_until_it_is_replaced(trial, lists, monkeypatch):
    def run_out_of_memory(calculation):
        raise MemoryError("No memory is left")

    with monkeypatch.context() as patch:
        patch.setattr(Calculation, "perform", run_out_of_memory)
        trial.sizes(0)
    (item,) = lists("admin")["Failed jobs"]
    assert (item.url, item.detail) == (step_url("step", trial, "sizes"), "No memory is left")

    trial.sizes(0, reason="Misread", free_height_mm="401")

    assert "Failed jobs" not in lists("admin")


def test_the_administrator_is_told_of_empty_roles_and_temporary_passwords(lab, lists):
    admin = lab.people["admin"]
    assert "Accounts" not in lists("admin")

    change_account(admin, lab.people["head"], is_active=False)
    create_account(admin, username="trainee", full_name="Trainee", roles=["auditor"], password="x")

    assert [item.title for item in lists("admin")["Accounts"]] == [
        "Nobody has this role yet: Head of laboratory",
        "Trainee",
    ]


def test_one_person_with_several_roles_gets_the_lists_of_each(issued, rival, lab, lists):
    hire(lab, "deputy", "technician", "manager")

    assert {IN_WORK, TO_DECIDE} <= lists("deputy").keys()


def test_a_long_list_is_cut_and_links_to_the_rest(trial, technician, lists, client_of):
    details = {"revision": trial.batch.revision, "maker": "Works", "heat": "1", "size": 9}
    for number in range(10, 23):
        create_batch(technician, number=str(number), **details)

    assert len(lists("technician")[UNTESTED]) == 12
    assert "Show all" in Page(client_of("technician").get("/")).links[url("specimens:batches")]


def test_a_failure_is_named_wherever_its_protocol_or_batch_is(condemned, client_of):
    latest = text_of(client_of("auditor").get("/"))
    assert "✕ Fail" in latest
    assert "✓" not in latest
    assert "Batch 1 ✕ Fail" in text_of(client_of("manager").get("/"))
