import shutil

import pytest
from django.core.files.storage import default_storage

from lims.backup import files
from lims.backup.archive import checked_archive
from tests.lims.backup.later import LATER
from tests.lims.backup.sites import EITHER_DATABASE, members, repack, rows, values
from tests.system.server import REOPENING

SUBMITTED = """
from datetime import timedelta
import time_machine
with time_machine.travel(timezone.now() - timedelta(days=3)):
    trial = Trial(lab, LOCOMOTIVE, "1")
    trial.measure()
    trial.book(timezone.now())
trial.start()
trial.reach("end", 500_000)
trial.submit()
"""
SIGNING = """
from pathlib import Path
from django.test import Client
from django.urls import reverse
from protocols.models import Protocol
from protocols.services.signing import sign_with
protocol = Protocol.objects.get()
for name in protocol.snapshot.signers[{signers}]:
    form = dict(username=name, password="demo")
    assert Client(SERVER_NAME="localhost").post(reverse("lims:sign_in"), form).status_code == 302
    sign_with(lab.people[name], protocol, lab.key_of(name), accepts_deviations=True)
Path("protocol.pdf").write_bytes(Protocol.objects.get().file.read())
"""


@pytest.mark.slow
def test_a_restored_laboratory_is_the_same_and_is_not_restored_over(original, archive, new_site):
    site = new_site()
    site.succeed("restore", archive)

    assert "already holds a laboratory" in site.refuse("restore", archive)
    assert site.kept() == original.kept()
    assert (site.data / "secrets/secret_key").stat().st_mode & 0o077 == 0
    assert "agree" in site.succeed("audit", "verify")


def test_files_go_into_a_store_that_is_no_folder_and_can_be_taken_back(archive, settings):
    in_memory = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    settings.STORAGES = settings.STORAGES | {"default": in_memory}

    with checked_archive(archive) as checked:
        files.restore(checked)
        (name,) = files.stored()
        assert default_storage.open(name).read() == members(archive)[f"files/{name}"]
        files.remove(checked)
    assert not list(files.stored())


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_every_value_comes_back_from_either_database(archive, new_site, database):
    first, second, third = new_site(**LATER), new_site(database, **LATER), new_site(**LATER)
    first.succeed("restore", archive)
    second.succeed("restore", there := first.back_up())
    third.succeed("restore", second.back_up())

    assert values(third.back_up()) == values(there)
    for table in ("lims_trailentry", "lims_pendingfile", "lims_user"):
        assert rows(there, table) == rows(archive, table)
    assert [gauge["notes"] for gauge in rows(there, "later_gauge")] == [None, "null"]


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_signing_goes_on_after_a_move_there_and_back(new_site, database):
    first, second, third = new_site(), new_site(database), new_site()
    first.found(SUBMITTED + SIGNING.format(signers=":1") + "lab.key_of('manager')")

    # The manager's key was made before the move. The authority makes the head's after it.
    second.succeed("restore", first.back_up())
    second.shell(REOPENING + SIGNING.format(signers="1:"))
    assert "is valid" in second.succeed("verify", "protocol.pdf")

    third.succeed("restore", second.back_up())
    assert "is valid" in third.succeed("verify", second.folder / "protocol.pdf")
    assert third.succeed("audit", "verify") == second.succeed("audit", "verify")


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_a_place_that_was_served_but_never_set_up_is_empty(original, archive, new_site, database):
    site = new_site(database)
    site.start().kill()
    assert site.kept()

    site.succeed("restore", archive)
    assert site.kept() == original.kept()


@pytest.mark.slow
@pytest.mark.parametrize("part", ["files", "secrets"])
def test_a_folder_with_part_of_a_laboratory_is_left_alone(original, archive, new_site, part):
    site = new_site()
    shutil.copytree(original.data / part, site.data / part)
    before = site.kept()

    assert "already holds a laboratory" in site.refuse("restore", archive)
    assert site.kept() == before


@pytest.mark.services
def test_an_empty_database_does_not_hide_the_folders_own(archive, new_site):
    site = new_site("postgresql")
    site.found()
    shutil.rmtree(site.data / "secrets", ignore_errors=True)

    assert "already holds a laboratory" in site.refuse("restore", archive)


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_a_database_of_something_else_is_left_alone(archive, new_site, database):
    site = new_site(database)
    site.shell(
        "from django.db import connection as c; c.cursor().execute('CREATE TABLE t (a int)')"
    )

    assert "not this release's (t)" in site.refuse("restore", archive)
    assert site.tables() == ["t"]


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_rows_that_the_database_refuses_leave_nothing(archive, new_site, tmp_path, database):
    content, drafts = members(archive), "tables/lims_draft.jsonl"
    content[drafts] = content[drafts].replace(b'"user_id":', b'"user_id":999')
    site = new_site(database)

    assert "Nothing was restored" in site.refuse("restore", repack(content, tmp_path / "a.zip"))
    assert (site.tables(), site.kept()) == ([], {})


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_one_that_is_stopped_or_killed_at_its_last_step_can_be_run_again(
    original, archive, new_site, database
):
    site = new_site(database, **LATER)

    assert "Stopped" in site.given(END_MIGRATION_WITH="SIGTERM").refuse("restore", archive)
    assert (site.tables(), site.kept()) == ([], {})

    assert site.given(END_MIGRATION_WITH="SIGKILL").run("restore", archive).returncode < 0
    assert site.tables() == []

    site.succeed("restore", archive)
    assert site.kept() == original.kept()
