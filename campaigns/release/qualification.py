"""Whether a product is qualified, and why that may have lapsed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.programmes import Qualify
from campaigns.models import Campaign
from campaigns.models.campaign import Campaigns
from lims.localisation import local_value
from lims.localisation.calendar import months_after
from specimens.models import Batch, Product


@dataclass(frozen=True)
class Qualification:
    campaign: Campaign
    lapses: list[str]


def _granted() -> Campaigns:
    return Campaign.objects.that(Qualify).filter(approved_values__isnull=False)


def qualified_products() -> QuerySet[Product]:
    return Product.objects.filter(pk__in=_granted().values("revision__product")).order_by("pk")


def of(product: Product) -> Qualification | None:
    campaign = _granted().filter(revision__product=product).last_passed()
    return Qualification(campaign, list(_lapses(product, campaign))) if campaign else None


def _lapses(product: Product, campaign: Campaign) -> Iterator[str]:
    if (latest := product.revisions.first()) and latest != campaign.revision:
        names = {"old": campaign.revision.label, "new": latest.label}
        yield (
            _("Revision %(old)s was qualified, but the drawing or process is now at %(new)s.")
            % names
        )
    qualified = campaign.batch
    since = Batch.objects.filter(
        revision__product=product, made_on__gte=qualified.made_on or timezone.localdate()
    )
    own = since.of_maker(qualified.maker)
    if other := since.exclude(pk__in=own).first():
        yield _("Batch %(batch)s comes from another maker.") % {"batch": other}
    days = sorted(filter(None, own.values_list("made_on", flat=True)))
    rule = campaign.get_programme().find(Qualify)
    for last, following in pairwise([*days, timezone.localdate()]):
        if rule and following > months_after(last, rule.idle_months):
            yield _("Production stopped for too long after %(day)s.") % {"day": local_value(last)}
            return
