"""Where a laboratory keeps its database, files and secrets."""

import os
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

from lims.storage.disk import drafting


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
        # Of two processes that start together, the first wins.
        with suppress(FileExistsError), drafting(file) as draft:
            draft.write_text(secrets.token_urlsafe(48))
    return file.read_text().strip()
