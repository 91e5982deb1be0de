import errno
import fcntl
import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.core.files.base import ContentFile

from lims.storage import data_folder
from lims.storage.disk import drafting
from lims.storage.folder import FolderStorage


class CutShort(ContentFile):
    def chunks(self, chunk_size=None):
        yield b"%PDF-"
        raise OSError("No space left on device")


def test_a_write_that_fails_leaves_nothing_and_the_next_gets_its_name(tmp_path):
    storage = FolderStorage(tmp_path)
    with pytest.raises(OSError, match="No space"):
        storage.save("ab/abc", CutShort(b""))
    assert storage.listdir("ab") == ([], [])

    assert storage.save("ab/abc", ContentFile(b"whole")) == "ab/abc"
    assert storage.listdir("ab") == ([], ["abc"])
    assert (tmp_path / "ab/abc").read_bytes() == b"whole"


@pytest.fixture
def plainest_disk(monkeypatch):
    """As on Windows, no folder opens and nothing read-only syncs. As on FAT, there are no links."""
    real_open, real_fsync = os.open, os.fsync

    def open_no_folder(path, *arguments):
        if Path(path).is_dir():
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(path, *arguments)

    def sync_only_writable(descriptor):
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        real_fsync(descriptor)

    def no_link(*arguments):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    @contextmanager
    def in_force():
        with monkeypatch.context() as patch:
            patch.setattr(os, "open", open_no_folder)
            patch.setattr(os, "fsync", sync_only_writable)
            patch.setattr(os, "link", no_link)
            yield

    return in_force


def test_files_and_secrets_need_no_links_and_no_synced_folder(plainest_disk, tmp_path, monkeypatch):
    monkeypatch.setenv("RESSORA_DATA", str(tmp_path))
    with plainest_disk():
        FolderStorage(tmp_path).save("ab/abc", ContentFile(b"whole"))
        secret = data_folder.secret.__wrapped__("key")
        with pytest.raises(FileExistsError), drafting(tmp_path / "secrets/key") as draft:
            draft.write_text("another")

    assert (tmp_path / "ab/abc").read_bytes() == b"whole"
    assert [file.read_text() for file in (tmp_path / "secrets").iterdir()] == [secret]
