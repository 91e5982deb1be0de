import pytest
from django.core.files.base import ContentFile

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
