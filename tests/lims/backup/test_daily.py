"""Daily backups, through the administrator's page and the scheduler's rounds."""

import errno
import os
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage

from lims import jobs
from lims.backup import daily
from lims.jobs.scheduler import round_begun
from lims.models import DailyBackup
from lims.services.files import store_bytes
from lims.trail.verification import faults
from lims.trail.writing import sole_writer
from tests.campaigns.pages import text_of

# A backup reads the database in a transaction of its own.
pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

DAY = timedelta(days=1)


@pytest.fixture
def admin(lab, client_of, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    yield client_of("admin")
    jobs.app.control.purge()


@pytest.fixture
def folder(admin, tmp_path):
    """Chosen on Monday 2 March to keep two backups, and holding the first."""
    (folder := tmp_path / "Резервные копии").mkdir()
    assert admin.post("/backups/", {"backup_folder": folder, "backups_kept": 2}).status_code == 302
    jobs.run_pending()
    return folder


def a_round():
    round_begun.send(sender=None)
    jobs.run_pending()


def days_in(folder):
    return sorted(path.name[13:18] for path in folder.glob("ressora-2026-*.zip"))


def test_one_is_made_each_day_and_only_its_own_oldest_are_deleted(admin, folder, clock):
    (folder / "ressora-2020-01-01-000000.zip").write_text("Somebody else's")
    (draft := folder / ".ressora-2026-03-01-000000.zip.cut.part").touch()
    os.utime(draft, (0, 0))
    for _ in range(2):
        a_round()
        clock.shift(DAY)
        a_round()
    assert (days_in(folder), DailyBackup.objects.count()) == (["03-03", "03-04"], 3)

    clock.shift(timedelta(hours=1))
    for _ in range(2):
        admin.post("/backups/", {"now": ""})
    jobs.run_pending()

    assert (days_in(folder), DailyBackup.objects.count()) == (["03-03", "03-04"], 4)
    assert len(list(folder.iterdir())) == 3
    newest = max(folder.iterdir())
    assert newest.name.startswith("ressora-2026-03-04-10")
    assert str(newest) in text_of(admin.get("/backups/"))
    with ZipFile(newest) as archive:
        assert b'"username":"technician"' in archive.read("tables/lims_user.jsonl")
    assert list(faults()) == []


def test_the_administrator_is_warned_of_a_shared_disk_and_of_a_lost_one(admin, folder, clock):
    assert "on the same disk" in text_of(admin.get("/"))

    unplugged = folder.rename(folder.with_name("unplugged"))
    clock.shift(3 * DAY)
    a_round()
    a_round()

    shown = text_of(admin.get("/backups/"))
    for warning in ("backup failed", "since it was made: 3", "no longer in its folder"):
        assert warning in shown
    assert DailyBackup.objects.count() == 2
    unplugged.rename(folder)
    clock.shift(timedelta(hours=1))
    a_round()
    assert "The last backup failed" not in text_of(admin.get("/backups/"))


@pytest.mark.parametrize("fault", ["cut short", "full"])
def test_a_backup_that_the_disk_spoils_replaces_none(folder, clock, monkeypatch, fault):
    def spoil(descriptor):
        if fault == "full":
            raise OSError(errno.ENOSPC, "No space left on device")
        os.ftruncate(descriptor, 1000)

    daily.Laboratory.objects.update(backups_kept=1)
    clock.shift(DAY)
    monkeypatch.setattr(os, "fsync", spoil)
    a_round()

    assert [path.name[13:18] for path in folder.iterdir()] == ["03-02"]
    assert {"cut short": "is damaged", "full": "No space"}[
        fault
    ] in DailyBackup.objects.first().error


def test_earlier_backups_are_kept_while_a_stored_file_is_missing(admin, folder, clock):
    with sole_writer():
        default_storage.delete(store_bytes(None, "scan.bin", b"made up").path)
    for _ in range(2):
        clock.shift(DAY)
        a_round()

    assert days_in(folder) == ["03-02", "03-03", "03-04"]
    assert "missing or altered: 1" in text_of(admin.get("/backups/"))


def test_an_unfit_folder_or_number_is_refused_at_its_field(admin, settings, tmp_path):
    unfit = [
        ("backup_folder", "backups", "full path"),
        ("backup_folder", tmp_path / "absent", "cannot write"),
        ("backup_folder", settings.STATICFILES_DIRS[0], "its own files"),
        ("backups_kept", 0, "1"),
    ]
    for field, value, reason in unfit:
        typed = {"backup_folder": tmp_path, "backups_kept": 7, field: value}
        assert reason in admin.post("/backups/", typed).context["form"].errors[field][0]

    a_round()
    assert not DailyBackup.objects.exists()
    assert "No backups are made" in text_of(admin.get("/"))
