import signal
import time

import pytest
from celery import Celery

from lims import jobs
from tests.site.invariants import assert_nothing_is_lost, wait_for_jobs, waiting_jobs
from tests.system.server import wait_for

pytestmark = pytest.mark.services

WAITING = "Calculations are waiting"
# Generous for a busy machine. Without its timeouts, a save waits for as long as Redis does.
AT_ONCE_S = 5


def assert_saves_at_once_and_says_so(technician, campaign):
    save, started = technician.type_reading(campaign), time.monotonic()
    save()
    assert time.monotonic() - started < AT_ONCE_S
    assert WAITING in technician.page(f"/campaigns/{campaign}/").text


def test_readings_save_while_redis_is_stopped_or_frozen_and_are_calculated_later(site, seeded):
    site.start("redis", "web", "quick-worker", "scheduler")
    technician = site.person("technician")
    first, second, third, *_ = seeded.fresh
    technician.save_reading(first)
    wait_for_jobs(site)

    # A frozen Redis refuses no connection; it just never answers.
    site.signal("redis", signal.SIGSTOP)
    assert_saves_at_once_and_says_so(technician, second)
    site.signal("redis", signal.SIGCONT)
    wait_for_jobs(site)

    site.stop("redis")
    assert_saves_at_once_and_says_so(technician, third)
    technician.submit(seeded.finished[0])
    assert not site.passes_health_check("quick-worker")
    assert site.passes_health_check("web")
    assert len(waiting_jobs(site)) == 2

    site.start("redis")
    assert_nothing_is_lost(site)
    assert WAITING not in technician.page(f"/campaigns/{third}/").text


def test_the_scheduler_sends_again_what_a_flush_has_lost(site, seeded):
    site.start("redis", "web", "quick-worker")
    technician = site.person("technician")
    site.wait_for_idle_workers(1)
    site.signal("quick-worker", signal.SIGSTOP)
    for campaign in seeded.fresh:
        technician.save_reading(campaign)
    assert site.redis.llen(jobs.QUICK_QUEUE) > 0

    site.redis.flushall()
    site.signal("quick-worker", signal.SIGCONT)
    site.start("scheduler")
    assert_nothing_is_lost(site)


def test_a_task_delivered_during_and_after_its_run_is_done_once(site, seeded):
    site.start("redis", "web", "quick-worker", "quick-worker#2")
    technician = site.person("technician")
    site.wait_for_idle_workers(2)
    files_before = len(list(site.files.glob("*/*")))

    def deliver(reference):
        with Celery(broker=site.redis_url, set_as_current=False) as sender:
            sender.send_task(jobs.run.name, [reference])
        wait_for(lambda: not site.redis.llen(jobs.QUICK_QUEUE), "a worker to take it")

    with site.database.stalling("lims_storedfile"):
        technician.submit(seeded.finished[0])
        (reference,) = waiting_jobs(site)
        site.database.wait_for_stalled()
        # The second worker does not join the first in its job: it is free for the next message.
        deliver(reference)
        deliver(reference)
        site.wait_for_idle_workers(1)
    wait_for_jobs(site)
    deliver(reference)

    assert [site.stop(name) for name in ("quick-worker", "quick-worker#2")] == [0, 0]
    assert len(list(site.files.glob("*/*"))) == files_before + 1
    assert_nothing_is_lost(site)
