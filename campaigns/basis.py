"""The earlier, approved test of a product that a later one is judged against."""

from typing import Any

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.progress import Progress


def current(campaign: Campaign) -> dict[str, Any]:
    """The values of the product's latest such test that stands, with its `protocol`."""
    if campaign.plan.basis is None:
        return {}
    programme, step = campaign.plan.basis
    approved = Campaign.objects.filter(
        revision__product=campaign.revision.product,
        programme=programme,
        status=Campaign.Status.ISSUED,
        verdict=Verdict.PASS,
    )
    earlier = approved.order_by("pk").last()
    calculation = Progress(earlier).slot(step).calculation if earlier else None
    return (
        {"protocol": earlier.protocol_number, **calculation.numbers}
        if earlier and calculation
        else {}
    )
