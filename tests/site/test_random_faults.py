"""Faults at random moments of mixed work. docs/site.md says how to run many rounds."""

import os
import shutil
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from random import Random

import pytest

from tests.site.conftest import running
from tests.site.database import Database
from tests.site.forking import ForkingSite
from tests.site.invariants import assert_nothing_is_lost, wait_for_jobs, waiting_jobs
from tests.site.mixed_work import MixedWork

pytestmark = pytest.mark.services

ROUNDS = int(os.environ.get("FAULT_ROUNDS", "12"))
SEED = int(os.environ.get("FAULT_SEED", "32208"))
# No further round begins after this long. What was done is still checked.
LONGEST_MINUTES = float(os.environ.get("FAULT_MINUTES", "60"))
OWN_SERVICES = ("web", "quick-worker", "scheduler")


@contextmanager
def killed(name, site):
    site.kill(name)
    yield
    site.start(name)


@contextmanager
def store_away(site):
    @contextmanager
    def frozen():
        """So that no process makes a new, empty store between two steps of the swap."""
        for name in OWN_SERVICES:
            site.signal(name, signal.SIGSTOP)
        yield
        for name in OWN_SERVICES:
            site.signal(name, signal.SIGCONT)

    with frozen():
        away = site.files.rename(site.folder / "away")
        site.files.touch()
    yield
    with frozen():
        site.files.unlink()
        away.rename(site.files)


FAULTS = {
    "server": partial(killed, "web"),
    "worker": partial(killed, "quick-worker"),
    "broker": partial(killed, "redis"),
    "store": store_away,
}


@pytest.fixture
def site(seeded, tmp_path):
    shutil.copytree(seeded.files, tmp_path / "files")
    site = ForkingSite(tmp_path, Database(seeded.template))
    yield from running(site)
    site.launcher.communicate()


def shuffled_faults(random):
    """Yield each kind once in every four rounds."""
    while True:
        yield from random.sample(list(FAULTS), len(FAULTS))


def test_faults_at_random_moments_lose_and_double_nothing(site, seeded):
    random, seen = Random(SEED), Counter()
    site.start("redis", *OWN_SERVICES)
    work, deadline = MixedWork(site, seeded, random), time.monotonic() + LONGEST_MINUTES * 60
    # How long a round's requests take on this machine, as last seen.
    busy_s = 1.0

    for _, fault in zip(range(ROUNDS), shuffled_faults(random), strict=False):
        presses = work.next_presses()
        with ThreadPoolExecutor(len(presses)) as pool:
            begun, answers = time.monotonic(), [pool.submit(press) for press in presses]
            time.sleep(random.uniform(0, busy_s))
            seen["struck during work"] += not all(a.done() for a in answers) or bool(
                waiting_jobs(site)
            )
            with FAULTS[fault](site):
                wait(answers)
                if fault != "server":
                    busy_s = (busy_s + time.monotonic() - begun) / 2 * 0.9
        cut = [press for press, answer in zip(presses, answers, strict=True) if answer.exception()]
        # No request needs the worker or the broker.
        assert not cut or fault in ("server", "store"), [one.exception() for one in answers]
        # People send a form again if no answer came. A second upload would rightly be kept too.
        work.send_again(set(cut) - {presses[-1]})
        wait_for_jobs(site)
        seen.update({fault: 1, "requests cut": len(cut), "jobs retried": work.retry_failed_jobs()})
        wait_for_jobs(site)
        if time.monotonic() > deadline:
            break

    assert_nothing_is_lost(site)
    work.assert_all_is_there_once()
    confirmed = (site.acknowledged, work.uploads, work.submissions, work.signatures)
    print(f"Seed {SEED}: {dict(seen)}")
    print(
        "Confirmed: {} readings, {} uploads, {} submissions, {} signatures".format(
            *map(len, confirmed)
        )
    )
    assert all(confirmed)
