"""What became of each piece. Every draw, measurement and count of fit pieces asks here."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db import models
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.core.results import REJECTED, Verdict
from campaigns.models import Campaign, Evaluation, Measurement, Member, RunEntry
from lims.localisation import local_value
from specimens.models import Batch, Damage, Product, Specimen


class Fate(models.TextChoices):
    DAMAGED = "damaged", _("damaged or lost")
    BROKEN = "broken", _("broken on a rig")
    CUT_UP = "cut_up", _("destroyed in a test")
    FATIGUED = "fatigued", _("run on a fatigue rig")
    FAILED = "failed", _("found not to conform")


class Loss(NamedTuple):
    """An event after which a piece can be neither shipped nor taken for another test."""

    fate: Fate
    # None for a failure: it leaves the piece as it was, so no later reading is impossible.
    day: date | None
    campaign_id: int | None

    def __str__(self) -> str:
        parts = [str(self.fate.label), local_value(self.day) if self.day else ""]
        if self.campaign_id:
            parts.append(gettext("campaign no. %(number)s") % {"number": self.campaign_id})
        return ", ".join(filter(None, parts))


def losses(product: Product, specimens: QuerySet[Specimen]) -> dict[int, list[Loss]]:
    """Return the losses of those of the product's specimens that have any, the gravest first."""
    found = defaultdict(list)
    keys = specimens.order_by().values("pk")
    for specimen, loss in (*_physical_losses(product, keys), *_failures(keys)):
        found[specimen].append(loss)
    return dict(found)


def losses_in(batch: Batch) -> dict[int, list[Loss]]:
    return losses(batch.product, batch.specimens.all())


def spoilt_elsewhere(campaign: Campaign) -> dict[int, Loss]:
    """Return, by specimen, what first changed a member of the campaign outside the campaign."""
    members = campaign.members.filter(is_dropped=False).values("specimen")
    found = (
        (specimen, loss)
        for specimen, loss in _physical_losses(campaign.revision.product, members)
        if loss.campaign_id != campaign.pk
    )
    return dict(sorted(found, key=lambda pair: pair[1].day or date.min, reverse=True))


def _physical_losses(
    product: Product, keys: QuerySet[models.Model, object]
) -> Iterator[tuple[int, Loss]]:
    damages = Damage.objects.filter(specimen__in=keys, is_struck=False)
    for specimen, day in damages.values_list("specimen", "happened_on"):
        yield specimen, Loss(Fate.DAMAGED, day, None)
    logged = RunEntry.objects.filter(is_struck=False)
    for fate, kind, path in (
        (Fate.BROKEN, RunEntry.Kind.FRACTURE, "specimen"),
        (Fate.FATIGUED, RunEntry.Kind.START, "run__mounts__specimen"),
    ):
        entries = logged.filter(kind=kind, **{f"{path}__in": keys})
        for specimen, at, campaign in entries.values_list(path, "at", "run__campaign"):
            yield specimen, Loss(fate, timezone.localdate(at), campaign)
    if steps := product.get_standard().destroying_steps:
        cuts = Measurement.objects.filter(specimen__in=keys, step__in=steps)
        latest = {(one.specimen_id, one.step): one for one in cuts.defer("readings")}
        for cut in latest.values():
            yield cut.specimen_id or 0, Loss(Fate.CUT_UP, cut.measured_on, cut.campaign_id)


def _failures(keys: QuerySet[models.Model, object]) -> Iterator[tuple[int, Loss]]:
    """A protocol's ruling on a piece decides. Without one, each step's latest result does."""
    members = Member.objects.filter(specimen__in=keys)
    ruled = Member.objects.filter(campaign=OuterRef("campaign"), specimen=OuterRef("specimen"))
    judged = Evaluation.objects.filter(
        ~Exists(ruled.exclude(outcome="")),
        specimen__in=keys,
        calculation__verdict__in=(Verdict.PASS, Verdict.FAIL),
    )
    latest = judged.values("campaign", "step", "specimen").annotate(last=Max("pk")).order_by()
    failed = Evaluation.objects.filter(
        pk__in=latest.values("last"), calculation__verdict=Verdict.FAIL
    )
    for specimen, campaign in sorted(
        {
            *members.filter(outcome=REJECTED).values_list("specimen", "campaign"),
            *failed.values_list("specimen", "campaign"),
        }
    ):
        yield specimen, Loss(Fate.FAILED, None, campaign)


class Account(NamedTuple):
    """The pieces of a batch that cannot be shipped, and how many can."""

    lost: dict[Specimen, Loss]
    # Whole so far, but held by a test that is not finished.
    under_test: list[Specimen]
    # Taken out by an inspection that counts them and records no serials.
    removed: int
    fit: int

    @property
    def serials(self) -> list[str]:
        return [one.serial for one in sorted([*self.lost, *self.under_test], key=lambda s: s.pk)]


def account_of(batch: Batch) -> Account:
    known = losses_in(batch)
    lost = {one: known[one.pk][0] for one in batch.specimens.filter(pk__in=known).order_by("pk")}
    busy = Member.objects.filter(is_dropped=False, campaign__status__in=Campaign.UNFINISHED)
    under_test = list(batch.specimens.filter(pk__in=busy.values("specimen")).exclude(pk__in=known))
    removed = sum(removals(batch).values())
    fit = max(batch.size - len(lost) - len(under_test) - removed, 0)
    return Account(lost, under_test, removed, fit)


def removals(batch: Batch) -> dict[int, int]:
    """Return, by campaign, how many pieces it took out of the batch without naming them."""
    programmes = batch.product.get_standard().programmes
    names = {step.key: step.form.removes for one in programmes for step in one.steps}
    counting = [step for step, name in names.items() if name]
    versions = Measurement.objects.filter(campaign__batch=batch, step__in=counting)
    return {one.campaign_id: int(one.readings.get(names[one.step], 0)) for one in versions}
