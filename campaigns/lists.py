import django_filters as filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from calculations.models import verdict_choices
from campaigns.models import Campaign
from lims.lists import SearchFilter, StatusColumn
from specimens.lists import ProductColumn, product_filter


class CampaignTable(tables.Table):
    id = tables.Column(_("Campaign"), linkify=True)
    product = ProductColumn("revision__product")
    batch = tables.Column(linkify=True, order_by="batch__number")
    opened_at = tables.DateColumn()
    status = StatusColumn()
    verdict = StatusColumn()

    class Meta:
        model = Campaign
        fields = ()

    def render_id(self, record: Campaign) -> str:
        return str(record)

    value_id = render_id


class CampaignFilter(filters.FilterSet):
    q = SearchFilter(
        "batch__number",
        "batch__heat",
        "revision__product__designation",
        "revision__product__name",
        "members__specimen__serial",
    )
    product = product_filter("revision__product")
    status = filters.ChoiceFilter(label=_("Status"), choices=Campaign.Status.choices)
    verdict = filters.ChoiceFilter(label=_("Verdict"), choices=verdict_choices)
