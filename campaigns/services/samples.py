"""Which specimens a campaign takes: chosen, drawn at random, added later or left out."""

import secrets
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.programmes import Programme, Sample
from calculations.core.results import Verdict
from campaigns.models import Campaign, Draw, Member, Mount, Run
from campaigns.sampling.pieces import losses_in
from campaigns.sampling.stock import free_specimens, pool_of, unrejected
from campaigns.services.calculating import request_stale
from campaigns.state.progress import Progress
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Batch, Specimen

MOST_IN_A_SHEET = 1000


def required_size(programme: Programme, batch: Batch) -> int | None:
    return programme.sample.size({**batch.revision.drawing, "batch_size": batch.size})


def check_agreed_size(sample: Sample, batch: Batch, size: int | None, agreement: str) -> int:
    least, most = sample.least_agreed or 1, min(batch.size, MOST_IN_A_SHEET)
    if not size or not least <= size <= most:
        message = _("Enter a number from %(least)s to %(most)s.") % {"least": least, "most": most}
        raise ValidationError({"agreed_size": message})
    if not agreement.strip():
        raise ValidationError({"agreement": _("Name the agreement.")})
    return size


def take_first(actor: User, campaign: Campaign, specimens: Sequence[Specimen]) -> None:
    """Give a campaign that is being opened its sample."""
    sample, size = campaign.get_programme().sample, campaign.sample_size
    if size > MOST_IN_A_SHEET:
        message = _("A campaign takes at most %(most)s specimens. Split the batch.")
        raise ValidationError(message % {"most": MOST_IN_A_SHEET})
    if not size:
        return
    if sample.pool and not unrejected(campaign.batch.product).contains(campaign.batch):
        raise ValidationError(_("This batch is rejected, so nothing is drawn from it."))
    if sample.is_random:
        # A test of every piece takes those that are left.
        if size == campaign.batch.size and not sample.pool and (lost := losses_in(campaign.batch)):
            size = max(size - len(lost), 1)
            trail.update(actor, campaign, sample_size=size)
        _draw(actor, campaign, 1, size)
    elif len(specimens) == size or (sample.is_minimum and len(specimens) > size):
        enrol(actor, campaign, specimens)
    else:
        if sample.is_minimum:
            message = _("Choose at least %(count)s specimens (%(clause)s).")
        else:
            message = _("Choose exactly %(count)s specimens (%(clause)s).")
        raise ValidationError({"specimens": message % {"count": size, "clause": sample.clause}})


@service(Role.TECHNICIAN, Role.MANAGER)
def add_specimens(actor: User, campaign: Campaign, *, specimens: Sequence[Specimen]) -> Campaign:
    _require_chosen(campaign)
    enrol(actor, campaign, specimens)
    return campaign


@service(Role.TECHNICIAN, Role.MANAGER)
def draw_another(actor: User, campaign: Campaign) -> Campaign:
    """Add the specimen that the first draw's seed puts next."""
    require_open_ended(campaign)
    if not draw_next(actor, campaign, 1, campaign.members.count() + 1):
        raise ValidationError(_("No specimen is left to draw."))
    request_stale(actor, campaign)
    return campaign


def draw_next(actor: User, campaign: Campaign, sample: int, place: int) -> Member | None:
    draw = campaign.draws.filter(sample=sample).first()
    if not draw or not (pool := _shuffled(campaign, draw.seed)):
        return None
    trail.update(actor, draw, size=draw.size + 1)
    member = Member(campaign=campaign, specimen=pool[0], sample=sample, place=place)
    return trail.create(actor, member)


def top_up(actor: User, campaign: Campaign) -> None:
    """Draw more specimens if the drawing or the batch now asks for a larger random sample."""
    known = {**campaign.revision.drawing, "batch_size": campaign.batch.size}
    wanted = campaign.get_programme().sample.size(known) or 0
    while campaign.sample_size < wanted and not campaign.agreement:
        if not draw_next(actor, campaign, 1, campaign.sample_size + 1):
            return
        trail.update(actor, campaign, sample_size=campaign.sample_size + 1)


@service(Role.TECHNICIAN, Role.MANAGER)
def drop_specimen(actor: User, member: Member, *, reason: str) -> Campaign:
    """Take out a spare specimen. One that was measured or booked must stay in the protocol."""
    campaign = member.campaign
    _require_chosen(campaign)
    mounts = Mount.objects.filter(run__campaign=campaign, specimen=member.specimen)
    if (
        campaign.measurements.filter(specimen=member.specimen).exists()
        or mounts.exclude(run__status=Run.Status.CANCELLED).exists()
    ):
        raise ValidationError(_("A specimen that has been measured or booked cannot be taken out."))
    if campaign.members.filter(is_dropped=False).count() <= campaign.sample_size:
        raise ValidationError(_("Too few specimens would remain. Add another one first."))
    require_reason(reason)
    trail.update(actor, member, reason=reason, is_dropped=True)
    return campaign


@service(Role.TECHNICIAN, Role.MANAGER)
def draw_retest(actor: User, campaign: Campaign) -> Campaign:
    due = retest_size_of(campaign)
    size = min(due, pool_of(campaign).count())
    if size < due and campaign.get_programme().sample.pool:
        # Too few can undo no failure, so no accepted piece is spent on them.
        size = 0
    _draw(actor, campaign, 2, size)
    trail.update(actor, campaign, retest_size=size)
    request_stale(actor, campaign)
    return campaign


def retest_size_of(campaign: Campaign) -> int:
    """Return the size of the second sample, or refuse if none is to be drawn."""
    campaign.require_editable()
    progress, size_after = Progress(campaign), campaign.get_programme().sample.retest_size
    is_called_for = any(task.verdict == Verdict.RETEST for task in progress.tasks)
    if not (size_after and is_called_for) or campaign.retest_size is not None:
        raise ValidationError(_("A second sample is drawn once, when the first one calls for it."))
    return size_after(campaign.sample_size)


def require_open_ended(campaign: Campaign) -> None:
    campaign.require_editable()
    if not campaign.get_programme().sample.is_minimum:
        raise ValidationError(_("This test takes a fixed number of specimens."))


def _require_chosen(campaign: Campaign) -> None:
    require_open_ended(campaign)
    if campaign.get_programme().sample.is_random:
        raise ValidationError(_("This sample is drawn at random, so nobody may choose it."))


def enrol(actor: User, campaign: Campaign, specimens: Sequence[Specimen]) -> None:
    keys = [specimen.pk for specimen in specimens]
    if free_specimens(campaign.batch).filter(pk__in=keys).count() != len(keys):
        message = _("Only this batch's specimens that have not been tested can be chosen.")
        raise ValidationError({"specimens": message})
    returning = {m.specimen: m for m in campaign.members.filter(specimen__in=keys)}
    for member in returning.values():
        trail.update(actor, member, is_dropped=False)
    others = enumerate(
        (one for one in specimens if one not in returning), campaign.members.count() + 1
    )
    new = [Member(campaign=campaign, specimen=one, place=place) for place, one in others]
    trail.create_many(actor, new)


def refuse_resizing(batch: Batch, **kwargs: Any) -> None:
    draws = Draw.objects.filter(campaign__batch=batch)
    if draws.exclude(campaign__status=Campaign.Status.CANCELLED).exists():
        message = _("A sample was drawn for the present batch size. Cancel its campaign first.")
        raise ValidationError({"size": message})


def _draw(actor: User, campaign: Campaign, sample: int, size: int) -> None:
    batch = campaign.batch
    if (missing := batch.size - batch.specimens.count()) > 0:
        message = _(
            "The sample is drawn from the whole batch. Register its other %(count)s pieces first."
        )
        raise ValidationError(message % {"count": missing})
    # Cancelling and starting again must not be a way to draw a more convenient sample.
    cancelled = Draw.objects.filter(
        campaign__batch=batch,
        campaign__programme=campaign.programme,
        campaign__status=Campaign.Status.CANCELLED,
        sample=sample,
    )
    seed = cancelled.values_list("seed", flat=True).last() or secrets.token_hex(8)
    pool = _shuffled(campaign, seed)
    least = max(size, campaign.get_programme().sample.least_pool if sample == 1 else 0)
    if len(pool) < least and campaign.get_programme().sample.pool:
        message = _(
            "The draw needs %(least)s suitable pieces that have passed acceptance and are in no "
            "other test, but there are %(count)s (%(clause)s)."
        )
        counts = {
            "least": least,
            "count": len(pool),
            "clause": campaign.get_programme().sample.clause,
        }
        raise ValidationError(message % counts)
    if len(pool) < least:
        raise ValidationError(_("The batch has too few specimens that were never on a rig."))
    trail.create(
        actor,
        Draw(
            campaign=campaign,
            sample=sample,
            size=size,
            pool_size=len(pool),
            seed=seed,
            drawn_by=actor,
        ),
    )
    drawn = sorted(enumerate(pool[:size], start=1), key=lambda placed: placed[1].pk)
    members = [Member(campaign=campaign, specimen=one, sample=sample, place=n) for n, one in drawn]
    trail.create_many(actor, members)


def _shuffled(campaign: Campaign, seed: str) -> list[Specimen]:
    # A hash, not a generator, so that the draw can be repeated in any language and any year.
    pool = pool_of(campaign).select_related("batch")
    return sorted(pool, key=lambda one: sha256(f"{seed}:{campaign.name_of(one)}".encode()).digest())
