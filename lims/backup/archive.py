"""The container: a ZIP file that lists the SHA-256 of each of its members."""

import hashlib
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from lims.backup import BackupError
from lims.backup.manifest import Manifest, read_manifest

MANIFEST = "manifest.json"
CHECKSUMS = "SHA256SUMS"
TABLES, FILES, SECRETS = "tables/", "files/", "secrets/"

# What zipfile, zlib and json raise, depending on which byte is wrong.
SIGNS_OF_DAMAGE = (
    BadZipFile,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
    zlib.error,
)


class Writer:
    def __init__(self, container: ZipFile) -> None:
        self._container = container
        self.hashes: dict[str, str] = {}

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        if not _is_plain(name):
            raise BackupError(f"{name!r} cannot be kept under that name. Rename or remove it.")
        digest = hashlib.sha256()
        with self._open(name) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.hashes[name] = digest.hexdigest()

    def seal(self, manifest: Manifest) -> None:
        self.add(MANIFEST, [manifest.model_dump_json(indent=2).encode()])
        with self._open(CHECKSUMS) as member:
            for name, digest in self.hashes.items():
                member.write(f"{digest}  {name}\n".encode())

    def _open(self, name: str) -> IO[bytes]:
        entry = ZipInfo(name, time.localtime()[:6])
        entry.compress_type = ZIP_DEFLATED
        # The size is not known beforehand, and a table may pass 4 GB.
        return self._container.open(entry, "w", force_zip64=True)


class Archive:
    """An archive that has been read from end to end and found whole."""

    def __init__(self, container: ZipFile) -> None:
        self._container = container
        self._names = [entry.filename for entry in container.infolist() if not entry.is_dir()]
        self.manifest = read_manifest(container.read(MANIFEST))
        self._check()

    def open(self, name: str) -> IO[bytes]:
        return self._container.open(name)

    def size(self, name: str) -> int:
        return self._container.getinfo(name).file_size

    def hash(self, name: str) -> str:
        digest = hashlib.sha256()
        with self.open(name) as member:
            while chunk := member.read(2**16):
                digest.update(chunk)
        return digest.hexdigest()

    def names_in(self, folder: str) -> list[str]:
        return [name.removeprefix(folder) for name in self._names if name.startswith(folder)]

    def _check(self) -> None:
        unlisted = set(self._names) - {CHECKSUMS}
        with self.open(CHECKSUMS) as lines:
            for line in lines:
                digest, _, name = line.decode().rstrip("\n").partition("  ")
                if not _is_plain(name):
                    raise ValueError(f"{name!r} is not a name that a backup gives")
                if name not in unlisted:
                    raise ValueError(f"{name} is missing")
                if self.hash(name) != digest:
                    raise ValueError(f"{name} does not match its hash")
                unlisted.remove(name)
        if unlisted:
            raise ValueError(f"{min(unlisted)} has no hash")


@contextmanager
def checked_archive(path: Path) -> Iterator[Archive]:
    with path.open("rb") as file:
        try:
            archive = Archive(ZipFile(file))
        except SIGNS_OF_DAMAGE as error:
            raise BackupError(
                f"{path} is damaged, cut short or not a Ressora backup: {error}."
            ) from error
        yield archive


def _is_plain(name: str) -> bool:
    """Return whether the name fits on one line and cannot lead out of its folder."""
    leaves_folder = {"", ".", ".."} & set(name.split("/")) or {"\\", ":"} & set(name)
    return name.isprintable() and not leaves_folder
