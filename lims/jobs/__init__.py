"""Running `Job` rows on Celery: sent after commit, safe to run twice, swept up if lost."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import partial
from itertools import groupby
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
# The outcomes of so many jobs are stored in one transaction, which others must wait for.
MOST_TOGETHER = 200

logger = logging.getLogger(__name__)

# Sent by its model, with `job`, inside the transaction that stores its outcome or its error.
job_done, job_failed = Signal(), Signal()
# Sent once after those, with all the `jobs` of that transaction.
jobs_ended = Signal()


def request(actor: User | None, job: JobT, reason: str = "") -> JobT:
    trail.create(actor, job, reason=reason)
    _send_after_commit([job])
    return job


def request_many(actor: User | None, jobs: Sequence[Job]) -> None:
    """Ask for jobs of one kind, such as a sheet's calculations, to be run and stored together."""
    for group in _groups(trail.create_many(actor, jobs)):
        _send_after_commit(group)


def _groups(jobs: Sequence[Job]) -> Iterator[Sequence[Job]]:
    return (jobs[start : start + MOST_TOGETHER] for start in range(0, len(jobs), MOST_TOGETHER))


@service(Role.TECHNICIAN, Role.MANAGER, Role.HEAD, Role.ADMINISTRATOR)
def retry(actor: User, job: Job) -> None:
    if job.state == Job.State.FAILED:
        trail.update(actor, job, state=Job.State.PENDING, error="", requested_at=timezone.now())
        _send_after_commit([job])


def _send_after_commit(jobs: Sequence[Job]) -> None:
    transaction.on_commit(lambda: _send(jobs), robust=True)


def _send(jobs: Sequence[Job]) -> None:
    queue = LONG_QUEUE if jobs[0].is_long else QUICK_QUEUE
    broker.attempt(partial(run.apply_async, tuple(job.reference for job in jobs), queue=queue))


@app.task(name="ressora.run_job")
def run(reference: str, *others: str) -> None:
    """Run a job, and the `others` of its kind that were requested with it."""
    # The sweep sends a slow job again and again, and it must not come to occupy every worker.
    with locks.exclusive(reference, wait=False) as is_ours:
        first = find_record(reference) if is_ours else None
        if isinstance(first, Job):
            keys = [other.partition(":")[2] for other in others]
            found = [first, *type(first)._default_manager.filter(pk__in=keys).order_by("pk")]
            if waiting := [job for job in found if job.state == Job.State.PENDING]:
                _try(waiting)


def _try(jobs: Sequence[Job]) -> None:
    """Count the try before it begins, since a process that dies can record nothing.

    The sweep sends jobs one by one, so a job that kills its process takes no other with it.
    """
    tries = UnfinishedTries.objects.filter(job__in=[job.reference for job in jobs])
    earlier = Counter(dict(tries.values_list("job", "count")))
    counted = [UnfinishedTries(job=job.reference, count=earlier[job.reference] + 1) for job in jobs]
    tries.bulk_create(
        counted, update_conflicts=True, unique_fields=["job"], update_fields=["count"]
    )
    try:
        _finish_together(
            {job: job.perform if earlier[job.reference] < MOST_TRIES else _give_up for job in jobs}
        )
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
    _finish_together({job: work})
    job.refresh_from_db()


def _finish_together(works: Mapping[Job, Callable[[], Any]]) -> None:
    _store({job: _outcome_of(job, work) for job, work in works.items()})


def _outcome_of(job: Job, work: Callable[[], Any]) -> Any:
    try:
        return job.prepare(work())
    except Exception as error:
        return _as_failure(job, error)


def _as_failure(job: Job, error: Exception) -> Exception:
    if isinstance(error, OperationalError):
        # The database was away or busy, which is no fault of the job: it waits for the sweep.
        raise error
    logger.error("Job %s failed", job.reference, exc_info=error)
    return error


def _store(outcomes: Mapping[Job, Any]) -> None:
    """Store the outcomes together. If that fails, store them one by one to find the cause."""
    try:
        _keep(outcomes)
    except Exception as error:
        if len(outcomes) > 1 and not isinstance(error, OperationalError):
            for job, outcome in outcomes.items():
                _store({job: outcome})
        else:
            job = next(iter(outcomes))
            _keep({job: _as_failure(job, error)})


def _keep(outcomes: Mapping[Job, Any]) -> None:
    kind = type(next(iter(outcomes)))
    own = kind._default_manager.filter(pk__in=[job.pk for job in outcomes])
    with trail.sole_writer():
        if not (jobs := list(own.filter(state=Job.State.PENDING).order_by("pk"))):
            return
        for job in jobs:
            if isinstance(outcome := outcomes[job], Exception):
                job.state, job.error = Job.State.FAILED, str(outcome) or repr(outcome)
            else:
                job.keep(outcome)
                job.state = Job.State.DONE
        trail.update_many(None, jobs)
        for job in jobs:
            (job_done if job.state == Job.State.DONE else job_failed).send(sender=kind, job=job)
        jobs_ended.send(sender=kind, jobs=jobs)


def is_pending(reference: str) -> bool:
    label, _colon, key = reference.partition(":")
    kinds = (one for one in apps.get_models() if issubclass(one, Job))
    kind = next((one for one in kinds if one._meta.label_lower == label), None)
    if kind is None or not (key.isascii() and key.isdigit()):
        return False
    return kind._default_manager.filter(pk=key[:18], state=Job.State.PENDING).exists()


def in_state(state: Job.State, kind: type[Job] | None = None) -> Iterator[Job]:
    for model in apps.get_models():
        if issubclass(model, Job) and kind in (None, model):
            yield from model._default_manager.filter(state=state).order_by("pk")


def run_pending(kind: type[Job] | None = None) -> None:
    """Run every waiting job in this process, and any further jobs that they request."""
    while waiting := list(in_state(Job.State.PENDING, kind)):
        for _kind, own in groupby(waiting, type):
            for group in _groups(list(own)):
                _finish_together({job: job.perform for job in group})


def sweep(older_than: timedelta = timedelta()) -> None:
    deadline = timezone.now() - older_than
    for job in in_state(Job.State.PENDING):
        if job.requested_at <= deadline:
            _send([job])
