"""The stored files, through Django's storage, wherever that keeps them."""

from collections.abc import Iterator
from posixpath import join

from django.core.files import File
from django.core.files.storage import default_storage

from lims.backup import BackupError
from lims.backup.archive import FILES, Archive, Writer


def stored(folder: str = "") -> Iterator[str]:
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (join(folder, name) for name in sorted(names))
    for name in sorted(folders):
        yield from stored(join(folder, name))


def back_up(writer: Writer) -> None:
    for name in stored():
        try:
            file = default_storage.open(name)
        except FileNotFoundError:
            # Gone since it was listed. If a record names it, the backup says so.
            continue
        with file:
            writer.add(FILES + name, file.chunks())


def restore(archive: Archive) -> None:
    for name in archive.names_in(FILES):
        with archive.open(FILES + name) as member:
            content = File(member, name)
            content.size = archive.size(FILES + name)
            saved_as = default_storage.save(name, content)
        if saved_as != name:
            default_storage.delete(saved_as)
            raise BackupError(f"The file store would not keep {name} under that name.")


def remove(archive: Archive) -> None:
    for name in set(archive.names_in(FILES)).intersection(stored()):
        default_storage.delete(name)
