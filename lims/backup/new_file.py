import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lims.backup import BackupError
from lims.storage.disk import drafting


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Like `drafting`, but refuse an unfit path in plain words, and before any work is done."""
    taken = BackupError(f"{path} already exists, and is never written over.")
    if os.path.lexists(path):
        raise taken
    if not path.parent.is_dir():
        raise BackupError(f"There is no folder {path.parent}.")
    try:
        with drafting(path) as draft:
            yield draft
    except FileExistsError as error:
        raise taken from error
