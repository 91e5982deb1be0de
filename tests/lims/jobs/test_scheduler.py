from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.db import OperationalError
from kombu.exceptions import OperationalError as BrokerError

from lims import jobs
from lims.jobs import broker, scheduler
from lims.models import PendingFile
from tests.lims.jobs.test_jobs import request, run


def test_tidying_deletes_only_what_has_expired(technician, clock):
    def leave(name):
        PendingFile.objects.create(user=technician, name=name, content=b"")
        SessionStore().create()

    leave("old")
    clock.shift(timedelta(days=31))
    leave("new")
    scheduler.tidy()
    assert [file.name for file in PendingFile.objects.all()] == ["new"]
    assert Session.objects.count() == 1


def test_a_job_keeps_waiting_if_the_database_was_away(db):
    def lose_connection():
        raise OperationalError("server closed the connection unexpectedly")

    job = request()
    with pytest.raises(OperationalError):
        jobs.finish(job, lose_connection)
    assert run(job).state == "done"


def test_a_broker_that_has_just_failed_is_left_alone_for_a_while(monkeypatch):
    def refuse():
        raise BrokerError("Connection refused")

    monkeypatch.setattr(broker, "_left_alone_until", 0.0)
    assert not broker.attempt(refuse)
    assert not broker.attempt(pytest.fail)
    broker._left_alone_until -= broker.LEFT_ALONE_S
    assert broker.attempt(list)


def test_a_site_is_unhealthy_while_a_quick_job_is_overdue(db, clock):
    request()
    call_command("health", stdout=StringIO())
    clock.shift(timedelta(minutes=6))
    with pytest.raises(CommandError, match="Overdue jobs: 1"):
        call_command("health")


@pytest.mark.parametrize("command", ["scheduler", "worker", "serve --processes 2"])
def test_the_commands_of_a_site_need_redis(command):
    with pytest.raises(CommandError, match="REDIS_URL"):
        call_command(*command.split())
