import secrets

from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import models
from django.utils import timezone

from lims.models.people import User


class Draft(models.Model):
    """What a person has typed into a form and not yet saved. It is not in the audit trail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="drafts")
    key = models.CharField(max_length=200)
    query = models.TextField()
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_draft_a_form")]

    def __str__(self) -> str:
        return self.key


def _new_key() -> str:
    return secrets.token_hex(16)


class PendingFile(models.Model):
    """An uploaded file that is being previewed, and belongs to no record yet."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=32, unique=True, default=_new_key)
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    uploaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def as_upload(self) -> UploadedFile[bytes]:
        return SimpleUploadedFile(self.name, bytes(self.content))


class RememberedChoices(models.Model):
    """A user's answers about how to read one machine's files, to be offered again."""

    key = models.CharField(max_length=60, unique=True)
    answers = models.JSONField()

    def __str__(self) -> str:
        return self.key


class SentForm(models.Model):
    """A form that has been received, so that a second copy of it changes nothing."""

    digest = models.CharField(max_length=64, unique=True)
    location = models.TextField(blank=True, help_text="Where it led. Empty while it is handled.")
    sent_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.digest
