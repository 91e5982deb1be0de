"""Two approvals need two people, and a deputy signs as a deputy."""

import pytest
from django.core.exceptions import ValidationError

from demo.gost32208 import LOCOMOTIVE, Trial
from lims.services.laboratory import change_laboratory
from lims.services.people import change_account
from tests.campaigns.actions import hire
from tests.evidence.helpers import page, public_page, status_of
from tests.protocols.documents import verify, words_of


@pytest.mark.blank_pdfs
def test_one_account_gives_both_approvals_only_if_the_laboratory_allows_it(lab, manager):
    change_account(lab.people["admin"], manager, roles=["manager", "head"])
    trial = Trial(lab, LOCOMOTIVE, "9", "certification", "en")
    trial.conditions()
    trial.sizes(0, bar_diameter_mm="41")
    trial.submit("Measured twice")
    trial.sign(["technician", "manager"])

    with pytest.raises(ValidationError, match="already approved"):
        trial.sign(["manager"])
    change_laboratory(lab.people["admin"], allows_double_approval=True)
    assert status_of(trial.sign(["manager"])) == "issued"


def test_a_protocol_that_waits_for_somebody_away_is_listed_and_signed_by_a_deputy(
    submitted, lab, manager, client_of
):
    submitted.sign(["technician"])
    assert "somebody else's signature Waiting for 2026-0001" in page(client_of("head"), "/")
    assert f"Who can do it: {manager}" in page(client_of("head"), submitted.protocol)

    change_account(lab.people["admin"], lab.people["head"], deputy_for=manager)
    protocol = submitted.sign(["head"])
    assert status_of(protocol) == "issued"
    for text in (public_page(protocol), words_of(protocol.file.read())):
        assert f"as deputy for {manager}" in text
    assert verify(protocol.file.read())[0] == 0


def test_a_deputy_never_approves_what_they_signed_as_the_technician(submitted, lab, technician):
    change_account(lab.people["admin"], hire(lab, "both", "manager"), deputy_for=technician)
    submitted.sign(["both"])

    with pytest.raises(ValidationError, match="You took part"):
        submitted.sign(["both"])
