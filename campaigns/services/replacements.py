"""Replacing a specimen that can no longer be tested."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign, Member, Run
from campaigns.sampling.pieces import spoilt_elsewhere
from campaigns.sampling.stock import free_specimens
from campaigns.services.calculating import request_stale
from campaigns.services.samples import draw_next, enrol
from campaigns.state.progress import Progress
from campaigns.state.tasks import State, Task
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Specimen
from specimens.services import mark_damaged


@service(Role.TECHNICIAN, Role.MANAGER)
def replace_specimen(
    actor: User, member: Member, *, reason: str, replacement: Specimen | None = None
) -> Campaign:
    """Take out a specimen that can no longer be tested, and put another in its place.

    The specimen is marked as damaged, unless another test or too mild a run has used it up. A
    random sample draws the next piece by its seed. The protocol reports the change as a deviation.
    """
    campaign = member.campaign
    require_replaceable(member)
    require_reason(reason)
    ran_too_mildly = any(task.ran_too_mildly for task in _tasks_of(member))
    if not (ran_too_mildly or member.specimen_id in spoilt_elsewhere(campaign)):
        mark_damaged(actor, member.specimen, reason=reason)
    for run in campaign.runs.filter(mounts__specimen=member.specimen, status=Run.Status.BOOKED):
        trail.update(actor, run, reason=reason, status=Run.Status.CANCELLED)
    trail.update(actor, member, reason=reason, is_dropped=True, drop_reason=reason)
    if campaign.get_programme().sample.is_random:
        if replacement:
            message = _("This sample is drawn at random, so nobody may choose it.")
            raise ValidationError({"replacement": message})
        if not draw_next(actor, campaign, member.sample, member.place):
            _go_on_without(actor, member)
    elif replacement and free_specimens(campaign.batch).contains(replacement):
        enrol(actor, campaign, [replacement])
        trail.update(actor, campaign.members.get(specimen=replacement), place=member.place)
    else:
        raise ValidationError({"replacement": _("Choose an untested specimen of this batch.")})
    request_stale(actor, campaign)
    return campaign


def require_replaceable(member: Member) -> None:
    member.campaign.require_editable()
    if member.is_dropped:
        raise ValidationError(_("This specimen has already been taken out."))
    own = _tasks_of(member)
    if any(run.status in Run.UNDER_WAY for task in own for run in task.runs):
        raise ValidationError(_("The specimen is on a rig. End its run first."))
    if any(task.state == State.PENDING for task in own):
        raise ValidationError(_("A run or a calculation is still under way."))
    verdicts = {task.calculation.verdict for task in own if task.calculation}
    if verdicts & {Verdict.FAIL, Verdict.RETEST} or any(task.is_broken for task in own):
        raise ValidationError(_("This specimen has failed or broken, so it stays in the protocol."))


def bring_back(actor: User, campaign: Campaign, specimen: Specimen) -> None:
    """Return a replaced specimen to the test, because it turns out to have broken in it."""
    member = campaign.members.get(specimen=specimen)
    if member.is_dropped:
        place = campaign.members.count() + 1
        trail.update(actor, member, is_dropped=False, drop_reason="", place=place)


def _tasks_of(member: Member) -> list[Task]:
    return [task for task in Progress(member.campaign).tasks if task.specimen == member.specimen]


def _go_on_without(actor: User, member: Member) -> None:
    """Make the sample smaller, where it already held every piece that was left."""
    campaign = member.campaign
    others = campaign.members.filter(sample=member.sample, is_dropped=False).order_by("place")
    if campaign.get_programme().sample.pool or (last := others.last()) is None:
        raise ValidationError(_("No specimen is left to draw."))
    # Some steps go to the first places of a sample, so no place may stay empty.
    trail.update(actor, last, place=min(last.place, member.place))
    if member.sample == 1:
        trail.update(actor, campaign, sample_size=others.count())
    else:
        trail.update(actor, campaign, retest_size=others.count())
