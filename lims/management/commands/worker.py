from typing import Any

from celery.signals import worker_ready
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from lims import jobs
from lims.celery import LONG_QUEUE, QUICK_QUEUE, app

QUEUES = {"all": f"{QUICK_QUEUE},{LONG_QUEUE}", "quick": QUICK_QUEUE, "long": LONG_QUEUE}


class Command(BaseCommand):
    help = "Run a Celery worker on the broker that REDIS_URL names."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--jobs",
            choices=QUEUES,
            default="all",
            help="Keep some workers for quick jobs, so that these never wait behind long ones.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError("REDIS_URL is not set. Without it, `serve` runs its own worker.")
        worker_ready.connect(lambda **kwargs: jobs.sweep(), weak=False)
        queues = f"--queues={QUEUES[options['jobs']]}"
        app.worker_main(["worker", queues, "--pool=solo", "--without-gossip", "--without-mingle"])
