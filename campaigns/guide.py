"""The one thing to do next in a campaign that is being worked on."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from calculations.wording import words
from campaigns.models import Run
from campaigns.obstacles import details_url, is_open, lacking_details, lacks_files
from campaigns.progress import Progress
from campaigns.slots import Slot, State


@dataclass(frozen=True)
class Action:
    label: str
    url: str


def next_entry(progress: Progress) -> Action | None:
    """The first measurement that can be typed now, without waiting for a run."""
    early = (slot for slot in _open_slots(progress) if not _waits_for_runs(progress, slot))
    return next(_entries(early), None)


def next_action(progress: Progress) -> Action | None:
    if not progress.campaign.is_editable:
        return None
    # A detail that only the documents print can wait. One that a step rests on cannot.
    lacking = lacking_details(progress.campaign)
    if any(name in step.sources for name in lacking for step in progress.plan.steps):
        return _details(progress)
    if entry := next_entry(progress):
        return entry
    return None if progress.is_calculating else next(_actions(progress))


def action_after(progress: Progress, slot: Slot) -> Action | None:
    """Where a step's own page leads once it has its readings."""
    if not slot.measurement or not progress.campaign.is_editable:
        return None
    if lacks_files(slot):
        return _attachment(slot)
    action = next_action(progress)
    return action if action and action.url not in (slot.url, slot.entry_url) else None


def _actions(progress: Progress) -> Iterator[Action]:
    """The most pressing first."""
    campaign, slots = progress.campaign, _open_slots(progress)
    for slot in slots:
        if slot.state == State.FAILED or (slot.state == State.STALE and slot.inputs):
            yield Action(_("Look into: %(step)s") % {"step": _name(slot)}, slot.url)
        elif slot.step.typed and slot.is_done and not slot.step.collects:
            yield _completion(slot)
    yield from map(_attachment, filter(lacks_files, progress.slots))
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            label = _("Start the run") if run.status == Run.Status.BOOKED else _("Go to the run")
            yield Action(label, run.get_absolute_url())
    for slot in slots:
        if slot.can_be_booked:
            url = reverse("campaigns:book", args=[campaign.pk, slot.step.key])
            yield Action(_("Book a rig"), url)
    yield from _entries(iter(slots))
    for slot in slots:
        if slot.step.collects and slot.is_done:
            yield from _towards_a_verdict(progress, slot)
    if lacking_details(campaign):
        yield _details(progress)
    yield Action(_("Submit for review"), reverse("protocols:submit", args=[campaign.pk]))


def _towards_a_verdict(progress: Progress, summary: Slot) -> Iterator[Action]:
    if summary.verdict == Verdict.RETEST and progress.campaign.retest_size is None:
        url = reverse("campaigns:retest", args=[progress.campaign.pk])
        yield Action(_("Draw the second sample"), url)
    yield Action(_("Look into: %(step)s") % {"step": _name(summary)}, summary.url)


def _open_slots(progress: Progress) -> list[Slot]:
    has_failed = progress.verdict == Verdict.FAIL
    return [slot for slot in progress.slots if is_open(slot, has_failed)]


def _waits_for_runs(progress: Progress, slot: Slot) -> bool:
    return bool(slot.step.hints) or any(
        step.rig for step in progress.plan.steps[: progress.plan.steps.index(slot.step)]
    )


def _entries(slots: Iterator[Slot]) -> Iterator[Action]:
    for slot in slots:
        if slot.state == State.TO_DO and slot.step.typed:
            yield Action(_("Enter: %(step)s") % {"step": _name(slot)}, slot.entry_url)


def _completion(slot: Slot) -> Action:
    url = slot.entry_url
    if slot.step.is_typed_by_rows and slot.result:
        rows = (one.subject for one in slot.result.rulings if one.verdict == Verdict.INCOMPLETE)
        url = next((slot.row_url(int(number)) for number in rows), slot.url)
    return Action(_("Complete: %(step)s") % {"step": _name(slot)}, url)


def _details(progress: Progress) -> Action:
    return Action(_("Complete the batch's details"), details_url(progress.campaign))


def _attachment(slot: Slot) -> Action:
    url = reverse("campaigns:attach_to_step", args=[slot.campaign.pk, slot.key])
    return Action(_("Attach the file: %(step)s") % {"step": _name(slot)}, url)


def _name(slot: Slot) -> str:
    serial = "" if slot.step.is_sheet else slot.serial
    return ", ".join(filter(None, (words(slot.step.title).lower(), serial)))
