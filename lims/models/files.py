import base64
import hashlib
from typing import IO

from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.models.people import User
from lims.models.record import Record


class StoredFile(Record):
    """A file that never changes. The hash of its bytes is in the audit trail."""

    name = models.CharField(_("file name"), max_length=200)
    content_type = models.CharField(max_length=100)
    size_bytes = models.PositiveBigIntegerField(_("size, bytes"))
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    path = models.CharField(max_length=200)
    # A withdrawn file is kept, so that the trail can be verified, but is given to nobody.
    is_withdrawn = models.BooleanField(_("withdrawn"), default=False)

    unshown_fields = ("content_type", "path")

    class Meta:
        verbose_name = _("file")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lims:file", args=[self.pk])

    @property
    def is_image(self) -> bool:
        return self.content_type.startswith("image/")

    def open(self) -> IO[bytes]:
        return default_storage.open(self.path)

    def read(self) -> bytes:
        with self.open() as content:
            return content.read()

    def hash_as_stored(self) -> str:
        digest = hashlib.sha256()
        with default_storage.open(self.path) as content:
            for chunk in content.chunks():
                digest.update(chunk)
        return digest.hexdigest()

    def data_uri(self) -> str:
        return f"data:{self.content_type};base64,{base64.b64encode(self.read()).decode()}"


class InForce(models.Manager["Attachment"]):
    def get_queryset(self) -> "models.QuerySet[Attachment]":
        return super().get_queryset().filter(is_withdrawn=False)


class Attachment(Record):
    owner = models.CharField(max_length=60, db_index=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    caption = models.CharField(_("caption"), max_length=200, blank=True)
    is_source = models.BooleanField(_("readings were taken from it"), default=False)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    is_withdrawn = models.BooleanField(_("withdrawn"), default=False)

    # The first manager is the default one, through which the trail sees every row.
    with_withdrawn = models.Manager["Attachment"]()
    objects = InForce()

    unshown_fields = ("owner", "added_by", "added_at")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("attachment")

    def __str__(self) -> str:
        return self.caption or self.file.name

    @property
    def trail_subject(self) -> str:
        return self.owner
