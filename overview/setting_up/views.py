from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from equipment import kit, services
from equipment.forms.kit import KitForm
from inspections.offering import programmes_for
from lims.views import Request, allow, bind, form_page, way_back
from specimens.models import Product


@allow(*services.KEEPERS)
def register_kit(request: Request, pk: int) -> HttpResponse:
    """Offer the equipment that one of the product's tests needs and the laboratory lacks."""
    product = get_object_or_404(Product, pk=pk)
    if not (programmes := programmes_for(product)):
        return redirect(product)
    programme = programmes.get(request.GET.get("programme", ""), next(iter(programmes.values())))
    needed = kit.kit_for(programme, product.revisions.all()[0].drawing)
    lacking = kit.lacking(needed, kit.in_service())
    # What was typed is kept, even if somebody has registered such a piece meanwhile.
    pieces = [one for one in needed if one in lacking or f"{one.key}-name" in request.POST]
    return form_page(
        request,
        bind(request, KitForm, pieces=pieces),
        partial(services.register_several, request.user),
        then=way_back(request) or product.get_absolute_url(),
        template="overview/kit.html",
        title=_("Equipment for a test"),
        lead=product,
        programmes=programmes.values(),
        chosen=programme,
    )
