import os
import secrets
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class FolderStorage(FileSystemStorage):
    """A file gets its name only when it is whole, and is on the disk before its row commits."""

    def _save(self, name: str, content: File[bytes]) -> str:
        draft_name = f"{name}.{secrets.token_hex(8)}.part"
        draft, final = Path(self.path(draft_name)), Path(self.path(name))
        try:
            super()._save(draft_name, content)  # type: ignore[misc]
            _flush(draft)
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
        _flush(final.parent)
        # The file's folder may be as new as the file.
        _flush(final.parent.parent)
        return name


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
