"""A rig's controller, and a run that started at 10:00 on 2 March at 5 Hz: 300 cycles a minute."""

from datetime import timedelta

import pytest
import time_machine
from django.test import Client

from campaigns.models import Run
from campaigns.rigs.watch import Watch
from campaigns.services.rig_reports import issue_token
from tests.campaigns.actions import march
from tests.campaigns.pages import text_of, url

START = march(2)


def minute(count):
    return START + timedelta(minutes=count)


def runs(at_minute, counter=None, **more):
    counter = round(300 * at_minute) if counter is None else counter
    return {"at": minute(at_minute).isoformat(), "counter": counter, "running": True, **more}


def stands(at_minute, counter, **more):
    return runs(at_minute, counter, running=False, **more)


class Controller:
    def __init__(self, trial, client):
        self.trial, self.client = trial, client
        self.token = issue_token(trial.technician, trial.run.rig)

    def post(self, *reports):
        return self.send({"reports": reports})

    def send(self, body):
        headers = {"Authorization": f"Bearer {self.token}"}
        return Client().post(url("api:rig-reports"), body, "application/json", headers=headers)

    def report(self, *reports):
        assert self.post(*reports).status_code == 200

    @property
    def watch(self):
        return Watch(Run.objects.get(pk=self.trial.run.pk))

    def shown(self, at_minute, view="run_progress"):
        """The page as it is at that very moment."""
        records = () if view in ("wall", "rigs") else (self.trial.run,)
        with time_machine.travel(minute(at_minute).timestamp(), tick=False):
            return text_of(self.client.get(url(f"campaigns:{view}", *records)))

    def set_to(self, name):
        figures = [float(own[name]) for own in self.watch.log.entries[0].readings.values()]
        return sum(figures) / len(figures)


@pytest.fixture
def rig(running, client_of):
    return Controller(running, client_of("technician"))


__all__ = ["rig"]
