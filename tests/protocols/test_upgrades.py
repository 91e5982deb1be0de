"""A later release adds a step and corrects a method. Work that was submitted must not notice."""

from csv import DictReader
from dataclasses import replace

import pytest

from calculations.core.results import Verdict
from calculations.core.steps import Scope, Step
from calculations.core.working import Working
from calculations.registry import methods, standards
from calculations.standards.tbt2211 import conditions
from campaigns.review.submission_blockers import blockers_of
from campaigns.services.calculating import recalculate
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from lims import jobs
from lims.jobs.scheduler import round_begun
from lims.services.files import read_intact
from lims.trail.verification import faults
from protocols.checking.recomputation import result_faults
from protocols.services.register import start_amendment, withdraw
from protocols.snapshot import Snapshot
from tests.campaigns.pages import text_of
from tests.protocols.documents import verify

NEW_STEP = Step("room", "Room check", conditions.CONDITIONS, scope=Scope.CAMPAIGN)
AFFECTED = "/protocols/affected/"


def always_fails(given):
    working = Working(given)
    working.check("A stricter limit", "1", 1, maximum=0)
    return working.result()


@pytest.fixture
def upgrade(monkeypatch):
    """Install the next release of GOST 32208's periodic test."""

    def install(*, adds_step=False, tarring=None):
        standard = standards()["gost32208"]
        programme = standard.programme("periodic")
        if tarring is not None:
            old = programme.step("tarring")
            method = replace(old.method, version=old.method.version + 1, **tarring)
            steps = [replace(old, method=method) if one is old else one for one in programme.steps]
            programme = replace(programme, steps=tuple(steps))
            monkeypatch.setitem(methods(), method.key, method)
        if adds_step:
            steps, version = (*programme.steps, NEW_STEP), programme.version + 1
            programme = replace(programme, steps=steps, version=version)
        monkeypatch.setitem(standards(), standard.key, replace(standard, programmes=(programme,)))
        assert not [answer for receiver, answer in round_begun.send(None) if answer]

    return install


def everything(upgrade):
    upgrade(adds_step=True, tarring={"function": always_fails})


def shown(campaign):
    campaign.refresh_from_db()
    progress = Progress(campaign)
    return progress.verdict, [(one.key, one.state, one.figures) for one in progress.tasks]


def test_issued_work_is_unchanged_releasable_verifiable_and_listed(issued, upgrade, client_of):
    before, pdf = shown(issued.campaign), read_intact(issued.protocol.file)
    assert before[0] == Verdict.PASS

    everything(upgrade)

    assert shown(issued.campaign) == before
    assert "Room check" not in text_of(client_of("auditor").get(issued.campaign.get_absolute_url()))
    issued.decide("accepted")
    issued.batch.refresh_from_db()
    assert issued.batch.status == "accepted"
    assert read_intact(issued.protocol.file) == pdf
    assert not list(faults())

    status, report = verify(pdf)
    assert status == 0
    assert "genuine, but it was made by versions that have since been corrected" in report
    assert "Not checked: 2 results of the corrected methods." in report
    assert "Not checked: which steps were due" in report
    assert "Today's versions give the verdict: fail." in report
    assert "Room check: this step is required now" in report

    number = issued.protocol.number
    home = text_of(client_of("head").get("/"))
    assert number in home.partition("affected by corrected methods")[2].partition("Latest")[0]
    assert "comes to “Fail”" in text_of(client_of("head").get(issued.protocol.get_absolute_url()))
    export = client_of("auditor").get(AFFECTED, {"export": "csv"})
    (row,) = DictReader(b"".join(export.streaming_content).decode("utf-8-sig").splitlines())
    columns = ("Protocol", "Batch", "Decision", "Verdict", "Verdict today")
    assert [row[name].strip('="') for name in columns] == [number, "1", "Accepted", "Pass", "Fail"]


def test_submitted_work_is_signed_as_it_was_submitted(submitted, upgrade):
    everything(upgrade)
    submitted.sign()
    assert (submitted.protocol.status, submitted.protocol.verdict) == ("issued", "pass")


def test_a_correction_that_changes_nothing_here_lists_nothing(issued, upgrade, client_of):
    before = shown(issued.campaign)
    upgrade(tarring={})
    assert shown(issued.campaign) == before
    assert issued.protocol.number not in text_of(client_of("head").get(AFFECTED))
    status, report = verify(read_intact(issued.protocol.file))
    assert (status, "Today's versions give the verdict: pass." in report) == (0, True)


def test_a_withdrawn_protocol_leaves_the_list(issued, upgrade, manager, client_of):
    everything(upgrade)
    assert issued.protocol.number in text_of(client_of("head").get(AFFECTED))
    withdraw(manager, issued.protocol, reason="The corrected method fails it")
    assert issued.protocol.number not in text_of(client_of("head").get(AFFECTED))


def test_open_work_moves_to_the_present_version(finished, upgrade, technician, client_of):
    everything(upgrade)
    page = text_of(client_of("technician").get(finished.campaign.get_absolute_url()))
    needs = page.partition("It now needs:")[2].partition("Calculate again")[0]
    assert "Tarring: out of date" in needs.replace(" :", ":")
    assert "Room check: to do" in needs.replace(" :", ":")


def test_an_amendment_moves_to_the_present_version(issued, upgrade, manager):
    upgrade(adds_step=True, tarring={})
    campaign = start_amendment(manager, issued.protocol, reason="Upgrade")
    jobs.run_pending()
    progress = Progress(campaign)
    assert [blocker.message for blocker in blockers_of(progress)] == ["Room check: to do."]
    versions = {task.calculation.method_version for task in progress.of_step("tarring")}
    assert versions == {methods()["gost32208.tarring"].version}


def test_a_corrected_method_is_taken_up_by_calculating_again(finished, upgrade, technician):
    upgrade(tarring={})
    assert {task.state for task in Progress(finished.campaign).of_step("tarring")} == {State.STALE}
    recalculate(technician, finished.campaign)
    jobs.run_pending()
    assert Progress(finished.campaign).verdict == Verdict.PASS


def test_a_forged_result_is_still_found_beside_a_corrected_method(submitted, upgrade):
    data = submitted.protocol.data
    everything(upgrade)
    regime = next(task for task in data["contents"]["steps"] if task["step"] == "regime")
    regime["result"]["values"][3]["number"] *= 1.01
    assert "gost32208.regime" in next(result_faults(Snapshot.model_validate(data)))


@pytest.mark.parametrize("version", [0, 999])
def test_a_version_that_never_existed_excuses_nothing(submitted, version):
    data = submitted.protocol.data
    data["contents"]["steps"][0]["method_version"] = version
    assert "does not know" in next(result_faults(Snapshot.model_validate(data)))
