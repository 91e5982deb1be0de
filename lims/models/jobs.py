from typing import Any, ClassVar

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.models.record import Record


class Job(Record):
    """Work for a Celery worker. This row holds the state; a message only points to the row."""

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    state = models.CharField(
        _("state"), max_length=10, choices=State, default=State.PENDING, db_index=True
    )
    error = models.TextField(_("error"), blank=True)
    requested_at = models.DateTimeField(_("requested"), default=timezone.now)

    # It has workers of its own, so that quick jobs never wait behind it.
    is_long: ClassVar[bool] = False

    class Meta:
        abstract = True

    def perform(self) -> Any:
        """Do the slow part, outside any transaction. It may run twice, so it changes no record."""
        raise NotImplementedError

    def prepare(self, outcome: Any) -> Any:
        """Get the result of `perform` ready for `keep` before the lock is taken: write its file."""
        return outcome

    def keep(self, outcome: Any) -> None:
        """Store the prepared result in this record's fields. This runs exactly once."""
        raise NotImplementedError


class UnfinishedTries(models.Model):
    """How often a job was begun by a process that never came to its end."""

    job = models.CharField(max_length=80, unique=True)
    count = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.job
