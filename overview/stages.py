"""How much work stands at each stage of a test's way."""

from typing import NamedTuple

from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.models.campaign import is_overdue
from overview.worklists import testing

WAITING_BATCHES = {
    "untested": (gettext_lazy("Batches not yet tested"), testing.untested),
    "to-decide": (gettext_lazy("Batches to decide on"), testing.to_decide),
}


class Stage(NamedTuple):
    label: str
    size: int
    url: str
    # Whether anything at this stage is bad news.
    is_trouble: bool = False


def stages() -> list[Stage]:
    """Count the work. Refresh the campaigns' summaries first."""
    unfinished = Campaign.objects.filter(status__in=Campaign.UNFINISHED).with_verdicts()
    sizes = unfinished.aggregate(
        in_work=Count("pk", filter=Q(status__in=Campaign.EDITABLE)),
        submitted=Count("pk", filter=Q(status=Campaign.Status.SUBMITTED)),
        overdue=Count("pk", filter=is_overdue(timezone.localdate())),
        failing=Count("pk", filter=Q(latest_verdict=Verdict.FAIL)),
    )

    def batches(key: str) -> Stage:
        label, waiting = WAITING_BATCHES[key]
        return Stage(str(label), waiting().count(), reverse("overview:batches", args=[key]))

    def campaigns(**query: str) -> str:
        return reverse("campaigns:index", query=query)

    return [
        batches("untested"),
        Stage(_("Campaigns in work"), sizes["in_work"], campaigns(status="in_work")),
        Stage(_("Being signed"), sizes["submitted"], campaigns(status="submitted")),
        batches("to-decide"),
        Stage(
            _("Overdue campaigns"), sizes["overdue"], campaigns(status="overdue"), is_trouble=True
        ),
        Stage(
            _("Failed, and not yet issued"),
            sizes["failing"],
            campaigns(status="unfinished", verdict="fail"),
            is_trouble=True,
        ),
    ]
