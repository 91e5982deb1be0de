"""A signer's certificate from an outside authority."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lims.views import Request, allow, bind, form_page
from protocols.forms import OutsideKeyForm
from protocols.services import outside_keys
from protocols.services.keys import SIGNERS, current_key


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
