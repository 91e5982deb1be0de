"""Abandoning an amendment that was begun by mistake."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign, Run, Submission
from campaigns.services.campaigns import REVIEWERS
from campaigns.services.following import follow
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task
from lims.models import User
from lims.services import require_reason, service
from lims.trail import writing as trail
from protocols import capturing
from protocols.models import Protocol
from protocols.snapshot import Snapshot


@service(*REVIEWERS)
def abandon_amendment(actor: User, campaign: Campaign, *, reason: str) -> Campaign:
    """Close the campaign again as its last protocol found it.

    This is refused once a reading differs from the protocol, so that no finding can be hidden.
    """
    if not campaign.amendment_reason:
        raise ValidationError(_("This campaign is not being amended."))
    if not campaign.is_editable:
        raise ValidationError(_("The amendment is being signed. Return it first."))
    protocol = campaign.protocols.filter(
        lead=None, release=None, status__in=Protocol.EVER_ISSUED
    ).latest("pk")
    snapshot = protocol.snapshot
    if _differs(Progress(campaign), snapshot):
        raise ValidationError(
            _("The records differ from protocol %(number)s. Undo the changes, or finish the work.")
            % {"number": protocol}
        )
    require_reason(reason)
    stands = protocol.status == Protocol.Status.ISSUED
    trail.update(
        actor,
        campaign,
        reason=reason,
        status=Campaign.Status.ISSUED if stands else Campaign.Status.WITHDRAWN,
        verdict=Verdict(protocol.verdict).value,
        is_conditional_pass=protocol.is_conditional_pass,
        programme_version=snapshot.programme_version,
        deviation_reason=snapshot.contents.deviation_reason,
        basis=snapshot.contents.basis,
        amendment_reason="",
        remark="",
    )
    Submission.objects.update_or_create(_extract_of(snapshot), campaign=campaign)
    follow(actor, [campaign])
    return campaign


def _differs(progress: Progress, snapshot: Snapshot) -> bool:
    now, then = capturing.contents(progress), snapshot.contents
    printed = [finding.text for finding in then.deviations]
    return (
        any(_was_corrected(task, snapshot.frozen_at) for task in progress.tasks)
        or any(one.is_settled and one.ruling not in printed for one in progress.disputes)
        or any(run.status in Run.UNFINISHED for run in progress.runs)
        or [run.entries for run in now.runs] != [run.entries for run in then.runs]
        or now.room != then.room
        or (now.subject.serials, now.subject.revision)
        != (then.subject.serials, then.subject.revision)
        or [one.sha256 for one in now.recordings] != [one.sha256 for one in then.recordings]
    )


def _was_corrected(task: Task, since: datetime) -> bool:
    """Return whether the task's own readings, date or instruments are not what they were."""
    earlier = [one for one in task.measurements if one.recorded_at <= since]
    later = [one for one in task.measurements[len(earlier) :] if not one.shared_from_id]
    if not (earlier and later):
        return bool(later)
    then, now = ((v.readings, v.measured_on, v.instruments) for v in (earlier[-1], later[-1]))
    return now != then


def _extract_of(snapshot: Snapshot) -> dict[str, object]:
    contents = snapshot.contents
    states: dict[str, list[State]] = {}
    for task in contents.steps:
        state = State.WAIVED if task.is_waived else State.DONE if task.result else State.TO_DO
        states.setdefault(task.step, []).append(state)
    return {
        "states": states,
        "standings": contents.sampling.specimens,
        "deviations": [finding.model_dump(mode="json") for finding in contents.deviations],
        "subject": contents.subject.model_dump(mode="json", exclude={"serials"}),
        "cut_off_at": snapshot.frozen_at,
    }
