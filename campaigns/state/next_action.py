"""The one thing to do next in a campaign that is being worked on."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.entries import Suggest
from calculations.core.results import Verdict
from calculations.presentation.wording import words
from campaigns.models import Run
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task


@dataclass(frozen=True)
class Action:
    label: str
    url: str
    # It follows as a matter of course, so saving the step before leads straight to it.
    is_routine: bool = False


def next_entry(progress: Progress) -> Action | None:
    """The first measurement that can be typed now, without waiting for a run."""
    early = (task for task in _open_tasks(progress) if not _waits_for_runs(progress, task))
    return next(_entries(early), None)


def next_action(progress: Progress) -> Action | None:
    if not progress.campaign.is_editable:
        return None
    # A detail that only the documents print can wait. One that a step rests on cannot.
    lacking = progress.campaign.lacking_details
    if any(name in step.sources for name in lacking for step in progress.programme.steps):
        return _details(progress)
    if entry := next_entry(progress):
        return entry
    return None if progress.is_calculating else next(_actions(progress))


def action_after(progress: Progress, task: Task) -> Action | None:
    """Return the next action to offer once a step has its readings."""
    if not task.measurement or not progress.campaign.is_editable:
        return None
    if task.lacks_files:
        return _attachment(task)
    action = next_action(progress)
    return action if action and action.url not in (task.url, task.entry_url) else None


def newly_needed(progress: Progress) -> list[Task]:
    """Return the first open task of each step, if an upgrade has changed how the work is judged."""
    campaign = progress.campaign
    is_upgraded = campaign.programme_version != progress.programme.version or any(
        task.calculation and task.calculation.method_version != task.step.method.version
        for task in progress.in_state(State.STALE)
    )
    tasks = _open_tasks(progress) if campaign.is_editable and is_upgraded else []
    return [next(own) for step, own in groupby(tasks, key=lambda task: task.step.key)]


def _actions(progress: Progress) -> Iterator[Action]:
    """Yield what could be done now, the most urgent first."""
    campaign, tasks = progress.campaign, _open_tasks(progress)
    for task in tasks:
        if task.state == State.FAILED or (task.state == State.STALE and task.inputs):
            yield Action(_("Look into: %(step)s") % {"step": _name(task)}, task.url)
        elif task.step.typed and task.is_done and not task.step.collects:
            yield _completion(task)
    yield from (_attachment(task) for task in progress.tasks if task.lacks_files)
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            label = _("Start the run") if run.status == Run.Status.BOOKED else _("Go to the run")
            yield Action(label, run.get_absolute_url())
    for dispute in progress.open_disputes if progress.verdict != Verdict.FAIL else ():
        yield Action(_("Go to the run"), dispute.run.get_absolute_url())
    for member, task in progress.void_runs:
        if task.is_broken:
            yield Action(_("Look into: %(step)s") % {"step": _name(task)}, task.url)
        else:
            label = _("Replace specimen %(serial)s") % {"serial": member}
            yield Action(label, reverse("campaigns:replace_specimen", args=[member.pk]))
    for task in tasks:
        if task.can_be_booked:
            url = reverse("campaigns:book", args=[campaign.pk, task.step.key])
            yield Action(_("Book a rig"), url, is_routine=True)
    yield from _entries(iter(tasks))
    for task in tasks:
        if task.step.collects and task.is_done:
            yield from _towards_a_verdict(progress, task)
    if campaign.lacking_details:
        yield _details(progress)
    url = reverse("protocols:submit", args=[campaign.pk])
    yield Action(_("Submit for review"), url, is_routine=True)


def _towards_a_verdict(progress: Progress, summary: Task) -> Iterator[Action]:
    if summary.verdict == Verdict.RETEST and progress.campaign.retest_size is None:
        url = reverse("campaigns:retest", args=[progress.campaign.pk])
        yield Action(_("Draw the second sample"), url)
    yield Action(_("Look into: %(step)s") % {"step": _name(summary)}, summary.url)


def _open_tasks(progress: Progress) -> list[Task]:
    has_failed = progress.verdict == Verdict.FAIL
    return [task for task in progress.tasks if task.is_open(has_failed=has_failed)]


def _waits_for_runs(progress: Progress, task: Task) -> bool:
    prefill = task.step.form.prefill
    return bool(isinstance(prefill, Suggest) and prefill.hints) or any(
        step.rig for step in progress.programme.steps[: progress.programme.steps.index(task.step)]
    )


def _entries(tasks: Iterator[Task]) -> Iterator[Action]:
    for task in tasks:
        if task.state == State.TO_DO and task.step.typed:
            label = _("Enter: %(step)s") % {"step": _name(task)}
            yield Action(label, task.entry_url, is_routine=True)


def _completion(task: Task) -> Action:
    url = task.entry_url
    if task.step.is_typed_by_rows and task.result:
        rows = (one.subject for one in task.result.rulings if one.verdict == Verdict.INCOMPLETE)
        url = next((task.row_url(int(number)) for number in rows), task.url)
    return Action(_("Complete: %(step)s") % {"step": _name(task)}, url)


def _details(progress: Progress) -> Action:
    return Action(_("Complete the batch's details"), progress.campaign.batch_details_url)


def _attachment(task: Task) -> Action:
    url = reverse("campaigns:attach_to_step", args=[task.campaign.pk, task.key])
    return Action(_("Attach the file: %(step)s") % {"step": _name(task)}, url)


def _name(task: Task) -> str:
    serial = "" if task.step.is_sheet else task.serial
    return ", ".join(filter(None, (words(task.step.title).lower(), serial)))
