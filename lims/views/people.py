from functools import partial

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from lims.forms.people import AccountForm, NewAccountForm, NewPasswordForm, OwnPasswordForm
from lims.lists import AccountFilter, AccountTable, list_page
from lims.models import Role, User
from lims.services import people as services
from lims.views import Request, allow, bind, form_page


@allow(Role.ADMINISTRATOR)
def accounts(request: Request) -> HttpResponse:
    rows = User.objects.order_by("-is_active", "full_name")
    return list_page(request, "lims/accounts.html", AccountTable, AccountFilter, rows)


@allow(Role.ADMINISTRATOR)
def new_account(request: Request) -> HttpResponse:
    return form_page(
        request,
        bind(request, NewAccountForm),
        partial(services.create_account, request.user),
        then=reverse("lims:accounts"),
        title=_("New account"),
        lead=_("Its owner replaces this password at the first sign-in."),
    )


@allow(Role.ADMINISTRATOR)
def account(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    return form_page(
        request,
        bind(request, AccountForm, instance=person),
        partial(services.change_account, request.user, person),
        then=reverse("lims:accounts"),
        template="lims/account.html",
        title=person.full_name,
        person=person,
    )


@allow(Role.ADMINISTRATOR)
def reset_password(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    return form_page(
        request,
        bind(request, NewPasswordForm),
        partial(services.reset_password, request.user, person),
        then=person.get_absolute_url(),
        title=_("Reset the password of %(name)s") % {"name": person},
        lead=_(
            "They replace it at the next sign-in and get a new signing key. "
            "What they have already signed stays valid."
        ),
    )


def password(request: Request) -> HttpResponse:
    def change(password: str, current: None) -> None:
        user = services.change_own_password(request.user, password=password)
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password has been changed."))

    return form_page(
        request,
        bind(request, OwnPasswordForm, user=request.user),
        change,
        then="/",
        title=_("Change your password"),
        lead=_("Your password also locks your signing key, so nobody else should know it."),
    )
