import json
import re
import sqlite3
from contextlib import closing
from urllib.error import HTTPError

import pytest
from playwright.sync_api import expect

from tests.system.conftest import press
from tests.system.server import wait_for

SUBMITTED = """
from datetime import timedelta
import time_machine
from protocols.services.register import submit
with time_machine.travel(timezone.now() - timedelta(days=3)):
    trial = Trial(lab, LOCOMOTIVE, "1")
    trial.measure()
    trial.book(timezone.now())
trial.start()
trial.reach("end", 500_000)
submit(trial.technician, trial.campaign)
"""


@pytest.mark.slow
def test_an_empty_folder_is_set_up_through_a_link_that_works_once(server, visit):
    server.start()
    link = wait_for(lambda: re.search(r"http://\S+/setup/\S+", server.output), "the link")[0]
    page = visit(server)
    page.goto("/")
    expect(page.locator("main")).to_contain_text("not set up yet")

    page.goto(link)
    page.get_by_label("Name of the laboratory").fill("Test centre")
    page.get_by_label("Address").fill("1 Works Road")
    page.get_by_label("Time zone").select_option("Asia/Yekaterinburg")
    page.get_by_label("Administrator's full name").fill("Administrator")
    page.get_by_label("Administrator's user name").fill("admin")
    page.get_by_label("New password", exact=True).fill("a long passphrase")
    page.get_by_label("New password again").fill("a long passphrase")
    press(page, "Save")

    expect(page.locator(".guide [aria-current]")).to_contain_text("Add the people")
    assert (server.folder / "data/secrets/secret_key").stat().st_mode & 0o077 == 0
    with pytest.raises(HTTPError, match="404") as refusal:
        server.get(link)
    assert b"DEBUG" not in refusal.value.read()


@pytest.mark.slow
def test_the_demo_refuses_real_records_and_other_hosts(server):
    refusal = server.run("serve", "--demo", "--host", "0.0.0.0")
    assert refusal.returncode == 1
    assert "loopback" in refusal.stderr

    server.found()
    refusal = server.run("serve", "--demo")
    assert refusal.returncode == 1
    assert "real records" in refusal.stderr


def test_the_views_load_without_the_slowest_libraries(server):
    loaded = server.shell("import sys, lims.urls; print(*sys.modules)").split()

    assert "protocols.rendering" in loaded
    assert {"matplotlib", "scipy", "weasyprint"}.isdisjoint(loaded)


@pytest.mark.slow
def test_a_server_killed_before_its_task_is_done_does_it_once_at_the_next_start(server):
    server.found(SUBMITTED)

    def protocols():
        with closing(sqlite3.connect(server.folder / "data/ressora.sqlite3")) as database:
            return database.execute("SELECT state FROM protocols_protocol").fetchall()

    # The worker takes the task at start, and rendering outlasts the health check many times over.
    server.start().kill()
    assert protocols() == [("pending",)]

    server.start()
    wait_for(lambda: protocols() == [("done",)], "the protocol")
    bearer = f"Bearer {server.run('token', 'auditor').stdout.strip()}"
    (protocol,) = json.loads(server.get("/api/v1/protocols/", Authorization=bearer))["results"]
    assert server.get(protocol["pdf"], Authorization=bearer).startswith(b"%PDF")
    assert server.run("audit", "verify").returncode == 0


DEADLY_JOB = """
import os
from django.db import connection
from calculations.models import Calculation
from lims import jobs
from lims.trail.writing import sole_writer
with sole_writer():
    job = Calculation(method="gost32208.conditions", method_version=1, inputs={})
    jobs.request(None, job)
Calculation.perform = lambda job: os._exit(9)

def exit_code_of_a_worker():
    connection.close()
    if os.fork() == 0:
        jobs.run(job.reference)
        os._exit(0)
    return os.waitstatus_to_exitcode(os.wait()[1])

print([exit_code_of_a_worker() for _ in range(5)])
job.refresh_from_db()
print(job.state, job.error)
jobs.retry(lab.people["admin"], job)
print(exit_code_of_a_worker())
"""


@pytest.mark.slow
def test_a_task_that_kills_its_process_fails_after_three_tries_until_somebody_retries(server):
    exit_codes, failure, after_retry = server.found(DEADLY_JOB).splitlines()

    assert (exit_codes, after_retry) == ("[9, 9, 9, 0, 0]", "9")
    assert failure.startswith("failed Программа 3 раза останавливалась")
