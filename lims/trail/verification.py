"""Checking that the chain is whole and that every record is what the chain says."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.dispatch import Signal

from lims.models import Record, StoredFile, TrailEntry
from lims.models.trail import GENESIS_HASH
from lims.trail.writing import sole_writer, state_of

RECORDS_AT_ONCE = 500

# Floors above answer with an iterator of their own faults. `documents` are outside copies.
auditing = Signal()


def faults(documents: Sequence[Path] = ()) -> Iterator[str]:
    """Yield each place where the trail and the records disagree, the earliest kind first."""
    yield from _chain_faults()
    for model in apps.get_models():
        if issubclass(model, Record):
            yield from _record_faults(model)
    yield from _file_faults()
    for _, found in auditing.send(sender=None, documents=documents):
        yield from found or ()


def _chain_faults() -> Iterator[str]:
    previous_hash = GENESIS_HASH
    for expected, entry in enumerate(TrailEntry.objects.order_by("number").iterator(), start=1):
        if entry.number != expected:
            yield f"Trail entry {expected} is missing."
            return
        if entry.hash != entry.hash_after(previous_hash):
            yield f"Trail entry {entry.number} ({entry.record}) was altered."
        previous_hash = entry.hash


def _record_faults(model: type[Record]) -> Iterator[str]:
    label = model._meta.label_lower
    created = TrailEntry.objects.filter(created=True, record__startswith=f"{label}:")
    keys = {int(record.partition(":")[2]) for record in created.values_list("record", flat=True)}
    remaining = iter(sorted(keys | set(model._default_manager.values_list("pk", flat=True))))
    while chunk := list(islice(remaining, RECORDS_AT_ONCE)):
        # People may be working: a row and its entries must be read at one moment.
        with sole_writer():
            rows = model._default_manager.in_bulk(chunk)
            entries = TrailEntry.objects.filter(record__in=[f"{label}:{key}" for key in chunk])
            history = list(entries.order_by("number"))
        states: dict[str, dict[str, Any]] = defaultdict(dict)
        for entry in history:
            yield from _replay(entry, states[entry.record])
        for key in chunk:
            reference = f"{label}:{key}"
            if key not in rows:
                yield f"Record {reference} was deleted."
            elif reference not in states:
                yield f"Record {reference} was added without a trail entry."
            else:
                yield from _differences(rows[key], states[reference])


def _replay(entry: TrailEntry, state: dict[str, Any]) -> Iterator[str]:
    for name, (old, new) in entry.changes.items():
        if not entry.created and state.get(name, old) != old:
            yield (
                f"Record {entry.record} was changed outside the trail before entry {entry.number}: "
                f"{name} was {old!r}, but the trail had {state[name]!r}."
            )
        state[name] = new


def _differences(record: Record, recorded: dict[str, Any]) -> Iterator[str]:
    stored = state_of(record)
    if stored.keys() - recorded.keys():
        # A field that a later release added has its default until the trail says otherwise.
        recorded = state_of(type(record)()) | recorded
    for name, value in stored.items():
        if value != recorded[name]:
            yield (
                f"Record {record.reference} was changed outside the trail: "
                f"{name} is {value!r}, but the trail has {recorded[name]!r}."
            )


def _file_faults() -> Iterator[str]:
    for file in StoredFile.objects.order_by("pk").iterator():
        try:
            found = file.hash_as_stored()
        except FileNotFoundError:
            yield f"File {file.path} ({file.name}) is missing."
        except OSError as error:
            yield f"File {file.path} ({file.name}) could not be checked. {error}"
        else:
            if found != file.sha256:
                yield f"File {file.path} ({file.name}) was altered."
