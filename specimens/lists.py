from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import Prefetch, QuerySet
from django.db.models.fields.json import KeyTextTransform
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import Conformity
from calculations.models import standard_choices
from calculations.presentation.wording import words
from calculations.templatetags.calculations import verdict_badge
from lims.lists import FIGURES, ROOMY, SearchFilter, StatusColumn
from specimens.models import Batch, Product, Specimen

STEEL_GRADE = KeyTextTransform("steel_grade", "revisions__drawing")


def product_filter(path: str) -> filters.Filter:
    products = Product.objects.order_by("designation")
    return filters.ModelChoiceFilter(path, label=_("Product"), queryset=products)


class ProductColumn(tables.Column):
    """The designation, and under it the name where there is room."""

    def __init__(self, path: str) -> None:
        super().__init__(_("Product"), accessor=path, order_by=f"{path}__designation")

    def render(self, value: Product) -> str:
        return format_html('{}<small class="roomy">{}</small>', value.designation, value.name)


def with_verdicts(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    """Load what each batch's `present_verdict` needs, in one more query. Refresh the summaries."""
    campaigns = Batch.campaigns.field.model._default_manager.select_related("summary")
    stated = ("verdict", "is_conditional_pass")
    lean = campaigns.only("batch", "status", *stated, *(f"summary__{name}" for name in stated))
    return batches.prefetch_related(Prefetch("campaigns", lean))


class VerdictColumn(tables.Column):
    """The `present_verdict` of a batch, a campaign or a protocol."""

    def __init__(self, order_by: str = "") -> None:
        super().__init__(
            _("Verdict"), "present_verdict", order_by=order_by or None, orderable=bool(order_by)
        )

    def render(self, value: str) -> str:
        return verdict_badge(value)

    def exported(self, record: Any) -> str:
        verdict = record.present_verdict
        return verdict and words(Conformity(verdict).label)


class ProductTable(tables.Table):
    designation = tables.Column(linkify=True)
    name = tables.Column()
    standard = tables.Column()
    latest_revision = tables.Column(_("Revision"))

    class Meta:
        model = Product
        fields = ()


class ProductFilter(filters.FilterSet):
    q = SearchFilter("designation", "name", STEEL_GRADE)
    standard = filters.ChoiceFilter(label=_("Standard"), choices=standard_choices)


class BatchTable(tables.Table):
    number = tables.Column(_("Batch"), linkify=True)
    product = ProductColumn("revision__product")
    maker = tables.Column(attrs=ROOMY)
    heat = tables.Column()
    size = tables.Column(_("Pieces"), attrs=FIGURES)
    verdict = VerdictColumn()
    status = StatusColumn()

    class Meta:
        model = Batch
        fields = ()


class BatchFilter(filters.FilterSet):
    q = SearchFilter(
        "number", "heat", "maker", "revision__product__designation", "revision__product__name"
    )
    product = product_filter("revision__product")
    status = filters.ChoiceFilter(label=_("Decision"), choices=Batch.Status.choices)


class SpecimenTable(tables.Table):
    serial = tables.Column(linkify=True)
    product = ProductColumn("product")
    batch = tables.Column(linkify=True, order_by="batch__number")
    heat = tables.Column(_("Heat"), order_by=("batch__heat", "own_heat"))

    class Meta:
        model = Specimen
        fields = ()


class SpecimenFilter(filters.FilterSet):
    q = SearchFilter("serial", "own_heat", "batch__number", "batch__heat", "product__designation")
    product = product_filter("product")
    batch = filters.CharFilter("batch__number", label=_("Batch"))
