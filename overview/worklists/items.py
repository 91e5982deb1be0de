"""A line of a worklist."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from campaigns.models import Campaign
from campaigns.state import next_action
from lims.models import Record

ITEMS_SHOWN = 12


@dataclass(frozen=True)
class Item:
    title: str
    url: str
    detail: str = ""
    # The record whose status is shown as a badge.
    record: Record | None = None
    action: next_action.Action | None = None
    # The test's verdict. It stands instead of a status that would look like good news.
    verdict: str = ""
    # What is going wrong, shown as loudly as a failure.
    alarm: str = ""


def about(campaign: Campaign) -> str:
    names = {"product": campaign.revision.product, "batch": campaign.batch}
    return _("%(product)s, batch %(batch)s") % names
