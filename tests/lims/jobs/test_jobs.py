from datetime import timedelta

import pytest
from celery.signals import after_task_publish
from django.template.loader import render_to_string
from django.urls import reverse

from calculations.models import Calculation
from lims import jobs
from lims.models import TrailEntry
from lims.trail.verification import faults
from lims.trail.writing import sole_writer

ROOM = {"temperature_c": "20", "soak_hours": "5", "illuminance_lx": "500"}


def request(**changes):
    job = Calculation(method="gost32208.conditions", method_version=1, inputs=ROOM | changes)
    with sole_writer():
        return jobs.request(None, job)


def run(job):
    jobs.run(job.reference)
    return Calculation.objects.get(pk=job.pk)


def states_in_trail(job):
    entries = TrailEntry.objects.filter(record=job.reference).order_by("number")
    return [entry.changes["state"][1] for entry in entries]


@pytest.fixture
def sent(db):
    """The references that reach the broker. No worker takes them."""
    references = []

    def note(body, **kwargs):
        references.extend(body[0])

    after_task_publish.connect(note)
    yield references
    after_task_publish.disconnect(note)
    jobs.app.control.purge()


@pytest.fixture
def failed(db):
    return run(request(soak_hours="-1"))


def test_a_job_is_sent_only_after_commit(sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = request()
        assert sent == []
    assert sent == [job.reference]


def test_a_job_that_is_delivered_twice_is_done_once(db):
    job = request()
    run(job)
    assert run(job).result.verdict == "pass"
    assert states_in_trail(job) == ["pending", "done"]


@pytest.mark.parametrize("reference", ["calculations.calculation:0", "no.model:1", "nonsense"])
def test_a_message_about_no_job_is_dropped(db, reference):
    job = request()
    jobs.run(reference)
    assert states_in_trail(job) == ["pending"]


def test_a_failure_shows_its_reason_and_is_not_run_again_unasked(failed):
    assert (failed.state, failed.result) == ("failed", None)
    notice = render_to_string("lims/failed_job.html", {"job": failed})
    assert "Time in the room before measuring: It must be at least 0." in notice
    assert states_in_trail(run(failed)) == ["pending", "failed"]


def test_a_job_that_failed_in_saving_keeps_nothing_and_succeeds_when_retried(
    client_of, sent, django_capture_on_commit_callbacks
):
    def disk_is_full(**kwargs):
        raise OSError("No space left on device")

    jobs.job_done.connect(disk_is_full)
    try:
        job = run(request())
    finally:
        jobs.job_done.disconnect(disk_is_full)
    assert (job.state, job.error, job.output) == ("failed", "No space left on device", None)

    with django_capture_on_commit_callbacks(execute=True):
        client_of("technician").post(reverse("lims:retry_job", args=[job.reference]))
    assert sent == [job.reference]
    job = run(job)
    assert (job.error, job.result.verdict) == ("", "pass")
    assert states_in_trail(job) == ["pending", "failed", "pending", "done"]


def test_jobs_requested_together_share_a_message_and_fail_alone(
    sent, django_capture_on_commit_callbacks
):
    group = [
        Calculation(method="gost32208.conditions", method_version=1, inputs=ROOM | changes)
        for changes in ({}, {"soak_hours": "-1"}, {}, {})
    ]
    with django_capture_on_commit_callbacks(execute=True) as messages, sole_writer():
        jobs.request_many(None, group)
    assert len(messages) == 1

    def third_cannot_be_stored(job, **kwargs):
        if job == group[2]:
            raise OSError("No space left on device")

    jobs.job_done.connect(third_cannot_be_stored)
    try:
        jobs.run(*sent)
        jobs.run(*sent)
    finally:
        jobs.job_done.disconnect(third_cannot_be_stored)
    ends = [states_in_trail(job)[1:] for job in group]
    assert ends == [["done"], ["failed"], ["failed"], ["done"]]
    assert not list(faults())


def test_a_finished_job_is_not_retried(technician):
    job = run(request())
    jobs.retry(technician, job)
    assert states_in_trail(job) == ["pending", "done"]


def test_retrying_leads_back_within_the_site_only(client_of, failed):
    client, url = client_of("technician"), reverse("lims:retry_job", args=[failed.reference])
    assert client.post(url, {"next": "/batches/"}).url == "/batches/"
    assert client.post(url, {"next": "//elsewhere.invalid/"}).url == "/"


def test_the_sweep_sends_again_what_has_waited_too_long(sent, clock, failed):
    run(request())
    old = request()
    clock.shift(timedelta(hours=1))
    fresh = request()
    jobs.sweep(older_than=timedelta(minutes=30))
    assert sent == [old.reference]
    sent.clear()
    jobs.sweep()
    assert sent == [old.reference, fresh.reference]
