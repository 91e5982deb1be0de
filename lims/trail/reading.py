"""Turning entries of the audit trail into readable text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lims.models import Record, TrailEntry
from lims.models.record import find_records


class Change(NamedTuple):
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Line:
    entry: TrailEntry
    kind: str
    record: Record | None
    changes: list[Change]


def lines(entries: Iterable[TrailEntry]) -> Iterator[Line]:
    entries = list(entries)
    records = find_records(entry.record for entry in entries)
    for entry in entries:
        if record := records.get(entry.record):
            kind = str(record._meta.verbose_name)
            yield Line(entry, kind, record, list(_changes(record, entry)))
        else:
            yield Line(entry, entry.record, None, [])


def _changes(record: Record, entry: TrailEntry) -> Iterator[Change]:
    unshown = record.unshown_fields + record.hashed_fields
    for field in record._meta.concrete_fields:
        if field.name in entry.changes and field.name not in unshown:
            old, new = (
                {} if value is None else record.explain(field, value)
                for value in entry.changes[field.name]
            )
            for label in new | old:
                if old.get(label, "") != new.get(label, ""):
                    yield Change(label, old.get(label, ""), new.get(label, ""))
