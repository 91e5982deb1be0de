"""Telling the stories in order, with the clock moved so that every record has a fitting date.

Typesetting takes half of the time. So a story yields when it has asked for documents, and the
next ones go on while another process typesets them.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from importlib import import_module
from pkgutil import iter_modules
from typing import NamedTuple

from django.utils import timezone

import demo.stories
from demo.clock import Clock
from demo.laboratory import Laboratory
from lims import jobs
from lims.models import Job, User
from protocols.models import Protocol
from protocols.rendering import compose

Telling = Callable[["Stage"], Iterator[None] | None]


class Story(NamedTuple):
    days_ago: int
    tell: Telling


def story(*, days_ago: int) -> Callable[[Telling], Story]:
    return lambda tell: Story(days_ago, tell)


def stories() -> list[Story]:
    names = (f"demo.stories.{module.name}" for module in iter_modules(demo.stories.__path__))
    found = (item for name in names for item in vars(import_module(name)).values())
    return sorted((one for one in found if isinstance(one, Story)), key=lambda one: -one.days_ago)


class Interval(NamedTuple):
    """A story that waits for its documents."""

    story: Story
    rest: Iterator[None]
    at: datetime
    documents: dict[Protocol, Future[bytes]]


@dataclass(frozen=True)
class Stage:
    laboratory: Laboratory
    clock: Clock
    # The real time.
    now: datetime
    typesetters: Executor
    _intervals: list[Interval] = field(default_factory=list)

    @property
    def manager(self) -> User:
        return self.laboratory.people["manager"]

    def tell(self, one: Story) -> None:
        while self._intervals and all(pdf.done() for pdf in self._intervals[0].documents.values()):
            self._resume()
        self.move_to((self.now - timedelta(days=one.days_ago)).replace(hour=9, minute=0, second=0))
        self._go_on(one, one.tell(self) or iter(()))

    def finish(self, *awaited: Story) -> None:
        present = timezone.now()
        while any(interval.story in awaited for interval in self._intervals):
            self._resume()
        self.move_to(present)

    def _resume(self) -> None:
        interval = self._intervals.pop(0)
        self.move_to(interval.at)
        for protocol, pdf in interval.documents.items():
            jobs.finish(protocol, pdf.result)
        self._go_on(interval.story, interval.rest)

    def _go_on(self, told: Story, rest: Iterator[None]) -> None:
        for _ in rest:
            begun = [protocol.pk for other in self._intervals for protocol in other.documents]
            asked = Protocol.objects.filter(state=Job.State.PENDING).exclude(pk__in=begun)
            pdfs = {one: self.typesetters.submit(compose(one.snapshot)) for one in asked}
            self._intervals.append(Interval(told, rest, timezone.now(), pdfs))
            break

    def move_to(self, moment: datetime) -> None:
        self.clock.move_to(moment.timestamp())

    def soon(self) -> datetime:
        return timezone.now().replace(second=0, microsecond=0) + timedelta(hours=2)
