from typing import Any, NoReturn

from django.db import models

from lims.hashing import digest
from lims.models.people import User

GENESIS_HASH = "0" * 64


class TrailEntry(models.Model):
    """One change to one record. Its hash covers the hash of the entry before it."""

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    record = models.CharField(max_length=60, db_index=True)
    subject = models.CharField(max_length=60, db_index=True)
    created = models.BooleanField()
    changes = models.JSONField(help_text="[old, new] by field")
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"{self.number} {self.record}"

    def save(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("The trail is only appended to, by lims.trail.writing.")

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("The trail is only appended to, by lims.trail.writing.")

    def hash_after(self, previous_hash: str) -> str:
        # Stored trails and signed protocols depend on this list: it can never change.
        return digest(
            [
                previous_hash,
                self.number,
                self.at,
                self.actor_id,
                self.record,
                self.subject,
                self.created,
                self.changes,
                self.reason,
            ]
        )
