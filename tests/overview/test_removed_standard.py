"""After a standard's package is removed, its records can still be read, and not changed."""

import pytest
from django.core.exceptions import ValidationError

from calculations.registry import methods, standards
from campaigns.services.campaigns import cancel_campaign
from lims.services.files import read_intact
from lims.trail.verification import faults
from protocols.services.register import start_amendment
from tests.campaigns.pages import text_of, url
from tests.protocols.documents import verify


@pytest.fixture
def remove(monkeypatch):
    def remove():
        for method in standards()["gost32208"].methods:
            monkeypatch.delitem(methods(), method.key)
        monkeypatch.delitem(standards(), "gost32208")

    return remove


def test_every_record_stays_readable(issued, rival, remove, client_of):
    remove()
    campaigns, specimen = (issued.campaign, rival.campaign), issued.specimens[0]
    records = (
        *campaigns,
        issued.protocol,
        issued.batch,
        issued.batch.product,
        specimen,
        issued.run,
    )
    pages = [record.get_absolute_url() for record in records]
    pages += [
        url(name) for name in ("lims:trail", "campaigns:index", "protocols:index", "campaigns:rigs")
    ]
    pages += [url("overview:dossier", issued.batch), url("overview:trends", issued.batch.product)]
    pages += [url("overview:readings", issued.campaign, "csv"), issued.protocol.verification_path]
    pages += [f"/api/v1/{name}/" for name in ("campaigns", "protocols", "calculations", "runs")]
    client = client_of("technician")
    assert {page: client.get(page).status_code for page in pages} == dict.fromkeys(pages, 200)
    assert client.get("/").status_code == client_of("manager").get("/").status_code == 200
    assert "“gost32208” is not installed" in text_of(client_of("admin").get("/"))
    for campaign in campaigns:
        assert "is not installed" in text_of(client.get(campaign.get_absolute_url()))
        step = f"tarring-{campaign.members.first().specimen_id}"
        assert "load_kn" in text_of(client.get(url("campaigns:step", campaign, step)))
    download = client.get(url("protocols:pdf", issued.protocol))
    assert b"".join(download.streaming_content) == read_intact(issued.protocol.file)
    assert not list(faults())


def test_nothing_is_judged_or_changed_without_the_standard(issued, rival, remove, manager):
    remove()
    with pytest.raises(ValidationError, match="is not installed"):
        cancel_campaign(manager, rival.campaign, reason="It cannot be seen whether it failed")
    with pytest.raises(ValidationError, match="is not installed"):
        start_amendment(manager, issued.protocol, reason="Nothing could be calculated")
    with pytest.raises(ValidationError):
        issued.decide("accepted")
    status, report = verify(read_intact(issued.protocol.file))
    assert (status, "which has the standard gost32208" in report) == (1, True)
