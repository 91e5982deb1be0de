from functools import partial

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from lims.forms.people import (
    AccountForm,
    CustomerAccountForm,
    NewAccountForm,
    NewAccountsForm,
    OwnPasswordForm,
    TemporaryPasswordForm,
    TokenForm,
)
from lims.lists import AccountFilter, AccountTable, list_page
from lims.models import Role, User
from lims.services import people as services
from lims.views import Request, allow, bind, form_page, show_refusal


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
        lead=_("The user replaces this password at the first sign-in."),
    )


@never_cache
@allow(Role.ADMINISTRATOR)
def new_accounts(request: Request) -> HttpResponse:
    form = bind(request, NewAccountsForm)
    if form.is_valid():
        try:
            made = services.create_accounts(request.user, **form.cleaned_data)
        except ValidationError as refusal:
            show_refusal(form, refusal)
        else:
            # Shown in this very answer: to outlive a redirect, they would have to be stored.
            return render(request, "lims/passwords.html", {"accounts": made})
    context = {
        "title": _("Add the people"),
        "lead": _(
            "Write each name as it should stand in a signature. A blank user name is made from "
            "it. The temporary passwords are shown next."
        ),
        "form": form,
        "back": reverse("lims:accounts"),
    }
    return render(request, "lims/new_accounts.html", context)


@allow(Role.ADMINISTRATOR)
def account(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    return form_page(
        request,
        bind(request, CustomerAccountForm if person.is_customer else AccountForm, instance=person),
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
        bind(request, TemporaryPasswordForm),
        partial(services.reset_password, request.user, person),
        then=person.get_absolute_url(),
        title=_("Reset the password of %(name)s") % {"name": person},
        lead=_(
            "They replace it at the next sign-in and get a new signing key. "
            "What they have already signed stays valid."
        ),
    )


def password(request: Request) -> HttpResponse:
    def change(password: str, current: None = None) -> None:
        user = services.change_own_password(request.user, password=password)
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password has been changed."))

    return form_page(
        request,
        bind(request, OwnPasswordForm, user=request.user),
        change,
        then="/",
        title=_("Choose your own password")
        if request.user.password_is_temporary
        else _("Change your password"),
        lead=""
        if request.user.is_customer
        else _("Your password also locks your signing key, so nobody else should know it."),
    )


@never_cache
def tokens(request: Request) -> HttpResponse:
    form, secret = bind(request, TokenForm), ""
    if form.is_valid():
        # Shown in this very answer: to outlive a redirect, it would have to be stored.
        form, secret = TokenForm(), services.issue_token(request.user, **form.cleaned_data)
    context = {
        "title": _("API tokens"),
        "lead": _("A program that has your token acts in your name. It cannot sign."),
        "form": form,
        "secret": secret,
        "tokens": request.user.tokens.filter(revoked_at=None).order_by("-pk"),
    }
    return render(request, "lims/tokens.html", context)


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    services.revoke_token(request.user, get_object_or_404(request.user.tokens, pk=pk))
    return redirect("lims:tokens")
