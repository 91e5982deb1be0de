"""A made-up controller, which keeps the sample laboratory's rig reporting while it is served.

It remembers nothing. Each report follows on from the run's log and from the report before.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from campaigns.models import RigToken, Run
from campaigns.rigs.stops import minutes_of
from campaigns.rigs.watch import SILENCE
from campaigns.services.rig_reports import Report, receive
from lims.models import Laboratory

SWITCHED_OFF = "Стенд был выключен"
MOMENT = timedelta(seconds=1)


def report(**kwargs: Any) -> None:
    """Report for the rig, until somebody revokes the demo's token or makes one of their own."""
    if not Laboratory.objects.filter(is_demo=True).exists():
        return
    token = RigToken.objects.order_by("pk").first()
    if token and not token.is_revoked:
        for run in token.rig.runs.filter(status__in=Run.UNDER_WAY):
            receive(token, list(_reports(run, timezone.now())))


def _reports(run: Run, now: datetime) -> Iterator[Report]:
    first, last = run.log.entries[0], run.log.entries[-1]
    at, counter, frequency_hz = last.at, last.counter, float(run.frequency)
    if (heard := minutes_of(run).last()) and heard.last_at > at:
        at, counter = heard.last_at, max(counter, heard.highest_counter)
    if now < at + MOMENT:
        return
    goal, figures = first.counter + run.target_cycles, {"frequency_hz": frequency_hz}
    reached = counter + round(frequency_hz * (now - at).total_seconds())
    if run.log.is_paused or counter >= goal:
        yield Report(now, counter, False, {})
    elif reached < goal:
        yield Report(now, reached, True, figures)
    elif now - at > SILENCE:
        # The run would have ended while nobody could see it. So the rig stood, and starts again.
        yield Report(at + MOMENT, counter, False, {}, SWITCHED_OFF)
        yield Report(now, counter + 1, True, figures)
    else:
        yield Report(now, goal, False, {})
