from typing import Any

from django import template

from calculations.core.programmes import Qualify
from campaigns.release import qualification as qualifications
from campaigns.release.suspension import causes
from campaigns.state.tasks import Task
from specimens.models import Product

register = template.Library()


@register.inclusion_tag("campaigns/qualification.html")
def qualification(product: Product, only_lapses: bool = False) -> dict[str, Any]:
    can_qualify = bool(product.get_standard().programmes_that(Qualify))
    found = qualifications.of(product) if can_qualify else None
    return {"found": found, "says_all": can_qualify and not only_lapses}


@register.inclusion_tag("campaigns/suspension.html", takes_context=True)
def suspension(context: template.Context, product: Product) -> dict[str, Any]:
    return {"causes": causes(product), "user": context["user"]}


register.filter("row_url", Task.row_url)
