from base64 import b32encode

import segno
from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from lims.forms.security import AppForm
from lims.security import second_factor
from lims.views import Request, bind, form_page

OFFERED = "offered_secret"


@never_cache
def authenticator(request: Request) -> HttpResponse:
    user, has_app = request.user, bool(second_factor.factor_of(request.user))
    removes = has_app and "remove" in request.GET
    secret = request.session.setdefault(OFFERED, second_factor.new_secret())

    def change(code: str = "") -> None:
        if removes:
            second_factor.remove_app(user)
        else:
            second_factor.add_app(user, secret=secret, code=code)
        del request.session[OFFERED]
        messages.success(request, _("Saved: %(step)s.") % {"step": _("authenticator app")})

    address = second_factor.generator(secret).get_provisioning_uri(user.username, "Ressora")
    return form_page(
        request,
        bind(request, AppForm, user=user, removes=removes),
        change,
        then="/",
        template="lims/authenticator.html",
        title=_("Authenticator app"),
        submit=_("Remove the app") if removes else _("Save"),
        has_app=has_app,
        removes=removes,
        qr_code=segno.make(address).svg_data_uri(scale=5, light="white"),
        key=b32encode(bytes.fromhex(secret)).decode(),
    )
