"""The earlier, approved test of a product that a later one is judged against."""

from typing import Any

from calculations.core.programmes import ReferenceTest
from campaigns.models import Campaign


def current(campaign: Campaign) -> dict[str, Any]:
    """Return the values and `protocol` of the product's latest reference test in force."""
    if (wanted := campaign.get_programme().find(ReferenceTest)) is None:
        return {}
    approved = Campaign.objects.filter(
        revision__product=campaign.revision.product,
        programme__in=wanted.programmes,
        approved_values__isnull=False,
    )
    # An amendment corrects the record; it does not have the test judged against a later one.
    cited = campaign.basis.get("protocol")
    if campaign.amendment_reason and (not cited or approved.filter(protocol_number=cited).exists()):
        return dict(campaign.basis)
    earlier = approved.last_passed()
    if earlier is None or earlier.approved_values is None:
        return {}
    return {"protocol": earlier.protocol_number, **earlier.approved_values[wanted.step]}
