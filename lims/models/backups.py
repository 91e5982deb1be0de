from pathlib import Path
from typing import Any

from django.db import models
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from lims.models.jobs import Job


class DailyBackup(Job):
    """One archive in the laboratory's backup folder. As a job, it is made and read back."""

    path = models.TextField(_("file"), blank=True)
    made_at = models.DateTimeField(_("created"), null=True)
    size_bytes = models.PositiveBigIntegerField(_("size, bytes"), default=0)
    unsound_files = models.PositiveIntegerField(_("missing or altered files"), default=0)

    is_long = True

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("backup")

    def __str__(self) -> str:
        return Path(self.path).name or f"#{self.pk}"

    def perform(self) -> Any:
        # Named by string, because the code that makes backups stands above the models.
        return import_string("lims.backup.daily.make_archive")()

    def keep(self, outcome: Any) -> None:
        self.path, self.made_at, self.size_bytes, self.unsound_files = outcome
