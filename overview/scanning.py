"""The address on a label, and where it leads."""

import re

from django.urls import reverse

from calculations.core.results import Verdict
from campaigns.models import Campaign, Run
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task
from equipment.models import Equipment
from lims.models import Role, User
from specimens.models import Specimen

Labelled = Specimen | Equipment

# Labels outlive releases: these letters, and the address around them, can never change.
KINDS: dict[str, type[Labelled]] = {"s": Specimen, "e": Equipment}
_ADDRESS = re.compile(r"https?:\S*/q/(?P<kind>[se])(?P<pk>[0-9]+)/?")
# A scanner presses keys, and a Russian layout makes other characters of them.
_RUSSIAN_KEYS = str.maketrans("резыжйу.", "htps:qe/")


def path_of(thing: Labelled) -> str:
    kind = next(letter for letter, model in KINDS.items() if isinstance(thing, model))
    return reverse("overview:scan", args=[kind, thing.pk])


def find(kind: str, pk: str) -> Labelled | None:
    return KINDS[kind].objects.filter(pk=int(pk)).first()


def recognise(text: str) -> Labelled | None:
    """Find the record for a scanned address. The host is ignored, as the server may have moved."""
    address = _ADDRESS.fullmatch(text.lower().translate(_RUSSIAN_KEYS))
    return find(**address.groupdict()) if address else None


def next_step(thing: Labelled, user: User) -> str:
    url = _of_specimen(thing, user) if isinstance(thing, Specimen) else _of_rig(thing)
    return url or thing.get_absolute_url()


def _of_rig(rig: Equipment) -> str | None:
    runs = rig.runs.order_by("starts_at")
    run = runs.filter(status__in=Run.UNDER_WAY).first()
    run = run or runs.filter(status=Run.Status.BOOKED).first()
    return run.get_absolute_url() if run else None


def _of_specimen(specimen: Specimen, user: User) -> str | None:
    if mount := specimen.mounts.filter(run__status__in=Run.UNDER_WAY).first():
        return mount.run.get_absolute_url()
    members = specimen.memberships.filter(is_dropped=False, campaign__status__in=Campaign.EDITABLE)
    for member in members:
        if task := _waiting_task(Progress(member.campaign), specimen):
            return _work_on(task, user)
    return None


def _waiting_task(progress: Progress, specimen: Specimen) -> Task | None:
    """Return the specimen's first open task, or the campaign's task that must come first."""
    has_failed = progress.verdict == Verdict.FAIL
    ahead = [
        task
        for task in progress.tasks
        if task.specimen == specimen
        and (
            task.is_open(has_failed=has_failed)
            or task.state == State.BLOCKED
            or task.unfinished_run
        )
    ]
    way = [*progress.leading_to(ahead[-1]), ahead[-1]] if ahead else []
    return next((task for task in way if task.unfinished_run or _awaits(task, has_failed)), None)


def _awaits(task: Task, has_failed: bool) -> bool:
    """Return whether a specimen must wait for the task. It never waits for a summary."""
    return task.is_open(has_failed=has_failed) and not (task.step.collects and task.is_done)


def _work_on(task: Task, user: User) -> str:
    if run := task.unfinished_run:
        return run.get_absolute_url()
    if user.holds(Role.TECHNICIAN) and task.state in (State.TO_DO, State.DONE):
        if task.can_be_booked:
            return reverse("campaigns:book", args=[task.campaign.pk, task.step.key])
        # Once a table of rows is begun, the step's page has the form of each.
        if task.step.typed and not (task.step.is_typed_by_rows and task.is_done):
            return task.entry_url
    return task.url
