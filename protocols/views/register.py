"""Finding and fetching protocols."""

import csv
from collections.abc import Iterable
from hashlib import sha256
from io import StringIO
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from lims.lists import list_page
from lims.services.files import read_intact
from lims.views import Request, bind, file_response
from protocols import lists
from protocols.forms import CopyForm
from protocols.lists import ProtocolFilter, ProtocolTable, register
from protocols.models import Authority, Protocol, trusted_certificates
from protocols.services.flags import flags_of

AUTHORITY_FILE = "ressora-authority.pem"
MAX_PROTOCOLS_IN_ZIP = 1000


def index(request: Request) -> HttpResponse:
    if request.user.is_customer:
        own = register().open_to(request.user).select_related("campaign__request")
        table, filters = lists.OwnDocumentTable, lists.OwnDocumentFilter
        return list_page(request, "protocols/own.html", table, filters, own)
    return list_page(request, "protocols/index.html", ProtocolTable, ProtocolFilter, register())


def affected(request: Request) -> HttpResponse:
    return list_page(
        request,
        "protocols/affected.html",
        lists.AffectedTable,
        lists.AffectedFilter,
        lists.affected(),
    )


def pdf(request: Request, pk: int) -> FileResponse:
    protocol = get_object_or_404(Protocol.objects.open_to(request.user), pk=pk)
    if protocol.file is None:
        raise Http404
    return file_response(protocol.file, download="download" in request.GET)


def archive(request: Request) -> HttpResponseBase:
    """Download the ticked protocols or, if none is ticked, all that the filters find."""
    issued = register().open_to(request.user).filter(status__in=Protocol.EVER_ISSUED)
    protocols = ProtocolFilter(request.GET, issued).qs
    if chosen := request.GET.getlist("chosen"):
        protocols = protocols.filter(number__in=[name for name in chosen if name.isprintable()])
    if not 0 < protocols.count() <= MAX_PROTOCOLS_IN_ZIP:
        message = _("Select from 1 to %(limit)s issued protocols.")
        messages.error(request, message % {"limit": MAX_PROTOCOLS_IN_ZIP})
        return redirect("protocols:index")
    return FileResponse(_zipped(protocols), as_attachment=True, filename="protocols.zip")


def _zipped(protocols: Iterable[Protocol]) -> IO[bytes]:
    # A PDF cannot say that it has since been superseded, so a list of statuses goes with them.
    listing = StringIO()
    rows = csv.writer(listing)
    rows.writerow(["file", "status", "verdict", "sha256"])
    content = TemporaryFile()  # noqa: SIM115 (the response closes it)
    with ZipFile(content, "w") as zipped:
        for protocol in protocols:
            if file := protocol.file:
                for delivered in (file, *protocol.detached_signatures):
                    zipped.writestr(delivered.name, read_intact(delivered))
                rows.writerow([file.name, protocol.status, protocol.verdict, file.sha256])
        zipped.writestr("register.csv", listing.getvalue())
        zipped.writestr(AUTHORITY_FILE, trusted_certificates())
    content.seek(0)
    return content


@login_not_required
def authority(request: HttpRequest) -> HttpResponse:
    """Download the authority's certificate. It is public, so anyone can check signatures."""
    return HttpResponse(
        get_object_or_404(Authority).public_file,
        content_type="application/x-pem-file",
        headers={"Content-Disposition": f'attachment; filename="{AUTHORITY_FILE}"'},
    )


@login_not_required
def status(request: HttpRequest, code: str) -> HttpResponse:
    """Where a protocol's QR code leads. It shows whether the document stands, and no readings."""
    protocol = get_object_or_404(Protocol, verification_code=code)
    form = bind(request, CopyForm)
    context = {"protocol": protocol, "form": form, "is_compared": form.is_valid()}
    context["flags"] = flags_of(protocol) if protocol.issued_at else []
    if form.is_valid() and protocol.issued_at and protocol.file:
        digest = sha256(form.cleaned_data["copy"].read()).hexdigest()
        context["is_the_same"] = digest == protocol.file.sha256
    return render(request, "protocols/status.html", context)
