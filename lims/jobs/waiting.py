"""Letting a request wait a moment for its jobs, so that the person is spared a waiting page."""

import threading
from time import monotonic, sleep
from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from lims.jobs import broker
from lims.models import Job

PAUSE_S = 0.05

# A long queue of jobs must not come to occupy all the web server's threads.
_places = threading.BoundedSemaphore(4)


def wait_for(jobs: QuerySet[Any], at_most_s: float) -> bool:
    """Wait until none of the jobs is pending, and return whether that happened in time."""
    pending, deadline = jobs.filter(state=Job.State.PENDING), monotonic() + at_most_s
    if settings.WAITS_FOR_JOBS and broker.is_up() and _places.acquire(blocking=False):
        try:
            while pending.exists() and monotonic() < deadline:
                sleep(PAUSE_S)
        finally:
            _places.release()
    return not pending.exists()
