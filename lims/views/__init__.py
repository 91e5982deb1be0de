"""Helpers that the views of every app share."""

from collections.abc import Callable
from functools import partial, wraps
from io import BytesIO
from typing import Any, TypeVar, cast

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import transaction
from django.forms import BaseForm
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from lims.models import Laboratory, Record, Role, StoredFile, User
from lims.services import who_can
from lims.services.files import read_intact
from lims.services.uploads import PDF
from lims.views.repeats import changes_since, last_change, once

FormT = TypeVar("FormT", bound=BaseForm)
ViewT = TypeVar("ViewT", bound=Callable[..., Any])


class Request(HttpRequest):
    """A request that has passed the middleware: signed in, at a laboratory."""

    user: User
    laboratory: Laboratory


def allow(*roles: Role) -> Callable[[ViewT], ViewT]:
    """Allow only these roles to open a page. The service checks the role again."""

    def decorate(view: ViewT) -> ViewT:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> Any:
            try:
                request.user.require(*roles)
            except PermissionDenied as refusal:
                raise PermissionDenied(f"{refusal} {who_can(*roles)}") from refusal
            return view(request, *args, **kwargs)

        return cast(ViewT, guarded)

    return decorate


def bind(request: HttpRequest, form_class: type[FormT], **options: Any) -> FormT:
    if request.method == "POST":
        return form_class(request.POST, request.FILES, **options)
    return form_class(**options)


def show_refusal(form: BaseForm, refusal: ValidationError) -> None:
    """Show a service's errors at their fields, or on top if the form has no such field."""
    for name, errors in refusal.update_error_dict({}).items():
        is_shown = name in form.fields and not form[name].is_hidden
        form.add_error(name if is_shown else NON_FIELD_ERRORS, errors)


def way_back(request: HttpRequest) -> str | None:
    """Return the page of this site that the request asks to go back to."""
    path = request.GET.get("next") or request.POST.get("next", "")
    return path if path[:1] == "/" and url_has_allowed_host_and_scheme(path, None) else None


def form_page(
    request: HttpRequest,
    form: BaseForm,
    act: Callable[..., Any],
    *,
    then: Any = None,
    template: str = "lims/form_page.html",
    check: Callable[[], object] | None = None,
    about: Record | None = None,
    **context: Any,
) -> HttpResponse:
    """Show a form. Once it is valid, call `act` with its values and go to `then` or the result.

    `check` raises `ValidationError` if the action is not possible now, and the page then says why
    instead of asking anything. A form that asks only for a reason needs none: `act` is tried
    without the reason, which a service must therefore ask for last.

    If `about`, or the form's instance, has changed since the page was opened, the page lists the
    changes and keeps what was typed.

    With `?doubts`, nothing is done: the answer only lists the improbable numbers in the form.
    """
    if "doubts" in request.GET:
        return JsonResponse({"doubts": form.doubts() if hasattr(form, "doubts") else {}})
    about = about or getattr(form, "instance", None)
    watched = about if isinstance(about, Record) and about.pk else None
    context = {"form": form, "back": then, **context}

    def show() -> HttpResponse:
        return render(request, template, context | {"seen": watched and last_change(watched)})

    def handle() -> HttpResponse:
        if watched and (changes := changes_since(watched, request.POST.get("seen", ""))):
            context["changes_meanwhile"] = changes
        elif form.is_valid():
            try:
                result = act(**form.cleaned_data)
            except ValidationError as refusal:
                show_refusal(form, refusal)
            else:
                return redirect(then or result)
        return show()

    if form.is_bound:
        return once(request, handle)
    if check is None and list(form.fields) == ["reason"]:
        check = partial(act, reason="")
    context["refusals"] = _refusals(check) if check else []
    return show()


def _refusals(check: Callable[[], object]) -> list[str]:
    """Return the errors that no field of a form could put right."""
    try:
        # Opening a page must change nothing, even if the service finds nothing to refuse.
        with transaction.atomic():
            check()
            transaction.set_rollback(True)
    except ValidationError as refusal:
        return ValidationError(refusal.update_error_dict({}).get(NON_FIELD_ERRORS, [])).messages
    return []


def file_response(file: StoredFile, *, download: bool = False) -> FileResponse:
    if file.is_withdrawn:
        raise Http404
    is_viewable = file.content_type != "application/octet-stream"
    response = FileResponse(
        BytesIO(read_intact(file)) if file.content_type == PDF else file.open(),
        as_attachment=download or not is_viewable,
        filename=file.name,
        content_type=file.content_type,
    )
    response["Cache-Control"] = "private, no-cache"
    return response
