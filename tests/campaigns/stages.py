"""The common fixtures and a few more, each played through the services once and then restored.

Measuring two springs takes half a second and a protocol two, which no test should pay again.
"""

import time
from copy import deepcopy

import pytest
from django.apps import apps
from django.utils import timezone

from campaigns.models import Submission
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import found_laboratory
from lims.models import Record, TrailEntry
from lims.trail import writing as trail

KEPT = Record | TrailEntry | Submission
_played = {}


def _stored_rows():
    models = [model for model in apps.get_models() if issubclass(model, KEPT)]
    return {
        model: {row[model._meta.pk.attname]: row for row in model._default_manager.values()}
        for model in models
    }


def _written_since(before):
    """Return the rows that are new or changed. The earlier stages restore all the others."""
    return {
        model: [row for pk, row in rows.items() if row != before[model].get(pk)]
        for model, rows in _stored_rows().items()
    }


def remembered(request, lab=None, play=None):
    """What `play` returns, with the rows and the time that it leaves behind.

    Without `play`, it is the overridden fixture of the same name that is played.
    """
    clock = request.getfixturevalue("clock")
    # The trail's head stands for the whole database, so a stage is restored only onto its own past.
    key = request.fixturename, trail.head()
    if key not in _played:
        before = _stored_rows()
        result = play() if play else request.getfixturevalue(request.fixturename)
        _played[key] = _written_since(before), time.time(), lab, deepcopy(result, {id(lab): lab})
        return result
    rows, moment, its_lab, result = _played[key]
    for model, values in rows.items():
        model._default_manager.bulk_create(
            [model(**row) for row in values],
            update_conflicts=True,
            unique_fields=["pk"],
            update_fields=[f.name for f in model._meta.concrete_fields if not f.primary_key],
        )
    clock.move_to(moment)
    return deepcopy(result, {id(its_lab): lab})


@pytest.fixture
def lab(request, db):
    """The demo's people and equipment in a laboratory that is not marked as a demo."""
    return remembered(request, play=lambda: found_laboratory(timezone.localdate(), is_demo=False))


@pytest.fixture
def trial(request, lab):
    return remembered(request, lab)


@pytest.fixture
def measured(request, lab, trial):
    return remembered(request, lab)


@pytest.fixture
def running(request, lab, measured):
    return remembered(request, lab)


@pytest.fixture
def finished(request, lab, running):
    return remembered(request, lab)


@pytest.fixture
def rival(request, lab):
    """A measured campaign on batch 2 of the same spring."""

    def play():
        other = Trial(lab, LOCOMOTIVE, "2", language="en")
        other.measure()
        return other

    return remembered(request, lab, play)


@pytest.fixture
def submitted(request, lab, finished):
    def play():
        finished.submit()
        return finished

    return remembered(request, lab, play)


@pytest.fixture
def issued(request, lab, submitted):
    def play():
        submitted.sign()
        return submitted

    return remembered(request, lab, play)


@pytest.fixture
def broken(request, lab, running):
    """The first spring broke at 312 400 cycles, and the run was ended there."""

    def play():
        spring = running.specimens[0]
        running.reach("fracture", 312_400, specimen=spring, fracture_kind="fatigue")
        running.reach("end", 312_400)
        return running

    return remembered(request, lab, play)


@pytest.fixture
def condemned(request, lab, broken):
    """The broken spring's protocol is issued."""

    def play():
        broken.submit()
        broken.sign()
        return broken

    return remembered(request, lab, play)


__all__ = [
    "broken",
    "condemned",
    "finished",
    "issued",
    "lab",
    "measured",
    "rival",
    "running",
    "submitted",
    "trial",
]
