from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils import timezone

from lims import jobs
from lims.jobs import broker
from lims.models import Job

OVERDUE_AFTER = timedelta(minutes=5)


class Command(BaseCommand):
    help = "Exit 0 if the database and the broker answer and no quick job is overdue."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            waiting = [job for job in jobs.in_state(Job.State.PENDING) if not job.is_long]
        except DatabaseError as error:
            raise CommandError(f"The database cannot be read ({error}).") from error
        if not broker.is_up():
            raise CommandError("The broker does not answer.")
        if overdue := [job for job in waiting if timezone.now() - job.requested_at > OVERDUE_AFTER]:
            raise CommandError(f"Overdue jobs: {len(overdue)}. Are a worker and the scheduler up?")
        self.stdout.write("ok")
