from django.db import models

from lims.models import Role
from protocols.models.register import Protocol


class Turn(models.Model):
    """Whose signature a document waits for. Refresh `TURNS` before reading it."""

    protocol = models.OneToOneField(Protocol, models.PROTECT, primary_key=True, related_name="turn")
    role = models.CharField(max_length=20, choices=Role)
    # The keys of the people who may sign now.
    signers = models.JSONField()
    since = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.protocol)
