"""What must be put right before a protocol can be made, with where to do it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.results import VERDICT_LABELS, Verdict
from calculations.wording import words
from campaigns import basis, findings
from campaigns.models import Campaign, Run
from campaigns.progress import Progress
from campaigns.slots import Slot, State


@dataclass(frozen=True)
class Obstacle:
    message: str
    url: str


def obstacles(progress: Progress) -> Iterator[Obstacle]:
    campaign, has_failed = progress.campaign, progress.verdict == Verdict.FAIL
    for slot in progress.slots:
        if is_open(slot, has_failed) and not slot.unfinished_run:
            state = words(VERDICT_LABELS[slot.verdict]) if slot.is_done else slot.state.label
            place = ", ".join(filter(None, (words(slot.step.title), slot.serial)))
            yield Obstacle(f"{place}: {state.lower()}.", slot.url)
        if lacks_files(slot):
            yield Obstacle(
                _("%(step)s: its file is not attached.") % {"step": words(slot.step.title)},
                slot.url,
            )
    for run in progress.runs:
        if run.status in Run.UNFINISHED:
            yield Obstacle(_("%(run)s has not ended.") % {"run": run}, run.get_absolute_url())
    for recording in progress.recordings:
        if not (recording.counted or recording.refusal):
            message = _("%(record)s has not been counted.") % {"record": recording}
            yield Obstacle(message, reverse("campaigns:recordings", args=[campaign.pk]))
    for name in lacking_details(campaign):
        label = campaign.batch._meta.get_field(name).verbose_name  # type: ignore[union-attr]
        message = _("The batch's details lack this: %(field)s.") % {"field": label}
        yield Obstacle(message, details_url(campaign))
    if basis.current(campaign) != campaign.basis:
        message = _("The earlier test that this one is judged against has changed.")
        yield Obstacle(message, campaign.get_absolute_url())
    if not has_failed:
        for equipment, text in findings.uncertified(progress).items():
            yield Obstacle(words(text), equipment.get_absolute_url())


def lacking_details(campaign: Campaign) -> list[str]:
    return [name for name in campaign.plan.batch_needs if not getattr(campaign.batch, name)]


def details_url(campaign: Campaign) -> str:
    back = {"next": campaign.get_absolute_url()}
    return reverse("specimens:edit_batch", args=[campaign.batch_id], query=back)


def lacks_files(slot: Slot) -> bool:
    wanted, measurement = slot.step.files, None if slot.is_waived else slot.measurement
    return bool(wanted and wanted.is_required and measurement and not measurement.files.exists())


def is_open(slot: Slot, has_failed: bool) -> bool:
    """Whether the step itself still needs work. A blocked one waits for another that does."""
    step = slot.step
    is_moot = has_failed and not step.is_always_due
    if slot.state == State.DONE:
        is_undecided = slot.verdict in (Verdict.INCOMPLETE, Verdict.RETEST)
        return is_undecided and not step.may_stop_short and not is_moot
    if slot.state in (State.TO_DO, State.FAILED):
        return not is_moot
    return slot.state in (State.STALE, State.PENDING) and not (is_moot and step.collects)
