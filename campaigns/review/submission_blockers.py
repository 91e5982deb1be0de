"""What must be put right before a protocol can be made, with where to do it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.results import VERDICT_LABELS, Verdict
from calculations.presentation.wording import words
from campaigns.models import Run
from campaigns.review.dates import Calendar
from campaigns.review.equipment_used import uncertified
from campaigns.sampling import heats, reference_test
from campaigns.state.progress import Progress


@dataclass(frozen=True)
class Blocker:
    message: str
    url: str


def blockers_of(progress: Progress) -> Iterator[Blocker]:
    campaign, has_failed = progress.campaign, progress.verdict == Verdict.FAIL
    for task in progress.tasks:
        if task.is_open(has_failed=has_failed) and not task.unfinished_run:
            state = words(VERDICT_LABELS[task.verdict]) if task.is_done else task.state.label
            place = ", ".join(filter(None, (words(task.step.title), task.serial)))
            yield Blocker(f"{place}: {state.lower()}.", task.url)
        copy = None if has_failed or task.is_waived else task.measurement
        if copy and copy.shared_from and heats.is_from_withdrawn(copy):
            message = _("%(step)s: the result came from a withdrawn test of batch %(batch)s.")
            names = {"step": words(task.step.title), "batch": copy.shared_from.campaign.batch}
            yield Blocker(message % names, task.url)
        if task.lacks_files:
            yield Blocker(
                _("%(step)s: its file is not attached.") % {"step": words(task.step.title)},
                task.url,
            )
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            yield Blocker(_("%(run)s has not ended.") % {"run": run}, run.get_absolute_url())
    for dispute in () if has_failed else progress.open_disputes:
        yield Blocker(words(dispute.text), dispute.run.get_absolute_url())
    for task, message in Calendar(progress).conflicts():
        place = ", ".join(filter(None, (words(task.step.title), task.serial)))
        yield Blocker(f"{place}. {message}", task.url)
    for recording in progress.recordings:
        if not (recording.counted or recording.refusal):
            message = _("%(record)s has not been counted.") % {"record": recording}
            yield Blocker(message, reverse("campaigns:recordings", args=[campaign.pk]))
    for name in campaign.lacking_details:
        label = campaign.batch._meta.get_field(name).verbose_name  # type: ignore[union-attr]
        message = _("Fill in this detail of the batch: %(field)s.") % {"field": label}
        yield Blocker(message, campaign.batch_details_url)
    if reference_test.current(campaign) != campaign.basis:
        message = _("The earlier test that this one is judged against has changed.")
        yield Blocker(message, campaign.get_absolute_url())
    if not has_failed:
        for equipment, text in uncertified(progress).items():
            yield Blocker(words(text), equipment.get_absolute_url())
