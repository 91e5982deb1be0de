from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lims.imports.page import list_import_page
from lims.lists import list_page
from lims.models import Role
from lims.trail import extracts
from lims.trail.writing import sole_writer
from lims.views import Request, allow, bind, form_page, way_back
from specimens import imports, services
from specimens.forms import BatchForm, NewBatchForm, SameMakerForm, SerialsForm
from specimens.lists import BatchFilter, BatchTable, with_verdicts
from specimens.models import Batch, Revision

SPECIMENS_SHOWN = 60


def index(request: Request) -> HttpResponse:
    extracts.refresh("campaigns.summary")
    rows = with_verdicts(Batch.objects.select_related("revision__product").order_by("-pk"))
    return list_page(request, "specimens/batches.html", BatchTable, BatchFilter, rows)


def detail(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.select_related("revision__product"), pk=pk)
    context = {
        "batch": batch,
        "specimens": batch.specimens.order_by("pk")[:SPECIMENS_SHOWN],
        "specimen_count": batch.specimens.count(),
    }
    return render(request, "specimens/batch.html", context)


@allow(*services.REGISTRARS)
def new(request: Request) -> HttpResponse:
    revisions = Revision.objects.all()[:2]
    if not revisions:
        return redirect("specimens:products")
    only = revisions[0].pk if len(revisions) == 1 else None
    revision = request.GET.get("revision", only)
    initial = {"revision": revision, **_likely_maker(str(revision))}

    def create(serials: list[str], **details: object) -> str:
        # A refused serial must not leave a batch behind.
        with sole_writer():
            batch = services.create_batch(request.user, **details)
            if serials:
                services.register_specimens(request.user, batch, serials=serials)
        back = way_back(request) and f"{way_back(request)}?batch={batch.pk}"
        if serials:
            return back or reverse("campaigns:new", args=[batch.pk])
        return reverse(
            "specimens:register", args=[batch.pk], query={"next": back} if back else None
        )

    form = bind(request, NewBatchForm, initial=initial)
    return form_page(request, form, create, title=_("New batch"), back=reverse("specimens:batches"))


def _likely_maker(revision: str) -> dict[str, Any]:
    """Return the product's last maker or, before a product is chosen, the laboratory's only one.

    A wrong guess looks like an answer, and would be signed in the protocol.
    """
    batches = Batch.objects.order_by("pk").values("maker", "maker_location")
    chosen = Revision.objects.filter(pk=revision).first() if revision.isdecimal() else None
    if chosen and (last := batches.filter(revision__product=chosen.product_id).last()):
        return dict(last)
    last = batches.last()
    return dict(last) if last and not batches.exclude(maker=last["maker"]).exists() else {}


@allow(*services.REGISTRARS)
def edit(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return form_page(
        request,
        bind(request, BatchForm, instance=batch),
        partial(services.change_batch, request.user, batch),
        then=way_back(request) or batch.get_absolute_url(),
        check=partial(services.require_unaccepted, batch),
        title=_("Batch %(number)s") % {"number": batch},
    )


@allow(*services.REGISTRARS)
def register(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return form_page(
        request,
        bind(
            request,
            SerialsForm,
            mixes_heats=batch.product.get_standard().mixes_heats,
            unregistered=batch.size - batch.specimens.count(),
        ),
        partial(services.register_specimens, request.user, batch),
        then=way_back(request) or batch.get_absolute_url(),
        title=_("Register specimens of batch %(number)s") % {"number": batch},
        lead=batch.product,
        submit=_("Register"),
        template="specimens/register.html",
        batch=batch,
    )


@allow(*services.REGISTRARS)
def import_specimens(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return list_import_page(
        request,
        imports.wanted(),
        partial(imports.register_list, request.user, batch),
        then=batch.get_absolute_url(),
        title=_("Register specimens of batch %(number)s") % {"number": batch},
        lead=batch.product,
    )


@allow(Role.MANAGER)
def join_makers(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return form_page(
        request,
        bind(request, SameMakerForm, name=batch.maker),
        partial(services.join_makers, request.user, batch.maker),
        then=batch.get_absolute_url(),
        title=batch.maker,
        lead=_("Batches under both names then share their heats' results, failures included."),
    )
