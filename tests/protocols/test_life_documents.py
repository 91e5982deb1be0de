import pytest
from django.core.exceptions import ValidationError

from campaigns.sampling import reference_test
from demo.stb1274 import LifeTrial
from protocols.services.register import send_back, start_amendment, submit, withdraw
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import INVESTIGATION, REPORT, mount, obstacles_of, progress_of
from tests.campaigns.pages import url
from tests.campaigns.stages import remembered
from tests.protocols.documents import poppler, verify, words_of


@pytest.fixture
def handed_in(request, works, reported):
    def play():
        reported.submit()
        return reported

    return remembered(request, works, play)


@pytest.fixture
def approved(request, works, handed_in):
    def play():
        handed_in.sign(protocol=report_of(handed_in))
        return handed_in

    return remembered(request, works, play)


@pytest.fixture
def follower(request, works, approved):
    """A periodic test of one spring, which takes its lives from the approved test."""

    def play():
        trial = LifeTrial(works, "4", "periodic", "en", count=1, agreement="Letter 6")
        trial.record("required", None, {})
        return trial

    return remembered(request, works, play)


def report_of(trial):
    return trial.campaign.protocols.get(document="report")


def statuses(trial):
    return list(trial.campaign.protocols.values_list("status", flat=True))


def test_returning_the_report_returns_the_protocol_too(handed_in, manager):
    send_back(manager, report_of(handed_in), reason="The causes are too brief")

    assert statuses(handed_in) == ["returned", "returned"]
    assert progress_of(handed_in).campaign.is_editable


def test_lives_that_are_not_yet_approved_are_no_basis(handed_in, works):
    trial = LifeTrial(works, "4", "periodic", count=1, agreement="Letter 6")

    assert reference_test.current(trial.campaign) == {}


def test_signing_the_report_issues_both_documents_with_the_same_lives(approved):
    assert statuses(approved) == ["issued", "issued"]
    for document in approved.campaign.protocols.all():
        content = document.file.read()
        assert "19 667" in words_of(content)
        assert verify(content)[0] == 0


def test_the_report_holds_its_written_sections_and_their_photo(approved):
    content = report_of(approved).file.read()
    words = words_of(content)

    assert all(text in words for text in REPORT.values())
    assert " image " in poppler("pdfimages", content, "-list").partition("---")[2]


def test_an_amendment_begun_at_the_report_replaces_each_document_with_its_own(approved, manager):
    start_amendment(manager, report_of(approved), reason="A misprint")

    package = submit(approved.technician, approved.campaign).package

    numbers = [(document.number, document.amends.number) for document in package]
    assert numbers == [("2026-0001-A1", "2026-0001"), ("2026-0002-A1", "2026-0002")]


def test_no_photo_can_be_added_to_a_submitted_report(handed_in, client_of):
    address = url("campaigns:attach_to_step", handed_in.campaign, "report")

    assert client_of("technician").get(address).status_code == 302


def test_a_life_test_does_not_release_its_batch(approved):
    with pytest.raises(ValidationError, match="No issued protocol"):
        approved.decide("accepted")


def test_withdrawing_the_report_withdraws_the_basis_of_a_test_under_way(
    approved, follower, manager
):
    withdraw(manager, report_of(approved), reason="The springs were of another steel")

    assert statuses(approved) == ["withdrawn", "withdrawn"]
    assert "Required lives: calculating." in obstacles_of(follower)
    assert progress_of(follower).campaign.basis == {}


def test_a_periodic_test_takes_the_printed_lives_and_their_amplitude(approved, follower):
    words = words_of(approved.protocol.file.read())
    required = progress_of(follower).task("required").result.numbers

    assert required == {
        "minimum_life_cycles": 19_667,
        "life50_cycles": 73_116,
        "reference_amplitude_dan_per_cm2": 3000,
    }
    for printed in ("19 667", "73 116", "Weibull distribution", "90 % confidence"):
        assert printed in words
    assert "Cycles to a break, thousands 50 100" in words


def test_the_act_of_a_failed_test_names_its_basis_and_holds_the_investigation(follower, clock):
    (spring,) = follower.specimens
    follower.prepare()
    mount(follower, clock)
    follower.fracture(spring, 19_667)
    follower.record("investigation", spring, INVESTIGATION)
    follower.submit()

    content = follower.sign().file.read()

    words = words_of(content)
    assert "did not withstand" in words
    assert "Protocol of the definitive test 2026-0001" in words
    assert all(text in words for text in INVESTIGATION.values())
    assert verify(content)[0] == 0
