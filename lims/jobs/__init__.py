"""Running `Job` rows on Celery: sent after commit, safe to run twice, swept up if lost."""

import logging
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any, NoReturn, TypeVar

from django.apps import apps
from django.db import OperationalError, transaction
from django.dispatch import Signal
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lims.celery import LONG_QUEUE, QUICK_QUEUE, app
from lims.jobs import broker, locks
from lims.models import Job, Laboratory, Role, UnfinishedTries, User
from lims.models.record import find_record
from lims.services import service
from lims.trail import writing as trail

JobT = TypeVar("JobT", bound=Job)

# A job that kills its process, by using up the memory for one, fails after this many tries.
MOST_TRIES = 3

logger = logging.getLogger(__name__)

# Sent by its model, with `job`, inside the transaction that stores its outcome or its error.
job_done, job_failed = Signal(), Signal()


def request(actor: User | None, job: JobT, reason: str = "") -> JobT:
    trail.create(actor, job, reason=reason)
    _send_after_commit(job)
    return job


@service(Role.TECHNICIAN, Role.MANAGER, Role.HEAD, Role.ADMINISTRATOR)
def retry(actor: User, job: Job) -> None:
    if job.state == Job.State.FAILED:
        trail.update(actor, job, state=Job.State.PENDING, error="", requested_at=timezone.now())
        _send_after_commit(job)


def _send_after_commit(job: Job) -> None:
    transaction.on_commit(lambda: _send(job), robust=True)


def _send(job: Job) -> None:
    queue = LONG_QUEUE if job.is_long else QUICK_QUEUE
    broker.attempt(lambda: run.apply_async((job.reference,), queue=queue))


@app.task(name="ressora.run_job")
def run(reference: str) -> None:
    # The sweep sends a slow job again and again, and it must not come to occupy every worker.
    with locks.exclusive(reference, wait=False) as is_ours:
        job = find_record(reference) if is_ours else None
        if isinstance(job, Job) and job.state == Job.State.PENDING:
            _try(job)


def _try(job: Job) -> None:
    """Count the try before it begins, since a process that dies can record nothing."""
    tries = UnfinishedTries.objects.filter(job=job.reference)
    earlier = tries.values_list("count", flat=True).first() or 0
    counted = UnfinishedTries(job=job.reference, count=earlier + 1)
    tries.bulk_create(
        [counted], update_conflicts=True, unique_fields=["job"], update_fields=["count"]
    )
    try:
        finish(job, job.perform if earlier < MOST_TRIES else _give_up)
    finally:
        tries.delete()


def _give_up() -> NoReturn:
    laboratory = Laboratory.objects.first()
    with translation.override(laboratory.language if laboratory else None):
        message = _(
            "The program stopped %(count)s times during this task, so it is not started again "
            "by itself. The server may have too little memory for it."
        )
    raise RuntimeError(message % {"count": MOST_TRIES})


def finish(job: Job, work: Callable[[], Any]) -> None:
    """Store what the work returns as the job's outcome, or its error as the job's failure."""
    try:
        outcome = work()
        with trail.sole_writer():
            if _is_still_pending(job):
                job.keep(outcome)
                trail.update(None, job, state=Job.State.DONE)
                job_done.send(sender=type(job), job=job)
    except OperationalError:
        # The database was away or busy, which is no fault of the job: it waits for the sweep.
        raise
    except Exception as error:
        logger.exception("Job %s failed", job.reference)
        with trail.sole_writer():
            if _is_still_pending(job):
                trail.update(None, job, state=Job.State.FAILED, error=str(error) or repr(error))
                job_failed.send(sender=type(job), job=job)


def _is_still_pending(job: Job) -> bool:
    job.refresh_from_db()
    return job.state == Job.State.PENDING


def in_state(state: Job.State, kind: type[Job] | None = None) -> Iterator[Job]:
    for model in apps.get_models():
        if issubclass(model, Job) and kind in (None, model):
            yield from model._default_manager.filter(state=state).order_by("pk")


def run_pending(kind: type[Job] | None = None) -> None:
    """Run every waiting job in this process, and any further jobs that they request."""
    while waiting := list(in_state(Job.State.PENDING, kind)):
        for job in waiting:
            finish(job, job.perform)


def sweep(older_than: timedelta = timedelta()) -> None:
    deadline = timezone.now() - older_than
    for job in in_state(Job.State.PENDING):
        if job.requested_at <= deadline:
            _send(job)
