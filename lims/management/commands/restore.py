from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from lims.backup.archive import checked_archive
from lims.backup.console import failing_cleanly
from lims.backup.restoring import restore


class Command(BaseCommand):
    help = "Check an archive, and restore its laboratory into an empty database and data folder."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="what `ressora backup` wrote")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with failing_cleanly("Nothing was restored."), checked_archive(file) as archive:
            restore(archive)
        made_at = archive.manifest.made_at
        self.stdout.write(f"Restored the laboratory as it was on {made_at:%Y-%m-%d at %H:%M %Z}.")
        self.stdout.write(f"Data folder: {settings.DATA_FOLDER}")
