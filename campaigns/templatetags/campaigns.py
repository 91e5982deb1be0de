from typing import Any

from django import template

from calculations.core.programmes import Qualify
from calculations.core.runlog import in_hours
from calculations.templatetags.calculations import verdict_badge
from campaigns.models import Campaign
from campaigns.release import qualification as qualifications
from campaigns.release.standing import standing_of
from campaigns.release.suspension import causes
from campaigns.review import margins
from campaigns.sampling import pieces
from campaigns.state.summary import SUMMARIES
from campaigns.state.tasks import Task
from specimens.models import Batch, Product, Specimen

register = template.Library()

register.filter("near_limits", margins.near_limits)


@register.inclusion_tag("campaigns/qualification.html")
def qualification(product: Product, only_lapses: bool = False) -> dict[str, Any]:
    can_qualify = bool(product.get_standard().programmes_that(Qualify))
    found = qualifications.of(product) if can_qualify else None
    return {"found": found, "says_all": can_qualify and not only_lapses}


@register.inclusion_tag("campaigns/suspension.html", takes_context=True)
def suspension(context: template.Context, product: Product) -> dict[str, Any]:
    return {"causes": causes(product), "user": context["user"]}


@register.inclusion_tag("campaigns/standing.html", takes_context=True)
def standing(context: template.Context, batch: Batch) -> dict[str, Any]:
    """Show the evidence against a batch, and the pieces that have left it."""
    doubts, account = standing_of(batch).doubts, pieces.account_of(batch)
    return {"concerns": doubts, "batch": batch, "account": account, "user": context["user"]}


@register.simple_tag
def verdict_of(record: Batch | Campaign) -> str:
    """Show what the tests have found so far. A long list refreshes the summaries itself, once."""
    if isinstance(record, Batch) or record.status in Campaign.EDITABLE:
        SUMMARIES.refresh()
    return verdict_badge(record.present_verdict)


@register.filter
def losses(specimen: Specimen) -> list[pieces.Loss]:
    found = pieces.losses(specimen.product, Specimen.objects.filter(pk=specimen.pk))
    return found.get(specimen.pk, [])


register.filter("row_url", Task.row_url)
register.filter("in_hours", in_hours)
