import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lims.backup import BackupError


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield a draft that only its owner can read. It becomes `path` once it is whole on disk."""
    _require_free(path)
    if not path.parent.is_dir():
        raise BackupError(f"There is no folder {path.parent}.")
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield draft
            os.fsync(file)
        _publish(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _publish(draft: Path, path: Path) -> None:
    try:
        # Unlike renaming, linking never replaces a file that has appeared meanwhile.
        path.hardlink_to(draft)
    except OSError:
        # Memory sticks and some network shares have no links.
        _require_free(path)
        draft.rename(path)
    # The name must survive a power cut too, where the system lets a folder be synced.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise BackupError(f"{path} already exists, and is never written over.")
