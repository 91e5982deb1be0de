import json
import shutil
import subprocess
from hashlib import sha256

import pytest
from django.core.management import CommandError, call_command

from lims.backup import BackupError
from lims.backup.new_file import new_file
from lims.services.files import store_bytes
from lims.storage import data_folder
from lims.trail.writing import sole_writer
from tests.lims.backup.sites import EITHER_DATABASE, members, rows
from tests.system.server import wait_for

# The real command, held between the table of files and that of their trail entries.
PAUSING = """
from pathlib import Path
from django.core.management import call_command
from lims.backup import rows
from tests.system.server import wait_for
dump = rows.dump
def pausing(model):
    if model._meta.db_table == "lims_trailentry":
        Path("paused").touch()
        wait_for(Path("go on").exists, "the writer")
    return dump(model)
rows.dump = pausing
call_command("backup", "busy.zip")
"""
UPLOAD = """
from lims.services.files import store_bytes
from lims.trail.writing import sole_writer
with sole_writer():
    store_bytes(None, "late.txt", b"late")
"""


@pytest.fixture
def at_rest(transactional_db, lab, settings, tmp_path):
    """The tests' own laboratory, outside any transaction, as the command finds one."""
    settings.MEDIA_ROOT = tmp_path / "files"
    return lab


def test_an_archive_is_private_and_needs_only_zip_json_and_sha256(original, archive):
    content = members(archive)
    listed = dict(
        line.split("  ")[::-1] for line in content.pop("SHA256SUMS").decode().splitlines()
    )
    manifest = json.loads(content["manifest.json"])

    assert archive.stat().st_mode & 0o077 == 0
    assert listed == {name: sha256(data).hexdigest() for name, data in content.items()}
    assert ["lims", "0001_initial"] in manifest["migrations"]
    assert len(rows(archive, "lims_user")) == manifest["tables"]["lims_user"]["rows"] == 5
    assert original.kept().items() <= content.items()
    assert not list(archive.parent.glob("*.part"))


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch, has_links):
    def refuse(*args):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr("os.link", refuse)
    with new_file(tmp_path / "first") as draft:
        draft.write_text("ours")
    with pytest.raises(BackupError, match="already exists"), new_file(tmp_path / "second"):
        (tmp_path / "second").write_text("theirs")

    found = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert found == {"first": "ours", "second": "theirs"}


def test_it_refuses_places_where_the_archive_cannot_go(at_rest, tmp_path):
    (tmp_path / "taken.zip").write_text("earlier")
    places = {"taken.zip": "already exists", "no/a.zip": "no folder", "files/a.zip": "among the"}
    for place, reason in places.items():
        with pytest.raises(CommandError, match=reason):
            call_command("backup", tmp_path / place)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.slow
def test_a_lost_file_is_reported_and_the_rest_is_still_saved(original, new_site):
    site = new_site()
    shutil.copytree(original.data, site.data, ignore=shutil.ignore_patterns("files"))

    assert "incomplete" in site.refuse("backup", "rest.zip")
    assert rows(site.folder / "rest.zip", "lims_storedfile")


def test_files_come_through_the_storage_and_secrets_from_the_environment_too(
    at_rest, settings, monkeypatch, tmp_path
):
    in_memory = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    settings.STORAGES = settings.STORAGES | {"default": in_memory}
    monkeypatch.setenv("RESSORA_AUTHORITY_PASSPHRASE", "given")
    monkeypatch.setattr(data_folder, "secret", data_folder.secret.__wrapped__)
    with sole_writer():
        file = store_bytes(None, "scan.txt", b"on no disk")

    call_command("backup", tmp_path / "a.zip")

    content = members(tmp_path / "a.zip")
    assert content[f"files/{file.path}"] == b"on no disk"
    assert content["secrets/authority_passphrase"] == b"given"


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_another_process_writes_meanwhile_and_the_archive_is_of_one_moment(
    archive, new_site, database
):
    site, copy = new_site(database), new_site(database)
    site.succeed("restore", archive)
    before = site.succeed("audit", "verify")

    command = [*site.command, "shell", "--no-imports", "-c", PAUSING]
    site.process = subprocess.Popen(command, **site.options)
    wait_for((site.folder / "paused").exists, "the backup")
    site.shell(UPLOAD)
    (site.folder / "go on").touch()
    assert site.process.wait() == 0

    copy.succeed("restore", site.folder / "busy.zip")
    assert copy.succeed("audit", "verify") == before != site.succeed("audit", "verify")
