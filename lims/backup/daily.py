"""A backup each day on one computer, for a laboratory that has nobody at a terminal."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lims import jobs
from lims.backup import BackupError
from lims.backup.archive import checked_archive
from lims.backup.making import back_up
from lims.models import DailyBackup, Job, Laboratory, Role, User
from lims.services import service, validated
from lims.trail import writing as trail

RETRY_AFTER = timedelta(hours=1)
# A computer that was off over a weekend makes its backup at the start, before anybody looks.
OLD_AFTER = timedelta(days=2)


class Outcome(NamedTuple):
    path: str
    made_at: datetime
    size_bytes: int
    unsound_files: int


def is_offered() -> bool:
    """A site's workers may run on any host, so a site uses the `backup` command instead."""
    return not settings.REDIS_URL


def finished() -> QuerySet[DailyBackup]:
    return DailyBackup.objects.filter(state=Job.State.DONE)


@service(Role.ADMINISTRATOR)
def change_plan(actor: User, *, backup_folder: str, backups_kept: int) -> Laboratory:
    """Choose the folder, and make the first backup there. An empty name turns backups off."""
    if backup_folder and (objection := _objection_to(Path(backup_folder))):
        raise ValidationError({"backup_folder": objection})
    laboratory = Laboratory.objects.get()
    is_new = backup_folder not in ("", laboratory.backup_folder)
    validated(laboratory, backup_folder=backup_folder, backups_kept=backups_kept)
    trail.update(actor, laboratory)
    if is_new:
        _request(actor)
    return laboratory


@service(Role.ADMINISTRATOR)
def back_up_now(actor: User) -> None:
    if Laboratory.objects.get().backup_folder:
        _request(actor)


def request_if_due(**kwargs: Any) -> None:
    """Ask for today's backup, if there is none yet. The scheduler calls this in every round."""
    laboratory = Laboratory.objects.exclude(backup_folder="").first()
    if laboratory and _is_due(laboratory):
        with trail.sole_writer():
            _request(None)


def _is_due(laboratory: Laboratory) -> bool:
    last, now = DailyBackup.objects.first(), timezone.now()
    if last and last.made_at:
        return (
            last.made_at.astimezone(laboratory.zone).date()
            != now.astimezone(laboratory.zone).date()
        )
    return last is None or abs(now - last.requested_at) >= RETRY_AFTER


def _request(actor: User | None) -> None:
    if is_offered() and not DailyBackup.objects.filter(state=Job.State.PENDING).exists():
        jobs.request(actor, DailyBackup())


def _objection_to(folder: Path) -> str:
    if not folder.is_absolute():
        return _("Give the folder's full path on the computer that runs Ressora.")
    try:
        # The web server hands out whatever lies among the static files.
        own = (settings.MEDIA_ROOT, *settings.STATICFILES_DIRS)
        if any(folder.resolve().is_relative_to(Path(one).resolve()) for one in own):
            return _("Ressora keeps its own files there. Choose another folder.")
        with tempfile.TemporaryFile(dir=folder):
            return ""
    except OSError:
        message = _("Ressora cannot write to %(folder)s. Does it exist, and is its disk connected?")
        return message % {"folder": folder}


def make_archive() -> Outcome:
    """Make an archive and read it back. Only then are older ones deleted."""
    laboratory = Laboratory.objects.get()
    folder = Path(laboratory.backup_folder)
    with translation.override(laboratory.language):
        if objection := _objection_to(folder):
            raise BackupError(objection)
    _delete_abandoned_drafts(folder)
    now = timezone.localtime(timezone=laboratory.zone)
    path = folder / f"ressora-{now:%Y-%m-%d-%H%M%S}.zip"
    unsound_files = back_up(path).unsound_files
    _read_back(path)
    if not unsound_files:
        _delete_superseded(laboratory, now)
    return Outcome(str(path), now, path.stat().st_size, len(unsound_files))


def _read_back(path: Path) -> None:
    if hasattr(os, "posix_fadvise"):
        # Otherwise the bytes would come from memory, and not from the disk.
        with path.open("rb") as file, suppress(OSError):
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    try:
        with checked_archive(path):
            pass
    except BackupError:
        path.unlink()
        raise


def _delete_superseded(laboratory: Laboratory, now: datetime) -> None:
    """Keep each day's last archive, so that many backups in one day push out no earlier day.

    Only archives that this laboratory made in the present folder are ever deleted.
    """
    days = {now.date()}
    for backup in finished():
        path = Path(backup.path)
        if backup.made_at and path.parent == Path(laboratory.backup_folder) and path.exists():
            day = backup.made_at.astimezone(laboratory.zone).date()
            if day in days or len(days) >= laboratory.backups_kept:
                path.unlink()
            else:
                days.add(day)


def _delete_abandoned_drafts(folder: Path) -> None:
    """A computer that is switched off in mid-backup leaves a large draft behind."""
    for draft in folder.glob(".ressora-*.zip.*.part"):
        if timezone.now().timestamp() - draft.stat().st_mtime > RETRY_AFTER.total_seconds():
            draft.unlink(missing_ok=True)


def warnings(laboratory: Laboratory) -> Iterator[str]:
    """Yield each reason why the records would not survive the loss of this computer."""
    if not is_offered():
        return
    if not laboratory.backup_folder:
        yield _("No backups are made. Choose a folder for them.")
        return
    latest, last_good = DailyBackup.objects.first(), finished().first()
    if latest and latest.state == Job.State.FAILED:
        yield _("The last backup failed: %(error)s") % {"error": latest.error}
    if last_good and last_good.made_at:
        if (age := timezone.now() - last_good.made_at) > OLD_AFTER:
            yield _("The last backup is old. Days since it was made: %(days)s.") % {
                "days": age.days
            }
        if not os.path.exists(last_good.path):  # noqa: PTH110 (Path.exists may raise)
            yield _("The last backup is no longer in its folder. Is the disk connected?")
        if count := last_good.unsound_files:
            message = _(
                "Stored files that are missing or altered: %(count)s. The last backup lacks "
                "them, so earlier backups are not deleted."
            )
            yield message % {"count": count}
    if _is_on_the_datas_disk(Path(laboratory.backup_folder)):
        yield _("The backups are on the same disk as the records. If it fails, both are lost.")


def _is_on_the_datas_disk(folder: Path) -> bool:
    try:
        return folder.stat().st_dev == Path(settings.DATA_FOLDER).stat().st_dev
    except OSError:
        return False
