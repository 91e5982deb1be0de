import django_filters as filters
import django_tables2 as tables
from django.db.models.fields.json import KeyTextTransform
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.models import standard_choices
from lims.lists import FIGURES, SearchFilter, StatusColumn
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
    maker = tables.Column()
    heat = tables.Column()
    size = tables.Column(_("Pieces"), attrs=FIGURES)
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
