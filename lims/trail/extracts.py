"""Tables that repeat, for lists, what is slow to work out from the records.

Writers do nothing for them. The trail says what has changed since a table's `Bookmark`, and whoever
is about to read the table first makes those rows again. Services never read them.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db import connections, transaction
from django.db.models import Model, QuerySet, Subquery
from django.utils import timezone

from lims.models import Bookmark, Laboratory, TrailEntry
from lims.prepared import prepared

# After more changes than this, making every row is quicker than finding those that changed.
MOST_ENTRIES = 20_000


@prepared
def _bookmarks(table: str) -> QuerySet[Any]:
    last = Subquery(TrailEntry.objects.order_by("-number").values("number")[:1])
    return Bookmark.objects.filter(table=table).annotate(head=last)


@dataclass(frozen=True)
class Extracts:
    # Its primary key is a one-to-one field to the record.
    model: type[Model]
    # The records that have a row.
    records: Callable[[], QuerySet[Any]]
    make: Callable[[Any], Model]
    # By model, the lookups that lead from those records to one that changed. If a changed
    # record's own model is not listed, that of its `trail_subject` counts.
    paths: Mapping[str, tuple[str, ...]]
    # Whether a change to any other record may matter. If so, it has all rows made again.
    rests_on_others: bool = True

    def refresh(self) -> None:
        """Bring the rows in line with every change that was committed before this call."""
        table, today = self.model._meta.label_lower, timezone.localdate()
        wanted = None
        while True:
            if (mark := next(iter(_bookmarks(table)), None)) is None:
                Bookmark.objects.get_or_create(table=table)
                continue
            head = mark.head or 0
            wanted = head if wanted is None else wanted
            is_of_today = mark.day == today
            if is_of_today and mark.number >= wanted:
                return
            keys = self._changed(mark.number, head) if is_of_today else None
            if self._replace(keys, mark, number=head, day=today):
                return

    def _changed(self, since: int, head: int) -> set[int] | None:
        """Return the keys of the records that these entries touch, or None if any may be."""
        if head - since > MOST_ENTRIES:
            return None
        entries = TrailEntry.objects.filter(number__gt=since, number__lte=head)
        changed = defaultdict(set)
        for record, subject, is_new in entries.values_list("record", "subject", "created"):
            is_listed = record.partition(":")[0] in self.paths
            label, _colon, key = (record if is_listed else subject).partition(":")
            if label in self.paths:
                changed[label].add(int(key))
            # A new record that belongs to no other matters only once another refers to it.
            elif self.rests_on_others and not (is_new and record == subject):
                return None
        everything = self.records().model._default_manager.order_by()
        return {
            key
            for label, own in changed.items()
            for path in self.paths[label]
            for key in everything.filter(**{f"{path}__in": own}).values_list("pk", flat=True)
        }

    def _replace(self, keys: set[int] | None, mark: Bookmark, **moved_to: object) -> bool:
        """Make the rows again, and store them unless another reader has moved the bookmark."""
        records, old = self.records(), self.model._default_manager.all()
        if keys is not None:
            records, old = records.filter(pk__in=keys), old.filter(pk__in=keys)
        rows = [self.make(record) for record in records]
        with transaction.atomic():
            unmoved = Bookmark.objects.filter(pk=mark.pk, number=mark.number, day=mark.day)
            if not unmoved.update(**moved_to):
                return False
            old.delete()
            self.model._default_manager.bulk_create(rows)
        return True


_registered: dict[str, Extracts] = {}


def register(*tables: Extracts) -> None:
    _registered.update({one.model._meta.label_lower: one for one in tables})


def refresh(label: str) -> None:
    """Refresh a table by its model's label, which lets a lower package name a higher one's."""
    _registered[label].refresh()


def refresh_all(**kwargs: Any) -> None:
    """Refresh every table in the background, so that a page seldom has much left to do."""
    if laboratory := Laboratory.objects.first():
        with timezone.override(laboratory.zone):
            for table in _registered.values():
                table.refresh()


def forget(model: type[Model]) -> None:
    """Have a table made anew, after a change that the trail does not hold."""
    Bookmark.objects.filter(table=model._meta.label_lower).delete()


def forget_all(using: str, **kwargs: Any) -> None:
    """Run after each start and restore, since other code may have made the rows."""
    if Bookmark._meta.db_table in connections[using].introspection.table_names():
        Bookmark.objects.all().delete()
