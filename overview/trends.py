"""One measured or computed figure across a product's batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import Declared
from calculations.core.editions import KEY_PREFIX
from calculations.core.results import Check
from calculations.core.steps import Step
from calculations.core.working import Output
from calculations.registry import find_method
from calculations.statistics.control import Control, Signal
from campaigns.models import Campaign, Evaluation
from inspections.offering import programmes_for
from lims.models import Job
from specimens.models import Product

MOST_POINTS = 200
SIGNALS = {
    Signal.OUTSIDE: _("Outside the control limits"),
    Signal.SHIFTED: _("Eight in a row on one side of the mean"),
    Signal.DRIFTING: _("Six in a row rise or fall"),
}


def _family(method: str) -> str:
    """Return how the keys of all versions of an own inspection start. Blank for a standard's."""
    return f"{method.partition('.')[0]}." if method.startswith(KEY_PREFIX) else ""


class Figure(NamedTuple):
    step: Step
    quantity: Declared | Output

    @property
    def key(self) -> str:
        return f"{_family(self.step.method.key)}{self.step.key}.{self.quantity.name}"


@dataclass(frozen=True)
class Point:
    evaluation: Evaluation
    number: float

    @property
    def url(self) -> str:
        one = self.evaluation
        key = f"{one.step}-{one.specimen_id}" if one.specimen_id else one.step
        return reverse("campaigns:step", args=[one.campaign_id, key])

    @property
    def heat(self) -> str:
        specimen = self.evaluation.specimen
        return (specimen and specimen.own_heat) or self.evaluation.campaign.batch.heat


def _results_of(product: Product) -> QuerySet[Evaluation]:
    """Return the latest version of each result, except those that no longer count."""
    aside = (Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    own = Evaluation.objects.filter(campaign__revision__product=product)
    own = own.exclude(campaign__status__in=aside)
    latest = own.values("campaign", "step", "specimen").annotate(last=Max("pk")).order_by()
    return own.filter(pk__in=latest.values("last"), calculation__state=Job.State.DONE)


def _figures_in(step: Step) -> Iterator[Figure]:
    typed = (field for field in step.typed if field.type is Decimal and not field.choices)
    yield from (Figure(step, field) for field in typed)
    yield from (Figure(step, output) for output in step.method.outputs)


def _comparable(figure: Figure, results: Sequence[Evaluation]) -> list[Evaluation]:
    """Leave out the versions of an inspection in which this name stood for another figure."""
    quantity, alike = figure.quantity, set()
    for key in {one.calculation.method for one in results}:
        other = method.quantities.get(quantity.name) if (method := find_method(key)) else None
        if other and (other.label, other.unit) == (quantity.label, quantity.unit):
            alike.add(key)
    return [one for one in results if one.calculation.method in alike]


class History:
    """A product's latest results, for all heats and makers or for one."""

    def __init__(self, product: Product) -> None:
        self.results = _results_of(product)
        done = set(self.results.order_by().values_list("step", flat=True).distinct())
        steps = (step for programme in programmes_for(product).values() for step in programme.steps)
        # A specimen's own figures come before those of the room and of the whole test.
        ordered = sorted((s for s in steps if s.key in done), key=lambda s: not s.per_specimen)
        self.figures = {one.key: one for step in ordered for one in _figures_in(step)}

    def trends(self, heat: str = "", maker: str = "") -> dict[str, "Trend"]:
        """Return a trend for each figure that has results."""
        by_method = cache(partial(self._latest, heat=heat, maker=maker))
        found = (
            Trend(one, _comparable(one, by_method(one.step.key, one.step.method.key)))
            for one in self.figures.values()
        )
        return {trend.figure.key: trend for trend in found if trend.points}

    def _latest(self, step: str, method: str, heat: str, maker: str) -> Sequence[Evaluation]:
        family = _family(method)
        own = Q(calculation__method__startswith=family) if family else Q(calculation__method=method)
        found = self.results.filter(own, step=step).annotate(
            heat=Coalesce(NullIf("specimen__own_heat", Value("")), "campaign__batch__heat")
        )
        wanted = {"heat": heat, "campaign__batch__maker": maker}
        found = found.filter(**{name: value for name, value in wanted.items() if value})
        found = found.select_related("calculation", "campaign__batch", "specimen")
        latest = found.defer("calculation__output").order_by("-campaign", "-specimen")
        return list(latest[:MOST_POINTS])[::-1]


class Trend:
    def __init__(self, figure: Figure, results: Sequence[Evaluation]) -> None:
        self.figure, name = figure, figure.quantity.name
        numbers = (
            (one, one.calculation.numbers.get(name, one.calculation.inputs.get(name)))
            for one in results
        )
        self.points = [Point(one, float(number)) for one, number in numbers if number is not None]
        self.control = Control.of([point.number for point in self.points])

    @property
    def latest_signal(self) -> str:
        signal = self.control.signal_at(len(self.points) - 1) if self.control else None
        return str(SIGNALS[signal]) if signal else ""

    @property
    def is_flagged(self) -> bool:
        """Return whether the trend needs attention. Rig settings and unlimited figures never do."""
        return bool(self.latest_signal and not self.figure.step.rig and self.check)

    @cached_property
    def check(self) -> Check | None:
        """Return the latest result's check, which gives the tolerance."""
        result = self.points[-1].evaluation.calculation.result if self.points else None
        checks = result.checks if result else []
        label = self.figure.quantity.label
        return next((one for one in checks if one.label.template == label and one.measured), None)

    @property
    def tolerance(self) -> tuple[float | None, float | None]:
        low, high = (self.check.minimum, self.check.maximum) if self.check else (None, None)
        return low.number if low else None, high.number if high else None

    @property
    def capability(self) -> float | None:
        return self.control.capability(*self.tolerance) if self.control else None

    @cached_property
    def signals(self) -> dict[Point, str]:
        control = self.control
        found = ((p, control.signal_at(n)) for n, p in enumerate(self.points) if control)
        return {point: str(SIGNALS[signal]) for point, signal in found if signal}
