"""Saving records together with their entries."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from django.db import connection, transaction
from django.utils import timezone

from lims.hashing import canonical, digest
from lims.models import Laboratory, Record, TrailEntry, User
from lims.models.trail import GENESIS_HASH

RecordT = TypeVar("RecordT", bound=Record)

WRITER_LOCK = 32208

_first_change: ContextVar[Callable[[], object] | None] = ContextVar("first_change", default=None)


class Head(NamedTuple):
    number: int
    hash: str


@contextmanager
def sole_writer() -> Iterator[None]:
    """Open a transaction in which nobody else changes a record, on the laboratory's clock.

    A chain has one end, so writers must queue for it in any case. Queueing at the start also
    makes every check-then-write safe: bookings, serials, protocol numbers.
    """
    with transaction.atomic():
        # SQLite's immediate transactions already take turns.
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITER_LOCK])
        laboratory = Laboratory.objects.first()
        with timezone.override(laboratory.zone if laboratory else None):
            yield


@contextmanager
def with_first_change(note: Callable[[], object]) -> Iterator[None]:
    """Call `note` in the transaction of the block's first change, so that both are kept or none."""
    token = _first_change.set(note)
    try:
        yield
    finally:
        _first_change.reset(token)


def head() -> Head:
    last = TrailEntry.objects.order_by("number").values_list("number", "hash").last()
    return Head(*last) if last else Head(0, GENESIS_HASH)


def state_of(record: Record) -> dict[str, Any]:
    """Return the record's fields as the trail holds them."""
    state = {}
    for field in record._meta.concrete_fields:
        if not field.primary_key and field.name not in record.untracked_fields:
            value = getattr(record, field.attname)
            is_hashed = field.name in record.hashed_fields and value is not None
            state[field.name] = digest(value) if is_hashed else canonical(value)
    return state


def create(
    actor: User | None, record: RecordT, *, reason: str = "", replaces: RecordT | None = None
) -> RecordT:
    """Insert a record. If it is a new version, the entry's old values are those it `replaces`."""
    record.save(force_insert=True)
    _append(actor, [_creation(record, replaces)], reason)
    return record


def create_many(actor: User | None, records: Sequence[RecordT]) -> list[RecordT]:
    if not records:
        return []
    created = type(records[0])._default_manager.bulk_create(records)
    _append(actor, [_creation(record, None) for record in created], "")
    return created


def update(actor: User | None, record: RecordT, /, *, reason: str = "", **values: Any) -> RecordT:
    """Save the record with these values; the entry lists what differs from the stored row."""
    old = state_of(record.__class__._default_manager.get(pk=record.pk))
    for name, value in values.items():
        setattr(record, name, value)
    record.save(force_update=True)
    changes = {name: [old[name], new] for name, new in state_of(record).items() if new != old[name]}
    if changes:
        _append(actor, [_entry(record, changes, created=False)], reason)
    return record


def _creation(record: Record, replaces: Record | None) -> TrailEntry:
    old = state_of(replaces) if replaces else {}
    changes = {name: [old.get(name), new] for name, new in state_of(record).items()}
    return _entry(record, changes, created=True)


def _entry(record: Record, changes: dict[str, Any], *, created: bool) -> TrailEntry:
    return TrailEntry(
        record=record.reference, subject=record.trail_subject, created=created, changes=changes
    )


def _append(actor: User | None, entries: list[TrailEntry], reason: str) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError("Records change only inside sole_writer().")
    if note := _first_change.get():
        _first_change.set(None)
        note()
    number, previous_hash = head()
    now = timezone.now()
    for position, entry in enumerate(entries, start=number + 1):
        entry.number, entry.at, entry.actor, entry.reason = position, now, actor, reason
        entry.hash = previous_hash = entry.hash_after(previous_hash)
    TrailEntry.objects.bulk_create(entries)
