"""What an archive says about itself."""

import json
import re
from datetime import datetime
from importlib.metadata import version

from pydantic import BaseModel, Field

from lims.backup import BackupError

# Raise it when an earlier release would misread the archive. Every earlier format stays readable.
FORMAT = 1


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: int = FORMAT
    release: str = Field(default_factory=lambda: version("ressora"))
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def read_manifest(content: bytes) -> Manifest:
    # Only these two keys are promised to keep their meaning, so they are read first.
    stated = json.loads(content)
    if stated["format"] > FORMAT or _ordinal(stated["release"]) > _ordinal(version("ressora")):
        raise BackupError(
            f"The archive is from a later release, Ressora {stated['release']} "
            f"(format {stated['format']}). Restore it with that release or a newer one."
        )
    return Manifest.model_validate(stated)


def _ordinal(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
