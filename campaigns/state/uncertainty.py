"""The errors that reach each task: from the instruments that were used, and from earlier steps."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from calculations.core.entries import Need
from calculations.core.text import say
from calculations.core.uncertainty.carrying import carried
from calculations.core.uncertainty.influences import (
    PARTS,
    Influence,
    Reading,
    influences_of,
    numbers_in,
)
from calculations.models import Calculation, stored
from campaigns.models import InstrumentUse
from campaigns.state import loading
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task, are_alike
from equipment.models import Equipment

# `Equipment.accuracy_on`, or a cache of it.
AccuracyOn = Callable[..., Callable[[Decimal], dict[str, Decimal]]]


@dataclass(frozen=True)
class Due:
    """A task that must be calculated, with its influences as a `Calculation` stores them."""

    task: Task
    influences: list[dict[str, Any]]


def calculations_due(progress: Progress) -> list[Due]:
    """Return the stale tasks, and the finished ones whose errors have changed since."""
    stale = [task for task in progress.in_state(State.STALE) if task.inputs is not None]
    done = {task.calculation.pk: task for task in progress.in_state(State.DONE) if task.calculation}
    rows = Calculation.objects.filter(pk__in=done).values_list("pk", "influences", "spread")
    kept = {(done[pk].step.key, done[pk].serial): own for pk, *own in rows}
    # Results from before there were uncertainties stay as they are, until the work goes on.
    if not stale and all(influences is None for influences, _spread in kept.values()):
        return []

    @cache
    def spread_of(step: str, serial: str) -> list[Influence]:
        _influences, spread = kept.get((step, serial)) or kept.get((step, "")) or (None, None)
        return list(map(Influence.model_validate, spread or ()))

    used = {use.equipment for _task, own in progress.with_instruments for use in own.uses.all()}
    loading.add_accuracy(progress.campaign, used)
    # A sheet's specimens share their instruments and days.
    accuracy_on = cache(Equipment.accuracy_on)
    due = []
    for task in progress.in_state(State.STALE, State.DONE):
        if task.inputs is not None:
            earlier = carried(task.step, task.serial, progress.ledger, spread_of)
            influences = stored([*_of_instruments(task, accuracy_on), *earlier])
            then = kept.get((task.step.key, task.serial))
            if then is None or not are_alike(then[0] or [], influences):
                due.append(Due(task, influences))
    return due


def _of_instruments(task: Task, accuracy_on: AccuracyOn) -> Iterator[Influence]:
    if not task.measurement:
        return
    # A table that is not typed holds the drawing's figures, even if its columns are named alike.
    inputs = {
        name: value
        for name, value in (task.inputs or {}).items()
        if name in task.readings or not isinstance(value, list)
    }
    # One instrument may serve several needs, and still has only one gain.
    by_instrument: dict[int, tuple[InstrumentUse, dict[str, Reading]]] = {}
    all_uses = list(task.measurement.uses.all())
    for need in task.step.form.instruments:
        numbers = numbers_in(inputs, (*need.reads, *need.also_reads))
        if uses := [use for use in all_uses if use.need == need.key]:
            # A sheet that was filled in with two instruments does not say which one read what.
            found = [(use, _readings(use, need, numbers, accuracy_on)) for use in uses]
            use, readings = max(found, key=_coarseness) if len(found) > 1 else found[0]
            by_instrument.setdefault(use.equipment_id, (use, {}))[1].update(readings)
        else:
            unknown = {path: Reading(number, {}) for path, number in numbers.items()}
            key = f"{task.step.key}/{need.key}"
            yield from influences_of(key, say(need.label), unknown, task.serial)
    for pk, (use, readings) in by_instrument.items():
        yield from influences_of(f"{task.step.key}/{pk}", str(use.equipment), readings, task.serial)


def _readings(
    use: InstrumentUse, need: Need, numbers: Mapping[str, Decimal], accuracy_on: AccuracyOn
) -> dict[str, Reading]:
    """Return the readings with their accuracy, converted to the unit in which they were typed."""
    accuracy_at = accuracy_on(use.equipment, use.used_on, need.quantity)
    return {
        path: Reading(
            number,
            {
                name: size if PARTS[name].is_relative else size / need.scale
                for name, size in accuracy_at(number * need.scale).items()
            },
        )
        for path, number in numbers.items()
    }


def _coarseness(found: tuple[InstrumentUse, dict[str, Reading]]) -> tuple[bool, float]:
    """Order instruments by the variance of their readings. An unknown error comes last."""
    readings = found[1].values()
    variance = sum(
        PARTS[name].shift(size, number) ** 2
        for number, accuracy in readings
        for name, size in accuracy.items()
    )
    return not all(reading.accuracy for reading in readings), variance
