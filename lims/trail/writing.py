"""Saving records together with their entries."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from django.db import connection, transaction
from django.utils import timezone

from lims.hashing import canonical, digest
from lims.models import Laboratory, Record, TrailEntry, User
from lims.models.trail import GENESIS_HASH
from lims.trail.lock import WRITER_LOCK as WRITER_LOCK
from lims.trail.lock import locked_transaction

RecordT = TypeVar("RecordT", bound=Record)

# The entries of the present writer that are not yet in the database.
_waiting: ContextVar[list[TrailEntry] | None] = ContextVar("waiting", default=None)
_first_change: ContextVar[Callable[[], object] | None] = ContextVar("first_change", default=None)


class Head(NamedTuple):
    number: int
    hash: str


@contextmanager
def sole_writer() -> Iterator[None]:
    """Open a transaction in which nobody else changes a record, on the laboratory's clock.

    A chain has one end, so writers must queue for it in any case. Queueing at the start also
    makes every check-then-write safe: bookings, serials, protocol numbers.

    The block's entries are appended together at its end, or when `head` is asked for.
    """
    is_nested = _waiting.get() is not None
    # An inner block may be rolled back alone, and must not take the outer one's entries with it.
    _flush()
    with transaction.atomic() if is_nested else locked_transaction():
        token = _waiting.set([])
        try:
            with on_laboratory_clock():
                yield
            _flush()
        finally:
            _waiting.reset(token)


def on_laboratory_clock() -> timezone.override:
    laboratory = Laboratory.find()
    return timezone.override(laboratory.zone if laboratory else None)


@contextmanager
def with_first_change(note: Callable[[], object]) -> Iterator[None]:
    """Call `note` in the transaction of the block's first change, so that both are kept or none."""
    token = _first_change.set(note)
    try:
        yield
    finally:
        _first_change.reset(token)


def head() -> Head:
    _flush()
    return _stored_head()


def _stored_head() -> Head:
    last = TrailEntry.objects.order_by("number").values_list("number", "hash").last()
    return Head(*last) if last else Head(0, GENESIS_HASH)


def state_of(record: Record) -> dict[str, Any]:
    """Return the record's fields as the trail holds them."""
    return {name: _held(record, name, value) for name, value in _values_of(record).items()}


def _values_of(record: Record) -> dict[str, Any]:
    return {
        field.name: getattr(record, field.attname)
        for field in record._meta.concrete_fields
        if not field.primary_key and field.name not in record.untracked_fields
    }


def _held(record: Record, name: str, value: Any) -> Any:
    return digest(value) if name in record.hashed_fields and value is not None else canonical(value)


def create(
    actor: User | None, record: RecordT, *, reason: str = "", replaces: RecordT | None = None
) -> RecordT:
    """Insert a record. If it is a new version, the entry's old values are those it `replaces`."""
    record.save(force_insert=True)
    _append(actor, [_creation(record, replaces, reason)])
    return record


def create_many(actor: User | None, records: Sequence[RecordT]) -> list[RecordT]:
    return create_versions(actor, [(record, None, "") for record in records])


def create_versions(
    actor: User | None, versions: Sequence[tuple[RecordT, RecordT | None, str]]
) -> list[RecordT]:
    """Insert records of one model at once, each with the record it replaces and the reason."""
    if records := [record for record, _replaces, _reason in versions]:
        type(records[0])._default_manager.bulk_create(records)
        _append(actor, [_creation(*version) for version in versions])
    return records


def update(actor: User | None, record: RecordT, /, *, reason: str = "", **values: Any) -> RecordT:
    """Save the record with these values; the entry lists what differs from the stored row."""
    # Not `type(record)`: a request's user is a lazy stand-in.
    stored = record.__class__._default_manager.get(pk=record.pk)
    for name, value in values.items():
        setattr(record, name, value)
    record.save(force_update=True)
    _append(actor, _updates([(stored, record)], reason))
    return record


def update_many(actor: User | None, records: Sequence[RecordT]) -> None:
    """Save records of one model at once, as they are now. Only tracked fields are written."""
    if not records:
        return
    rows = type(records[0])._default_manager
    stored = rows.in_bulk([record.pk for record in records])
    if entries := _updates(((stored[record.pk], record) for record in records), ""):
        # Many times quicker than `bulk_update`, which builds a CASE for each field of each row.
        changed = {name for entry in entries for name in entry.changes}
        rows.bulk_create(
            records, update_conflicts=True, unique_fields=["pk"], update_fields=sorted(changed)
        )
        _append(actor, entries)


def _creation(record: Record, replaces: Record | None, reason: str) -> TrailEntry:
    old = state_of(replaces) if replaces else {}
    changes = {name: [old.get(name), new] for name, new in state_of(record).items()}
    return _entry(record, changes, reason, created=True)


def _updates(pairs: Iterable[tuple[Record, Record]], reason: str) -> list[TrailEntry]:
    return [
        _entry(record, changes, reason, created=False)
        for stored, record in pairs
        if (changes := dict(_changes(stored, record)))
    ]


def _changes(stored: Record, record: Record) -> Iterator[tuple[str, list[Any]]]:
    before = _values_of(stored)
    for name, value in _values_of(record).items():
        # Comparing a large value costs far less than hashing it twice.
        if value != before[name]:
            old, new = _held(record, name, before[name]), _held(record, name, value)
            if old != new:
                yield name, [old, new]


def _entry(record: Record, changes: dict[str, Any], reason: str, *, created: bool) -> TrailEntry:
    return TrailEntry(
        record=record.reference,
        subject=record.trail_subject,
        created=created,
        changes=changes,
        reason=reason,
    )


def _append(actor: User | None, entries: list[TrailEntry]) -> None:
    if not entries:
        return
    if not connection.in_atomic_block:
        raise RuntimeError("Records change only inside sole_writer().")
    if note := _first_change.get():
        _first_change.set(None)
        note()
    now = timezone.now()
    for entry in entries:
        entry.at, entry.actor_id = now, actor.pk if actor else None
    if (waiting := _waiting.get()) is None:
        _chain(entries)
    else:
        waiting += entries


def _flush() -> None:
    if waiting := _waiting.get():
        _chain(waiting)
        waiting.clear()


def _chain(entries: list[TrailEntry]) -> None:
    number, previous_hash = _stored_head()
    for position, entry in enumerate(entries, start=number + 1):
        entry.number = position
        entry.hash = previous_hash = entry.hash_after(previous_hash)
    TrailEntry.objects.bulk_create(entries)
