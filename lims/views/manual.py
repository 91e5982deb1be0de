"""The manual is open to all: it holds no records, and it must help those who cannot sign in."""

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from lims import manual


@login_not_required
def page(request: HttpRequest, name: str = manual.CONTENTS) -> HttpResponse:
    try:
        found = manual.read(name)
    except OSError:
        raise Http404 from None
    context = {"page": found, "title": found.title}
    return render(request, "lims/manual.html", context)


@login_not_required
def picture(request: HttpRequest, name: str) -> FileResponse:
    try:
        return FileResponse((manual.folder() / "images" / f"{name}.png").open("rb"))
    except OSError:
        raise Http404 from None
