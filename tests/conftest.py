"""Tests build their records with the demo's builders, which call the real services."""

import gc
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone, translation
from hypothesis import settings

from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import TIME_ZONE
from lims.models import Role
from protocols.pdf import certificates, typesetting
from tests.campaigns import stages

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")

lab = stages.lab


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Start with the long tests, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("tests", "releases", "system"))


def pytest_collection_finish():
    # Going through the loaded code again and again would take a twentieth of the run.
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """In a test marked `blank_pdfs`, fill in a protocol's template but typeset only a blank page.

    This is no fixture, because the stages that other tests share must keep their real PDFs.
    """
    typeset = typesetting.typeset

    def typeset_blank(html, embedded, *others, **options):
        places = "".join(f'<p id="signature-{role}">Marked blank_pdfs</p>' for role in Role)
        return typeset(places if embedded else html, embedded, *others, **options)

    with pytest.MonkeyPatch.context() as patch:
        if item.get_closest_marker("blank_pdfs"):
            patch.setattr(typesetting, "typeset", typeset_blank)
        return (yield)


@pytest.fixture(autouse=True)
def _plain_surroundings(monkeypatch):
    monkeypatch.setattr(certificates, "SCRYPT_COST", 16)
    with translation.override("en"), timezone.override(TIME_ZONE):
        yield


@pytest.fixture
def clock():
    """Monday 2 March 2026, 09:00 at the laboratory; it ticks on, and `shift` moves it."""
    with time_machine.travel("2026-03-02T06:00:00+00:00") as traveller:
        yield traveller


@pytest.fixture
def technician(lab):
    return lab.people["technician"]


@pytest.fixture
def manager(lab):
    return lab.people["manager"]


@pytest.fixture
def client_of(lab):
    def signed_in(username):
        client = Client()
        client.force_login(lab.people[username])
        return client

    return signed_in


@pytest.fixture
def trial(lab):
    """A periodic campaign on two annex В springs, in English, with nothing entered."""
    return Trial(lab, LOCOMOTIVE, "1", language="en")


@pytest.fixture
def measured(trial):
    trial.measure()
    return trial


@pytest.fixture
def running(measured, clock):
    """Started at 10:00 on Monday at 5 Hz; it is now six days later."""
    measured.book(timezone.localtime().replace(hour=10, minute=0, second=0, microsecond=0))
    clock.shift(timedelta(days=6))
    measured.start()
    return measured


@pytest.fixture
def finished(running):
    running.reach("end", 500_000)
    return running


@pytest.fixture
def issued(finished):
    finished.submit()
    finished.sign()
    return finished
