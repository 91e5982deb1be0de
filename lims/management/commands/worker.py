from typing import Any

from celery.signals import worker_ready
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from lims import jobs
from lims.celery import app


class Command(BaseCommand):
    help = "Run a Celery worker on the broker that REDIS_URL names."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError("REDIS_URL is not set. Without it, `serve` runs its own worker.")
        worker_ready.connect(lambda **kwargs: jobs.start_sweeping(), weak=False)
        app.worker_main(["worker", "--pool=solo", "--without-gossip", "--without-mingle"])
