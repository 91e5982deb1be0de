"""Where a laboratory keeps its database, files and secrets."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_data_path


def is_demo() -> bool:
    return os.environ.get("RESSORA_DEMO") == "1"


def path() -> Path:
    if chosen := os.environ.get("RESSORA_DATA"):
        return Path(chosen).expanduser().resolve()
    return user_data_path("ressora-demo" if is_demo() else "ressora", appauthor=False)


def create() -> None:
    path().mkdir(mode=0o700, parents=True, exist_ok=True)


@cache
def secret(name: str) -> str:
    """Return `RESSORA_<NAME>`, or else the folder's own secret, which is made on first use."""
    if given := os.environ.get(f"RESSORA_{name.upper()}"):
        return given
    file = path() / "secrets" / name
    if not file.exists():
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=file.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            # Linking is atomic and never replaces: of two starting processes, the first wins.
            with suppress(FileExistsError):
                os.link(draft.name, file)
    return file.read_text().strip()
