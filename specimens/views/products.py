from functools import partial

from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.registry import standards
from lims.lists import list_page
from lims.models import Role
from lims.views import Request, allow, bind, form_page, way_back
from lims.views.records import attachment_page
from specimens import services
from specimens.forms import (
    DrawingCorrectionForm,
    DrawingForm,
    NewProductForm,
    ProductForm,
    TablesForm,
)
from specimens.lists import ProductFilter, ProductTable
from specimens.models import Product, Revision


def index(request: Request) -> HttpResponse:
    latest = Revision.objects.filter(product=OuterRef("pk")).values("label")[:1]
    rows = Product.objects.annotate(latest_revision=Subquery(latest)).order_by("designation")
    return list_page(
        request,
        "specimens/products.html",
        ProductTable,
        ProductFilter,
        rows,
        standards=standards().values(),
    )


def detail(request: Request, pk: int) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk)
    return render(request, "specimens/product.html", {"product": product})


@allow(*services.REGISTRARS)
def new(request: Request, standard: str) -> HttpResponse:
    if standard not in standards():
        raise Http404
    chosen = standards()[standard]
    return form_page(
        request,
        bind(request, NewProductForm, standard=chosen, initial={"label": "0"}),
        partial(services.create_product, request.user, standard=standard),
        then=way_back(request),
        title=_("New product"),
        lead=f"{_(chosen.subject)}, {_(chosen.designation)}",
        back=way_back(request) or reverse("specimens:products"),
    )


@allow(*services.REGISTRARS)
def rename(request: Request, pk: int) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk)
    return form_page(
        request,
        bind(request, ProductForm, instance=product),
        partial(services.change_product, request.user, product),
        then=product.get_absolute_url(),
        title=str(product),
    )


@allow(*services.REGISTRARS)
def new_revision(request: Request, pk: int) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk)
    return form_page(
        request,
        bind(
            request,
            DrawingForm,
            standard=product.get_standard(),
            previous=product.revisions.first(),
        ),
        partial(services.add_revision, request.user, product),
        then=product.get_absolute_url(),
        title=_("New revision of %(product)s") % {"product": product.designation},
        lead=_("Campaigns that have already started keep their revision."),
    )


@allow(Role.MANAGER)
def correct_drawing(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    return form_page(
        request,
        bind(request, DrawingCorrectionForm, revision=revision),
        partial(services.correct_drawing, request.user, revision),
        then=revision.product.get_absolute_url(),
        about=revision,
        title=_("Correct %(revision)s") % {"revision": revision},
        lead=_(
            "Only for a figure that was copied wrongly: a changed drawing is a new revision. "
            "Open campaigns are calculated again, and issued protocols are flagged."
        ),
    )


@allow(*services.REGISTRARS)
def add_tables(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    back = way_back(request) or revision.product.get_absolute_url()
    if request.method == "GET" and not revision.empty_tables:
        return redirect(back)
    return form_page(
        request,
        bind(request, TablesForm, revision=revision),
        partial(services.add_tables, request.user, revision),
        then=back,
        about=revision,
        title=_("Add the tables"),
        lead=revision,
    )


def attach_drawing(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    return attachment_page(request, revision, back=revision.product.get_absolute_url())
