"""The failed tests that stop a product's release, until their cause is cured."""

from django.db.models import Q, QuerySet

from calculations.core.results import Verdict
from calculations.standards import standards
from campaigns.models import Campaign
from campaigns.progress import Progress
from specimens.models import Product


def causes(product: Product | None = None) -> list[Campaign]:
    """A failure counts from its first result, and also once its protocol is withdrawn."""
    campaigns = _uncured() if product is None else _uncured().filter(revision__product=product)
    return [
        campaign
        for campaign in campaigns.select_related("batch", "revision__product").order_by("pk")
        if not campaign.is_editable or Progress(campaign).verdict == Verdict.FAIL
    ]


def _uncured() -> QuerySet[Campaign]:
    suspending = Q(pk=None)
    for standard in standards().values():
        keys = [plan.key for plan in standard.programmes if plan.suspends_product]
        suspending |= Q(revision__product__standard=standard.key, programme__in=keys)
    may_have_failed = Q(verdict=Verdict.FAIL) | Q(status__in=Campaign.EDITABLE)
    return Campaign.objects.filter(suspending, may_have_failed, cure=None)
