"""What release 1 stored opens whole. `release_1/README.md` describes the laboratory."""

import json
import re
import tarfile
from hashlib import sha256
from pathlib import Path

import pytest

from scripts import translations
from tests.lims.backup.conftest import new_site  # noqa: F401
from tests.lims.backup.sites import EITHER_DATABASE, Site
from tests.protocols.documents import embedded

STORED = Path(__file__).parent / "release_1"
PDF = STORED / "protocol.pdf"
DOUBLING = """
from django.core.management import call_command
from django.db import IntegrityError
from campaigns.models import Campaign, Measurement
from lims.trail import writing as trail

def store_again():
    double = Measurement.objects.filter(specimen=None).first()
    # The table still lacks the columns of later migrations.
    double.pk, double.campaign = None, Campaign.objects.only("pk").get(pk=double.campaign_id)
    with trail.sole_writer():
        return trail.create(None, double)

double = store_again()
call_command("migrate", verbosity=0)
print(*double.campaign.measurements.filter(step=double.step).values_list("version", flat=True))
try:
    store_again()
except IntegrityError:
    print("refused")
"""


def inspect(site):
    code = f"from tests.releases.inspecting import report; report({str(PDF)!r})"
    return json.loads(site.shell(code))


def assert_is_whole(found):
    for name in ("audit", "verify", "audit_after_decision"):
        status, output = found[name]
        assert status == 0, output
    assert "Protocol 2026-0001 is valid." in found["verify"][1]
    assert found["pdf_sha256"] == sha256(PDF.read_bytes()).hexdigest()

    signed = embedded(PDF.read_bytes())
    assert found["statuses"] == ["issued", "issued"]
    assert found["signers"] == signed["signers"]
    assert found["verdict"] == signed["contents"]["verdict"] == "pass"
    assert found["tasks"] == [
        [one["step"], one["serial"], True] for one in signed["contents"]["steps"]
    ]
    assert found["failing_pages"] == []
    assert len(found["summaries"]) == found["in_work"] == 3
    assert all(stored == fresh for stored, fresh in found["summaries"])
    assert found["decision"] == "accepted"


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("release-1"))
    with tarfile.open(STORED / "data.tar.xz") as archive:
        archive.extractall(site.data, filter="data")
    return inspect(site)


def test_the_data_folder_migrates_and_is_whole(upgraded):
    assert_is_whole(upgraded)


@pytest.mark.slow
def test_a_version_that_was_stored_twice_is_numbered_anew_in_the_trail(tmp_path):
    site = Site(tmp_path)
    with tarfile.open(STORED / "data.tar.xz") as archive:
        archive.extractall(site.data, filter="data")
    site.succeed("migrate", "lims")
    site.succeed("migrate", "campaigns", "0006")

    assert site.shell(DOUBLING).split() == ["1", "2", "refused"]
    site.succeed("audit", "verify")


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_the_backup_is_restored_whole(new_site, database):  # noqa: F811
    site = new_site(database)
    site.succeed("restore", STORED / "backup.zip")

    assert_is_whole(inspect(site))


@pytest.mark.parametrize("language", ["ru", "zh_Hans"])
def test_every_stored_sentence_is_still_translated(upgraded, language):
    catalogue = translations.read(translations.ROOT / f"locale/{language}/LC_MESSAGES/django.po")
    translated = {message.id for message in catalogue if message.string and not message.context}
    # A template such as "{place}. {what}" has no words of its own.
    worded = {one for one in upgraded["sentences"] if re.sub(r"\{\w+\}|\W", "", one)}

    assert len(worded) > 100
    assert worded - translated == set()
