import django_filters as filters
import django_tables2 as tables
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.models import verdict_choices
from campaigns.models import Campaign
from campaigns.models.campaign import Campaigns, is_overdue
from campaigns.state.summary import SUMMARIES
from lims.lists import ROOMY, DayColumn, SearchFilter
from lims.templatetags.lims import badge, badge_of, share
from specimens.lists import ProductColumn, VerdictColumn, product_filter

# They are offered beside the statuses.
SELECTIONS = {
    "in_work": _("Campaigns in work"),
    "unfinished": _("Not yet issued"),
    "overdue": _("Overdue"),
}


def listed() -> Campaigns:
    SUMMARIES.refresh()
    rows = Campaign.objects.with_verdicts().order_by("-pk")
    rows = rows.select_related("batch", "revision__product", "request", "summary")
    return rows.defer("approved_values", "basis", "stock", "revision__drawing")


class CampaignTable(tables.Table):
    id = tables.Column(_("Campaign"), linkify=True)
    product = ProductColumn("revision__product")
    batch = tables.Column(linkify=True, order_by="batch__number")
    opened_at = DayColumn(attrs=ROOMY)
    status = tables.Column()
    verdict = VerdictColumn(order_by="latest_verdict")
    progress = tables.Column(_("Progress"), accessor="summary", orderable=False, attrs=ROOMY)
    due_on = DayColumn(_("Deadline"), order_by="request__due_on", attrs=ROOMY)

    class Meta:
        model = Campaign
        fields = ()

    def render_id(self, record: Campaign) -> str:
        return str(record)

    value_id = render_id

    def render_progress(self, record: Campaign) -> str:
        return share(record.summary.tasks_done, record.summary.tasks_due)

    def value_progress(self, record: Campaign) -> str:
        summary = getattr(record, "summary", None)
        counts = summary and {"done": summary.tasks_done, "total": summary.tasks_due}
        return gettext("%(done)s of %(total)s") % counts if counts else ""

    def render_status(self, record: Campaign) -> str:
        alarm = badge("expired", gettext("Overdue")) if record.is_overdue else ""
        return format_html("{} {}", badge_of(record), alarm)


class CampaignFilter(filters.FilterSet):
    q = SearchFilter(
        "batch__number",
        "batch__heat",
        "revision__product__designation",
        "revision__product__name",
        "members__specimen__serial",
    )
    product = product_filter("revision__product")
    status = filters.ChoiceFilter(
        label=_("Status"),
        choices=[*Campaign.Status.choices, *SELECTIONS.items()],
        method="with_status",
    )
    verdict = filters.ChoiceFilter("latest_verdict", label=_("Verdict"), choices=verdict_choices)

    def with_status(self, rows: Campaigns, name: str, status: str) -> Campaigns:
        if status == "overdue":
            return rows.filter(is_overdue(timezone.localdate()))
        several = {"in_work": Campaign.EDITABLE, "unfinished": Campaign.UNFINISHED}
        return rows.filter(status__in=several.get(status, [status]))
