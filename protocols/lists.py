import django_filters as filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.models import verdict_choices
from lims.lists import ROOMY, DayColumn, DayFilter, SearchFilter, StatusColumn
from lims.templatetags.lims import badge, badge_of
from protocols.models import Protocol, Reassessment, Signature
from protocols.models.register import Protocols
from specimens.lists import ProductColumn, VerdictColumn, product_filter


def register() -> Protocols:
    revoked = Exists(Signature.revoked().filter(protocol=OuterRef("pk")))
    protocols = Protocol.objects.current().defer("data").annotate(has_revoked_signature=revoked)
    named = protocols.select_related(
        "campaign__batch", "campaign__revision__product", "amends", "file"
    )
    return named.defer("amends__data", "campaign__approved_values", "campaign__revision__drawing")


class ProtocolTable(tables.Table):
    chosen = tables.Column("", accessor="issued_at", default="", orderable=False)
    number = tables.Column(linkify=True, attrs={"td": {"class": "nowrap"}})
    issued_at = DayColumn(attrs={"td": {"class": "nowrap"}})
    product = ProductColumn("campaign__revision__product")
    test = tables.Column(
        _("Kind of test"), accessor="campaign__title", order_by="kind", attrs=ROOMY
    )
    batch = tables.Column(
        accessor="campaign__batch", linkify=True, order_by="campaign__batch__number"
    )
    verdict = VerdictColumn(order_by="verdict")
    status = StatusColumn()
    pdf = tables.Column("", accessor="file_id", default="", orderable=False)

    class Meta:
        model = Protocol
        fields = ()

    def render_chosen(self, record: Protocol) -> str:
        box = '<input type="checkbox" form="archive" name="chosen" value="{0}" aria-label="{0}">'
        return format_html(box, record.number)

    def render_pdf(self, record: Protocol) -> str:
        url = reverse("protocols:pdf", args=[record.pk])
        return format_html('<a href="{}?download=1">PDF</a>', url)

    def render_test(self, value: str, record: Protocol) -> str:
        return format_html('{}<small class="roomy">{}</small>', value, record.title)

    def render_status(self, record: Protocol) -> str:
        is_revoked = getattr(record, "has_revoked_signature", False)
        warning = badge("fail", gettext("Key revoked")) if is_revoked else ""
        return format_html("{} {}", badge_of(record), warning)

    def value_status(self, record: Protocol) -> str:
        is_revoked = getattr(record, "has_revoked_signature", False)
        return record.get_status_display() + (f", {gettext('Key revoked')}" if is_revoked else "")

    def value_test(self, record: Protocol) -> str:
        return f"{record.campaign.title}, {record.title}"


class ProtocolFilter(filters.FilterSet):
    q = SearchFilter(
        "number",
        "campaign__revision__product__designation",
        "campaign__revision__product__name",
        "campaign__request__number",
        "campaign__batch__number",
        "campaign__batch__heat",
        "campaign__members__specimen__serial",
        label=_("Number, product, batch or serial"),
    )
    product = product_filter("campaign__revision__product")
    since = DayFilter("issued_at", "date__gte", label=_("Issued from"))
    until = DayFilter("issued_at", "date__lte", label=_("Issued until"))
    verdict = filters.ChoiceFilter(label=_("Verdict"), choices=verdict_choices)
    status = filters.ChoiceFilter(label=_("Status"), choices=Protocol.Status.choices)

    class Meta:
        model = Protocol
        fields = ()


def affected() -> QuerySet[Reassessment]:
    """The standing protocols that today's methods would judge otherwise."""
    found = Reassessment.objects.filter(
        protocol__in=Protocol.objects.concluding(), differences__isnull=False
    )
    related = ("protocol__campaign__batch", "protocol__campaign__revision__product")
    return found.select_related(*related).defer("protocol__data").order_by("-protocol")


class AffectedTable(tables.Table):
    protocol = tables.Column(_("Protocol"), linkify=True, attrs={"td": {"class": "nowrap"}})
    product = ProductColumn("protocol__campaign__revision__product")
    batch = tables.Column(accessor="protocol__campaign__batch", linkify=True)
    decision = tables.TemplateColumn(
        "{% badge_of record.protocol.campaign.batch %}", verbose_name=_("Decision"), orderable=False
    )
    signed = tables.TemplateColumn(
        "{% badge_of record.protocol 'verdict' %}", verbose_name=_("Verdict"), orderable=False
    )
    verdict = StatusColumn()
    lines = tables.TemplateColumn(
        template_name="protocols/differences.html", verbose_name=_("What differs"), orderable=False
    )

    class Meta:
        model = Reassessment
        fields = ()

    def value_decision(self, record: Reassessment) -> str:
        return record.protocol.campaign.batch.get_status_display()

    def value_signed(self, record: Reassessment) -> str:
        return record.protocol.get_verdict_display()

    def value_lines(self, record: Reassessment) -> str:
        return "; ".join(record.lines)


class AffectedFilter(filters.FilterSet):
    product = product_filter("protocol__campaign__revision__product")
    verdict = filters.ChoiceFilter(label=_("Verdict today"), choices=verdict_choices)


class OwnDocumentTable(ProtocolTable):
    """The register as a customer sees it. It links only to pages that are open to customers."""

    number = tables.Column(
        linkify=lambda record: record.verification_path, attrs={"td": {"class": "nowrap"}}
    )
    batch = tables.Column(accessor="campaign__batch", order_by="campaign__batch__number")
    order = tables.Column(_("Request"), accessor="campaign__request__number")

    class Meta(ProtocolTable.Meta):
        sequence = ("chosen", "number", "issued_at", "order", "...", "verdict", "status", "pdf")


class OwnDocumentFilter(filters.FilterSet):
    """It offers no list to choose from, since that would name other customers' products."""

    q = SearchFilter(
        "number",
        "campaign__request__number",
        "campaign__revision__product__designation",
        "campaign__revision__product__name",
        "campaign__batch__number",
    )
