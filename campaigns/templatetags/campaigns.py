from typing import Any

from django import template

from campaigns import qualification as qualifications
from campaigns.slots import Slot
from campaigns.suspension import causes
from specimens.models import Product

register = template.Library()


@register.inclusion_tag("campaigns/qualification.html")
def qualification(product: Product, only_lapses: bool = False) -> dict[str, Any]:
    can_qualify = any(plan.qualifies_for_idle_months for plan in product.rules.programmes)
    found = qualifications.of(product) if can_qualify else None
    return {"found": found, "says_all": can_qualify and not only_lapses}


@register.inclusion_tag("campaigns/suspension.html", takes_context=True)
def suspension(context: template.Context, product: Product) -> dict[str, Any]:
    return {"causes": causes(product), "user": context["user"]}


register.filter("row_url", Slot.row_url)
