"""These run with no access to a database: an archive is refused before one is touched."""

import json
from contextlib import suppress

import pytest
from django.core.management import CommandError, call_command

from lims.backup import BackupError
from lims.backup.archive import checked_archive
from tests.lims.backup.sites import members, repack

USERS = "tables/lims_user.jsonl"


def refusal(path):
    with pytest.raises(CommandError, match="Nothing was restored") as refused:
        call_command("restore", path)
    return str(refused.value)


@pytest.mark.parametrize("length", [0, 100, 5000, -100, -1])
def test_one_that_is_cut_short(archive, tmp_path, length):
    (tmp_path / "a.zip").write_bytes(archive.read_bytes()[:length])
    assert "cut short" in refusal(tmp_path / "a.zip")


def test_a_wrong_byte_anywhere_is_refused_unless_it_changes_nothing(archive, tmp_path):
    whole, content, path = archive.read_bytes(), members(archive), tmp_path / "a.zip"
    for position in range(0, len(whole), len(whole) // 150):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 0xFF]) + whole[position + 1 :])
        with suppress(BackupError), checked_archive(path):
            assert members(path) == content


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda content: content.update({USERS: b""}), "does not match its hash"),
        (lambda content: content.pop(USERS), "is missing"),
        (lambda content: content.update({"files/extra": b""}), "has no hash"),
        (lambda content: content.pop("manifest.json"), "not a Ressora backup"),
    ],
)
def test_one_whose_members_were_changed(archive, tmp_path, change, reason):
    content = members(archive)
    change(content)
    assert reason in refusal(repack(content, tmp_path / "a.zip", hash_again=False))


def test_one_with_a_name_that_leaves_its_folder(archive, tmp_path):
    content = members(archive) | {"secrets/../elsewhere": b""}
    assert "not a name that a backup gives" in refusal(repack(content, tmp_path / "a.zip"))


@pytest.mark.parametrize(
    "later", [{"format": 999}, {"release": "999.0"}, {"migrations": [["lims", "9999_later"]]}]
)
def test_one_from_a_later_release(archive, tmp_path, later):
    content = members(archive)
    content["manifest.json"] = json.dumps(json.loads(content["manifest.json"]) | later).encode()
    assert "later release" in refusal(repack(content, tmp_path / "a.zip"))


def test_one_whose_passphrase_the_environment_would_override(archive, monkeypatch):
    monkeypatch.setenv("RESSORA_AUTHORITY_PASSPHRASE", "another")
    assert "RESSORA_AUTHORITY_PASSPHRASE" in refusal(archive)


def test_one_that_is_not_there(tmp_path):
    assert "No such file" in refusal(tmp_path / "a.zip")
