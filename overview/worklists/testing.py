"""What waits at the presses and the rigs."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When, prefetch_related_objects
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.programmes import ReleaseBatch
from calculations.core.results import Verdict
from calculations.presentation.wording import words
from campaigns.models import Campaign, Decision, Run, Summary
from campaigns.models.campaign import Campaigns, is_overdue
from campaigns.rigs.watch import Watch
from campaigns.services.campaigns import ADVERSE
from campaigns.state.next_action import Action
from lims.localisation import local_value
from lims.models import Role, User
from lims.prepared import prepared
from overview.worklists.items import ITEMS_SHOWN, Item, Share, about, naming
from specimens.lists import with_verdicts
from specimens.models import Batch, Specimen


def untested() -> QuerySet[Batch]:
    live = Campaign.objects.filter(batch=OuterRef("pk")).exclude(
        status__in=(Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    )
    return Batch.objects.filter(~Exists(live), status=Batch.Status.UNDECIDED)


@prepared
def _newest_untested() -> QuerySet[Any]:
    has_specimens = Exists(Specimen.objects.filter(batch=OuterRef("pk")))
    batches = untested().annotate(has_specimens=has_specimens).order_by("-pk")
    return batches.select_related("revision__product")[: ITEMS_SHOWN + 1]


def untested_batches(user: User) -> Iterator[Item]:
    for batch in _newest_untested():
        if batch.has_specimens:
            yield _batch_item(batch, _("Start a campaign"), "campaigns:new")
        else:
            yield _batch_item(batch, _("Register specimens"), "specimens:register")


def campaigns_in_work(user: User) -> Iterator[Item]:
    for campaign in _in_work(timezone.localdate()):
        summary = campaign.summary
        action = Action(summary.action_label, summary.action_url) if summary.action_url else None
        yield replace(_campaign_item(campaign), action=action)


def campaigns_in_trouble(user: User) -> Iterator[Item]:
    """Yield the work that is failing or late, for those who do not have it all before them."""
    if not user.holds(Role.TECHNICIAN):
        yield from map(_campaign_item, _in_trouble(timezone.localdate()))


@prepared
def _in_trouble(today: date) -> Campaigns:
    return _worst_first(today, is_overdue(today) | Q(summary__verdict__in=ADVERSE))


@prepared
def _in_work(today: date) -> Campaigns:
    return _worst_first(today, Q())


def _worst_first(today: date, wanted: Q) -> Campaigns:
    gravity = Case(
        When(summary__verdict=Verdict.FAIL, then=0),
        When(is_overdue(today), then=1),
        When(Q(summary__verdict=Verdict.RETEST) | Q(status=Campaign.Status.RETURNED), then=2),
        default=3,
    )
    summarised = Campaign.objects.filter(wanted, summary__isnull=False)
    ordered = summarised.order_by(gravity, F("request__due_on").asc(nulls_last=True), "-pk")
    related = ordered.select_related("batch", "revision__product", "request", "summary__holder")
    summary = (f"summary__{field.name}" for field in Summary._meta.fields)
    own = ("remark", "amendment_reason", "request__status", "request__due_on")
    return related.only(*naming(), *own, *summary, "summary__holder__full_name")[: ITEMS_SHOWN + 1]


def _campaign_item(campaign: Campaign) -> Item:
    summary, comment = campaign.summary, campaign.remark or campaign.amendment_reason
    return Item(
        str(campaign),
        campaign.get_absolute_url(),
        ". ".join(filter(None, (about(campaign), comment))),
        campaign,
        verdict=campaign.present_verdict,
        progress=Share(summary.tasks_done, summary.tasks_due),
        holder=str(summary.holder),
        since=summary.since,
        due_on=campaign.due_on,
    )


@prepared
def _runs() -> QuerySet[Run]:
    runs = Run.objects.filter(status__in=Run.UNDER_WAY).order_by("ends_at")
    named = runs.select_related("rig", "campaign__revision__product", "campaign__batch")
    own = (field.name for field in Run._meta.fields)
    return named.only(*own, "rig__name", *naming("campaign__"))


def runs_under_way(user: User) -> Iterator[Item]:
    # All of them, since the last may be the one in trouble. A rig has only one.
    prefetch_related_objects(runs := _runs(), "entries", "mounts", "rig__tokens")
    yield from sorted(map(_run_item, runs), key=lambda item: -item.trouble)


def _run_item(run: Run) -> Item:
    watch = Watch(run)
    return Item(
        f"{run.rig.name}: {run}",
        run.get_absolute_url(),
        f"{about(run.campaign)}. {_('Expected finish')}: {local_value(watch.expected_finish)}.",
        run,
        alarm=" ".join(map(words, watch.alerts())),
        progress=Share(watch.cycles, run.target_cycles),
    )


def to_decide() -> QuerySet[Batch]:
    own = Campaign.objects.filter(batch=OuterRef("pk"), status=Campaign.Status.ISSUED)
    # A passed life test says nothing about its batch.
    is_decided = Exists(own.filter(verdict=Verdict.FAIL) | own.that(ReleaseBatch))
    waiting = Batch.objects.filter(status__in=(Batch.Status.UNDECIDED, Batch.Status.HELD))
    return waiting.filter(Q(status=Batch.Status.HELD) | is_decided)


def batches_to_decide(user: User) -> Iterator[Item]:
    has_failed = Exists(Campaign.objects.filter(batch=OuterRef("pk"), verdict=Verdict.FAIL))
    ordered = to_decide().order_by(has_failed.desc(), "status", "pk")
    batches = list(with_verdicts(ordered.select_related("revision__product"))[: ITEMS_SHOWN + 1])
    held = [batch for batch in batches if batch.status == Batch.Status.HELD]
    holds = {one.batch_id: one for one in Decision.objects.filter(batch__in=held).order_by("pk")}
    for batch in batches:
        item, verdict = _batch_item(batch, _("Decide"), "campaigns:decide"), batch.present_verdict
        if hold := holds.get(batch.pk):
            detail = f"{item.detail}. {hold.reason}"
            item = replace(item, detail=detail, record=batch, since=hold.decided_at)
        # A hold outweighs a pass.
        yield item if hold and verdict == Verdict.PASS else replace(item, verdict=verdict)


def _batch_item(batch: Batch, label: str, view: str) -> Item:
    return Item(
        _("Batch %(number)s") % {"number": batch},
        batch.get_absolute_url(),
        str(batch.product),
        action=Action(label, reverse(view, args=[batch.pk])),
    )
