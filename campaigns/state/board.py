"""A campaign's steps, arranged for its page."""

from dataclasses import dataclass
from itertools import groupby

from calculations.core.steps import Step
from campaigns.models import Member
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task

MOST_SIDE_BY_SIDE = 3


@dataclass(frozen=True)
class Block:
    """Steps that share a table: a row for each step or, with many specimens, for each specimen."""

    steps: list[tuple[int, Step, list[Task]]]
    specimens: list[tuple[Member, list[Task]]]


def blocks(progress: Progress) -> list[Block]:
    due = (step for step in progress.programme.steps if step.is_optional or progress.due(step.key))
    steps = [(number, step, progress.of_step(step.key)) for number, step in enumerate(due, 1)]
    if len(progress.members) <= MOST_SIDE_BY_SIDE:
        return [Block(steps, [])]
    found = []
    for per_specimen, run in groupby(steps, key=lambda row: row[1].per_specimen):
        group = list(run)
        across = zip(*(tasks for number, step, tasks in group), strict=True)
        rows = zip(progress.members, map(list, across), strict=True) if per_specimen else ()
        found.append(Block(group, [row for row in rows if not all(s.is_waived for s in row[1])]))
    return found
