"""Taking errors from earlier steps to the inputs that come from those steps."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from calculations.core.ledger import Ledger
from calculations.core.sources import ORIGINS, SPECIMEN, Count, Each, Facts, First, From, Mean
from calculations.core.steps import Step
from calculations.core.uncertainty.influences import Influence, rounded

# Given a step's key and a serial, returns the `spread` of that task, or of the whole campaign's.
Spreads = Callable[[str, str], Sequence[Influence]]


class Link(NamedTuple):
    """An input at `path` takes this share of an earlier step's figure."""

    path: str
    taken: From
    facts: Facts
    share: float = 1


def carried(step: Step, serial: str, ledger: Ledger, spreads: Spreads) -> list[Influence]:
    """Return the earlier errors that move this task's inputs.

    Each error keeps its key, so two inputs that rest on one reading stay correlated.
    A fatigue run takes none: its outcome has no uncertainty.
    """
    errors: dict[str, Influence] = {}
    shifts: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for name, source in () if step.rig else step.sources.items():
        if isinstance(source, From) and source.origin in ORIGINS:
            continue
        for path, taken, facts, share in _links(name, source, *ledger.facts_for(serial)):
            if taken.origin in ORIGINS or taken.origin not in facts or isinstance(taken, Count):
                continue
            for error in spreads(taken.origin, facts.get(SPECIMEN, {}).get("serial", "")):
                for figure, shift in error.shifts.items():
                    head, dot, cell = figure.partition(".")
                    if head == taken.name:
                        errors[error.key] = error
                        shifts[error.key][path + dot + cell] += share * shift
    return [
        errors[key].model_copy(update={"shifts": own})
        for key in sorted(errors)
        if (own := {path: rounded(shift) for path, shift in shifts[key].items() if shift})
    ]


def _links(path: str, source: object, own: Facts, everyone: Sequence[Facts]) -> Iterator[Link]:
    match source:
        case From():
            yield Link(path, source, own)
        case Each():
            for number, facts in enumerate(source.members(everyone)):
                for column, taken in source.columns.items():
                    yield Link(f"{path}.{number}.{column}", taken, facts)
        case Mean():
            members = [facts for facts in everyone if source.step in facts]
            yield from (Link(path, source.of, facts, 1 / len(members)) for facts in members)
        case First():
            for facts in [facts for facts in everyone if source.step in facts][:1]:
                yield Link(path, From(source.step, source.name), facts)
