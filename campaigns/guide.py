"""The one thing to do next in a campaign that is being worked on."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from calculations.wording import words
from campaigns.models import Run
from campaigns.progress import Progress, Slot, State


@dataclass(frozen=True)
class Action:
    label: str
    url: str


def next_entry(progress: Progress) -> Action | None:
    """The first measurement that can be typed now."""
    for slot in progress.in_state(State.TO_DO):
        if slot.step.typed and (progress.verdict != Verdict.FAIL or not slot.specimen):
            return Action(_("Enter: %(step)s") % {"step": _name(slot)}, _entry_url(slot))
    return None


def next_action(progress: Progress) -> Action | None:
    campaign, has_failed = progress.campaign, progress.verdict == Verdict.FAIL
    if not campaign.is_editable:
        return None
    if entry := next_entry(progress):
        return entry
    if progress.is_calculating:
        return None
    for slot in progress.slots:
        if slot.state == State.FAILED or (slot.state == State.STALE and slot.inputs):
            return Action(_("Look into: %(step)s") % {"step": _name(slot)}, slot.url)
        if (
            slot.step.typed
            and slot.result
            and slot.verdict == Verdict.INCOMPLETE
            and not has_failed
        ):
            return Action(_("Complete: %(step)s") % {"step": _name(slot)}, _entry_url(slot))
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            label = _("Start the run") if run.status == Run.Status.BOOKED else _("Go to the run")
            return Action(label, run.get_absolute_url())
    for slot in progress.slots:
        if slot.can_be_booked and slot.verdict == Verdict.INCOMPLETE and not has_failed:
            return Action(
                _("Book a rig"), reverse("campaigns:book", args=[campaign.pk, slot.step.key])
            )
    return Action(_("Submit for review"), reverse("protocols:submit", args=[campaign.pk]))


def _name(slot: Slot) -> str:
    return ", ".join(filter(None, (words(slot.step.title).lower(), slot.serial)))


def _entry_url(slot: Slot) -> str:
    return reverse("campaigns:measure", args=[slot.campaign.pk, slot.key])
