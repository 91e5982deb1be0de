"""A signer's own certificate, and the list of all signing keys."""

from functools import partial

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lims.views import Request, allow, bind, form_page
from protocols.forms import OutsideKeyForm, RevocationForm
from protocols.models import Signature, SigningKey
from protocols.services import outside_keys
from protocols.services.keys import REVOKERS, SIGNERS, current_key, revoke_key


@allow(*SIGNERS)
def own(request: Request) -> HttpResponse:
    if "stop" in request.POST:
        outside_keys.stop_using(request.user)
        return redirect(request.path)
    return form_page(
        request,
        bind(request, OutsideKeyForm),
        partial(outside_keys.import_key, request.user),
        then=request.path,
        template="protocols/key.html",
        title=_("Signing certificate"),
        submit=_("Sign with this certificate"),
        key=current_key(request.user),
    )


@allow(*REVOKERS)
def index(request: Request) -> HttpResponse:
    keys = SigningKey.objects.order_by("owner_name", "-pk")
    made = Signature.objects.order_by().values_list("key").annotate(Count("pk"))
    return render(request, "protocols/keys.html", {"keys": keys, "signature_counts": dict(made)})


@allow(*REVOKERS)
def revoke(request: Request, pk: int) -> HttpResponse:
    key = get_object_or_404(SigningKey, pk=pk)
    return form_page(
        request,
        bind(request, RevocationForm, initial={"since": key.revoked_from}),
        partial(revoke_key, request.user, key),
        then=request.path,
        back=reverse("protocols:keys"),
        template="protocols/revoke.html",
        title=_("Revoke the key of %(name)s") % {"name": key.owner_name},
        lead=_(
            "Signatures made with this key from that time on are no longer valid. "
            "If the password was stolen too, reset it."
        ),
        submit=_("Correct the time") if key.revoked_from else _("Revoke"),
        key=key,
        touched=Signature.revoked()
        .filter(key=key)
        .select_related("protocol")
        .defer("protocol__data"),
    )
