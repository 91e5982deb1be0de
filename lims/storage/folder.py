import secrets
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage

from lims.storage.disk import sync_file, sync_folder


class FolderStorage(FileSystemStorage):
    """A file gets its name only when it is whole, and is on the disk before its row commits."""

    def _save(self, name: str, content: File[bytes]) -> str:
        draft_name = f"{name}.{secrets.token_hex(8)}.part"
        draft, final = Path(self.path(draft_name)), Path(self.path(name))
        try:
            super()._save(draft_name, content)  # type: ignore[misc]
            sync_file(draft)
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
        sync_folder(final.parent)
        # The file's folder may be as new as the file.
        sync_folder(final.parent.parent)
        return name
