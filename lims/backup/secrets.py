"""The secrets that are kept out of the database."""

import os
import tempfile
from pathlib import Path

from lims.backup import BackupError
from lims.backup.archive import SECRETS, Archive, Writer
from lims.backup.new_file import new_file
from lims.storage import data_folder

# The one secret that can be replaced: that only signs everybody out.
SESSION_KEY = "secret_key"
# Those in the folder are found by themselves. These may be in the environment alone.
SETTINGS = {SESSION_KEY, "authority_passphrase"}


def stored() -> set[str]:
    drafts = (".", tempfile.gettempprefix())
    return {file.name for file in _folder().glob("*") if not file.name.startswith(drafts)}


def back_up(writer: Writer) -> None:
    for name in sorted(stored() | set(filter(_given, SETTINGS))):
        writer.add(SECRETS + name, [data_folder.secret(name).encode()])


def require_none_overridden(archive: Archive) -> None:
    for name in archive.names_in(SECRETS):
        if name != SESSION_KEY and _given(name) not in ("", _read(archive, name)):
            raise BackupError(
                f"RESSORA_{name.upper()} is not the one that this laboratory was made with. "
                f"Unset it, or set it to what {SECRETS}{name} in the archive holds."
            )


def restore(archive: Archive) -> None:
    _folder().mkdir(mode=0o700, exist_ok=True)
    remove(archive)
    for name in archive.names_in(SECRETS):
        # What the environment gives is meant to stay off this disk.
        if not _given(name):
            with new_file(_folder() / name) as draft:
                draft.write_text(_read(archive, name))


def remove(archive: Archive) -> None:
    for name in archive.names_in(SECRETS):
        (_folder() / name).unlink(missing_ok=True)


def _folder() -> Path:
    return data_folder.path() / "secrets"


def _given(name: str) -> str:
    return os.environ.get(f"RESSORA_{name.upper()}", "")


def _read(archive: Archive, name: str) -> str:
    with archive.open(SECRETS + name) as member:
        return member.read().decode()
