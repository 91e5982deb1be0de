"""One measured or computed figure across a product's batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Max, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import Declared
from calculations.core.programmes import Step
from calculations.core.results import Check
from calculations.core.worksheet import Output
from calculations.statistics.control import Control, Signal
from campaigns.models import Campaign, Evaluation
from lims.models import Job
from specimens.models import Product

MOST_POINTS = 200
SIGNALS = {
    Signal.OUTSIDE: _("Outside the control limits"),
    Signal.SHIFTED: _("Eight in a row on one side of the mean"),
    Signal.DRIFTING: _("Six in a row rise or fall"),
}


class Figure(NamedTuple):
    step: Step
    quantity: Declared | Output

    @property
    def key(self) -> str:
        return f"{self.step.key}.{self.quantity.name}"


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
    """The latest version of each, without those that were set aside."""
    aside = (Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    own = Evaluation.objects.filter(campaign__revision__product=product)
    own = own.exclude(campaign__status__in=aside)
    latest = own.values("campaign", "step", "specimen").annotate(last=Max("pk")).order_by()
    return own.filter(pk__in=latest.values("last"), calculation__state=Job.State.DONE)


def figures_of(product: Product) -> dict[str, Figure]:
    """Those that were typed or computed in the steps that the product has been through."""
    done = set(_results_of(product).order_by().values_list("step", flat=True).distinct())
    steps = (step for plan in product.rules.programmes for step in plan.steps if step.key in done)
    return {figure.key: figure for step in steps for figure in _figures_in(step)}


def _figures_in(step: Step) -> Iterator[Figure]:
    typed = (field for field in step.typed if field.type is Decimal and not field.choices)
    yield from (Figure(step, field) for field in typed)
    yield from (Figure(step, output) for output in step.method.outputs)


class Trend:
    def __init__(self, product: Product, figure: Figure, heat: str = "", maker: str = "") -> None:
        self.figure = figure
        found = (
            _results_of(product)
            .filter(step=figure.step.key, calculation__method=figure.step.method.key)
            .select_related("calculation", "campaign__batch", "specimen")
            .defer("calculation__output")
            .order_by("-campaign", "-specimen")
        )
        points: list[Point] = []
        for one in (found.filter(campaign__batch__maker=maker) if maker else found).iterator():
            known = {**one.calculation.inputs, **one.calculation.numbers}
            if (number := known.get(figure.quantity.name)) is not None:
                point = Point(one, float(number))
                points += [point] if heat in ("", point.heat) else []
            if len(points) == MOST_POINTS:
                break
        self.points = points[::-1]
        self.control = Control.of([point.number for point in self.points])

    @cached_property
    def check(self) -> Check | None:
        """The tolerance, as the latest result has it."""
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
