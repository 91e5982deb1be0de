"""A draft can be asked for at any stage, so no template may count on a result being there."""

import pytest

from demo.gost32208 import LOCOMOTIVE, Trial
from demo.stb1274 import Inspection, LifeTrial
from protocols.pdf import typesetting
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import next_step
from tests.campaigns.pages import text_of, url


@pytest.fixture
def check(monkeypatch, client_of):
    # The faults looked for are in the templates, and typesetting takes a second or two.
    monkeypatch.setattr(typesetting, "typeset", lambda html, *rest: html.encode())

    def checked(play):
        client, campaign = client_of("technician"), play.campaign
        for address in (campaign.get_absolute_url(), next_step(play).url):
            assert client.get(address).status_code == 200
        for document in campaign.get_programme().test_documents:
            draft = client.get(url("protocols:draft", campaign), {"document": document.key})
            assert "no conclusion yet" in text_of(draft)

    return checked


@pytest.mark.parametrize("stage", ["inspection", "doubled", "periodic", "definitive"])
def test_work_under_way_has_a_next_step_and_drafts_with_no_conclusion(request, check, stage):
    check(request.getfixturevalue(stage))


def test_a_campaign_with_nothing_entered_has_them_too(works, check):
    check(Inspection(works, "4", "incoming", "en", size=6))
    check(LifeTrial(works, "5", "definitive", "en", count=2, agreement="Letter 5"))
    check(LifeTrial(works, "6", "periodic", "en", count=3))
    check(Trial(works, LOCOMOTIVE, "7", "acceptance", "en", count=15))


def test_a_shipping_document_has_no_draft(inspection, client_of):
    address = url("protocols:draft", inspection.campaign)

    assert client_of("technician").get(address, {"document": "shipping"}).status_code == 404
