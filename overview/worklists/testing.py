"""What waits at the presses and the rigs."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.core.programmes import ReleaseBatch
from calculations.core.results import Verdict, worst
from calculations.presentation.wording import words
from campaigns.models import Campaign, Run
from campaigns.release.standing import standing_of
from campaigns.rigs.watch import Watch
from campaigns.services.campaigns import ADVERSE
from campaigns.state import next_action
from campaigns.state.progress import Progress
from lims.localisation import local_value
from lims.models import User
from overview.worklists.items import ITEMS_SHOWN, Item, about
from specimens.models import Batch


def untested_batches(user: User) -> Iterator[Item]:
    live = Campaign.objects.exclude(
        status__in=(Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    )
    batches = Batch.objects.filter(status=Batch.Status.UNDECIDED).exclude(campaigns__in=live)
    for batch in batches.select_related("revision__product").order_by("-pk")[: ITEMS_SHOWN + 1]:
        if batch.specimens.exists():
            yield _batch_item(batch, _("Start a campaign"), "campaigns:new")
        else:
            yield _batch_item(batch, _("Register specimens"), "specimens:register")


def campaigns_in_work(user: User) -> Iterator[Item]:
    campaigns = Campaign.objects.filter(status__in=Campaign.EDITABLE).order_by("-status", "-pk")
    for campaign in campaigns.select_related("batch", "revision__product")[: ITEMS_SHOWN + 1]:
        progress = Progress(campaign)
        action = next_action.next_action(progress)
        verdict = progress.verdict if progress.verdict in ADVERSE else ""
        comment = campaign.remark or campaign.amendment_reason
        detail = ". ".join(filter(None, (about(campaign), comment)))
        yield Item(str(campaign), campaign.get_absolute_url(), detail, campaign, action, verdict)


def runs_under_way(user: User) -> Iterator[Item]:
    runs = Run.objects.filter(status__in=Run.UNDER_WAY).select_related("rig").order_by("ends_at")
    for run in runs.prefetch_related("entries", "mounts")[: ITEMS_SHOWN + 1]:
        watch = Watch(run)
        finish = f"{_('Expected finish')}: {local_value(watch.expected_finish)}."
        alarm = " ".join(map(words, watch.alerts()))
        yield Item(f"{run.rig.name}: {run}", run.get_absolute_url(), finish, run, alarm=alarm)


def batches_to_decide(user: User) -> Iterator[Item]:
    # A passed life test says nothing about its batch.
    releasing = Campaign.objects.that(ReleaseBatch)
    decisive = Q(campaigns__verdict=Verdict.FAIL) | Q(campaigns__in=releasing)
    tested = Batch.objects.filter(
        decisive, status=Batch.Status.UNDECIDED, campaigns__status=Campaign.Status.ISSUED
    )
    batches = (tested | Batch.objects.filter(status=Batch.Status.HELD)).distinct()
    for batch in batches.select_related("revision__product").order_by("pk")[: ITEMS_SHOWN + 1]:
        issued = batch.campaigns.filter(status=Campaign.Status.ISSUED)
        verdicts = [Verdict(one) for one in issued.values_list("verdict", flat=True)]
        item = _batch_item(batch, _("Decide"), "campaigns:decide")
        # A hold outweighs a pass.
        is_shown = Verdict.FAIL in verdicts or batch.status != Batch.Status.HELD
        yield replace(item, verdict=worst(verdicts)) if is_shown else item


def _batch_item(batch: Batch, label: str, view: str) -> Item:
    doubts = standing_of(batch).doubts if batch.status == Batch.Status.HELD else []
    return Item(
        _("Batch %(number)s") % {"number": batch},
        batch.get_absolute_url(),
        ". ".join([str(batch.product), *(concern.message for concern in doubts[:1])]),
        batch if batch.status == Batch.Status.HELD else None,
        next_action.Action(label, reverse(view, args=[batch.pk])),
    )
