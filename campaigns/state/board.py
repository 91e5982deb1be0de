"""A campaign's steps, arranged for its page."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from calculations.core.steps import Step
from campaigns.models import Member
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task

MOST_SIDE_BY_SIDE = 3
# More specimens than this that stand alike share one row.
MOST_ALIKE = 20

Row = tuple[Member, list[Task]]


class Fold(NamedTuple):
    """Specimens that have come equally far with nothing to remark on, and the first one's tasks."""

    members: list[Member]
    tasks: list[Task]


@dataclass(frozen=True)
class Block:
    """Steps that share a table: a row for each step or, with many specimens, for each specimen."""

    steps: list[tuple[int, Step, list[Task]]]
    specimens: list[Row]
    folds: list[Fold] = field(default_factory=list)


def blocks(progress: Progress, *, unfolded: bool = False) -> list[Block]:
    due = (step for step in progress.programme.steps if step.is_optional or progress.due(step.key))
    steps = [(number, step, progress.of_step(step.key)) for number, step in enumerate(due, 1)]
    if len(progress.members) <= MOST_SIDE_BY_SIDE:
        return [Block(steps, [])]
    found = []
    for per_specimen, run in groupby(steps, key=lambda row: row[1].per_specimen):
        group = list(run)
        across = zip(*(tasks for number, step, tasks in group), strict=True)
        rows = zip(progress.members, map(list, across), strict=True) if per_specimen else ()
        shown = [row for row in rows if not all(task.is_waived for task in row[1])]
        folds = [] if unfolded else _folds(shown)
        folded = {member.pk for fold in folds for member in fold.members}
        found.append(Block(group, [row for row in shown if row[0].pk not in folded], folds))
    return found


def _folds(rows: list[Row]) -> list[Fold]:
    alike = defaultdict(list)
    for member, tasks in rows:
        states = tuple(task.state for task in tasks)
        if State.FAILED not in states and not any(one.runs or one.notable_result for one in tasks):
            alike[states].append((member, tasks))
    return [
        Fold([member for member, _tasks in own], own[0][1])
        for own in alike.values()
        if len(own) > MOST_ALIKE
    ]
