import signal
import sys
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from lims.jobs import scheduler


class Command(BaseCommand):
    help = "Send waiting jobs to the workers again, and delete expired sessions and previews."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--every", type=int, default=scheduler.INTERVAL.seconds, metavar="SECONDS"
        )

    def handle(self, *args: Any, every: int, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError("REDIS_URL is not set. Without it, `serve` does this itself.")
        if every < 1:
            raise CommandError("--every must be at least 1.")
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        scheduler.run_forever(timedelta(seconds=every))
