"""Pages that sign, return, amend and withdraw a protocol."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from campaigns.review.corrections import corrected_failures, corrected_readings
from campaigns.review.equipment_used import certificates_used
from campaigns.state.progress import Progress
from campaigns.views import find_progress
from lims.forms.common import ReasonForm
from lims.models import Role, StoredFile
from lims.views import Request, allow, bind, form_page
from protocols import layout
from protocols.capturing import capture
from protocols.forms import CertificateForm, DetachedSignaturesForm, SignatureForm
from protocols.models import Protocol
from protocols.pdf.typesetting import MissingGlyphsError
from protocols.rendering import explain, render_protocol
from protocols.services import amendments, register, releases, signing
from protocols.services.flags import flags_of
from protocols.services.keys import SIGNERS
from specimens.models import Batch


def draft(request: Request, pk: int) -> HttpResponse:
    progress = find_progress(pk)
    campaign, keys = (
        progress.campaign,
        [document.key for document in progress.programme.test_documents],
    )
    unsaved = Protocol(document=request.GET.get("document", keys[0]))
    if unsaved.document not in keys:
        raise Http404
    if campaign.amendment_reason:
        unsaved.amends = register.last_issued(campaign, unsaved.document)
    headers = {"Content-Disposition": f'inline; filename="draft-{pk}.pdf"'}
    try:
        pdf = render_protocol(capture(progress, unsaved))
    except MissingGlyphsError as error:
        messages.error(request, explain(error))
        return redirect(campaign)
    return HttpResponse(pdf, content_type="application/pdf", headers=headers)


def detail(request: Request, pk: int) -> HttpResponse:
    """Everything about a protocol on one page, with the signature form for whoever is next."""
    protocol = get_object_or_404(Protocol.objects.prefetch_related("signatures__key"), pk=pk)
    if request.method == "POST":
        request.user.require(*SIGNERS)
    signatures = {signature.role: signature for signature in protocol.signatures.all()}
    progress = Progress(protocol.campaign)
    context: dict[str, Any] = layout.arrange(protocol.snapshot, StoredFile.get_absolute_url) | {
        "protocol": protocol,
        "campaign": protocol.campaign,
        "origins": _origins(protocol, progress),
        "certificates": certificates_used(progress),
        "signatures": [(Role(role), signatures.get(role)) for role in protocol.snapshot.signers],
        "package": (package := protocol.package),
        "is_rendered": all(document.file_id for document in package),
        "flags": flags_of(protocol) if protocol.issued_at else [],
    }
    if protocol.status == Protocol.Status.SIGNING:
        context |= {
            "objection": signing.objection_to_signer(request.user, protocol),
            "signers": signing.possible_signers(protocol),
            "stands_in_for": signing.stands_in_for(request.user, protocol),
            "objections": signing.objections_to_signing(protocol),
            "may_send_back": register.may_send_back(request.user, protocol),
            "corrected_failures": list(corrected_failures(progress)),
            "corrections": corrected_readings(protocol.campaign),
        }

    def sign(**values: Any) -> Protocol:
        signing.sign(request.user, protocol, **values)
        say_signed(request, protocol)
        return protocol

    form = bind(request, SignatureForm, needs_acceptance=signing.needs_acceptance(protocol))
    return form_page(request, form, sign, template="protocols/detail.html", **context)


def say_signed(request: Request, protocol: Protocol) -> None:
    names = ", ".join(f"{document.title} {document}" for document in protocol.package)
    messages.success(request, _("You have signed: %(documents)s.") % {"documents": names})


def _origins(protocol: Protocol, progress: Progress) -> dict[str, dict[str, dict[str, Any]]]:
    """By step and serial: the page with every version of its readings, and their original files."""
    sources = protocol.snapshot.contents.sources
    stored = StoredFile.objects.filter(
        sha256__in=[one.sha256 for one in sources], is_withdrawn=False
    )
    files = {file.sha256: file for file in stored}
    origins: dict[str, dict[str, dict[str, Any]]] = {}
    for task in (task for task in progress.tasks if task.measurements):
        own = (s for s in sources if s.step == task.step.key and task.serial in (s.serials or [""]))
        found = {
            "url": task.url,
            "files": [files[source.sha256] for source in own if source.sha256 in files],
        }
        origins.setdefault(task.step.key, {})[task.serial] = found
    return origins


@allow(*SIGNERS)
def send_back(request: Request, pk: int) -> HttpResponse:
    protocol = get_object_or_404(Protocol, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(register.send_back, request.user, protocol),
        then=protocol.campaign.get_absolute_url(),
        back=protocol.get_absolute_url(),
        title=_("Return protocol %(number)s") % {"number": protocol},
        lead=_("Say what must be put right. The campaign opens again and keeps this number."),
        submit=_("Return"),
    )


@allow(*register.REVIEWERS)
def amend(request: Request, pk: int) -> HttpResponse:
    protocol = get_object_or_404(Protocol, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(register.start_amendment, request.user, protocol),
        back=protocol.get_absolute_url(),
        title=_("Amend protocol %(number)s") % {"number": protocol},
        lead=_(
            "The campaign opens for corrections. The amendment prints this reason, and once it "
            "is signed it supersedes this protocol."
        ),
        submit=_("Start the amendment"),
    )


@allow(*register.REVIEWERS)
def abandon(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(amendments.abandon_amendment, request.user, campaign),
        then=campaign.get_absolute_url(),
        title=_("Abandon the amendment"),
        lead=_("The campaign closes again, and its protocol stays as it was issued."),
        submit=_("Abandon the amendment"),
    )


@allow(Role.MANAGER)
def reissue(request: Request, pk: int) -> HttpResponse:
    protocol = get_object_or_404(Protocol, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(releases.reissue, request.user, protocol),
        back=protocol.get_absolute_url(),
        title=_("Reissue document %(number)s") % {"number": protocol},
        lead=_(
            "This document ends. A new one, with the pieces that are fit now, waits to be signed."
        ),
        submit=_("Reissue"),
    )


@allow(Role.MANAGER)
def certify(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    earlier = releases.certificates_of(batch).first()
    order = earlier.snapshot.order if earlier else None
    initial = {"purchaser": order.purchaser, "order": order.number} if order else {}
    return form_page(
        request,
        bind(request, CertificateForm, initial=initial, is_replacement=bool(earlier)),
        partial(releases.certify, request.user, batch),
        check=partial(releases.acceptance_to_certify, batch),
        back=batch.get_absolute_url(),
        title=_("Inspection certificate 3.1 for batch %(number)s") % {"number": batch.number},
        lead=_(
            "By EN 10204, the manufacturer declares in it that the batch complies with the order. "
            "Check the order before you sign: Ressora does not know what it asks for."
        ),
        submit=_("Draw up the certificate"),
    )


@allow(*register.REVIEWERS)
def withdraw(request: Request, pk: int) -> HttpResponse:
    protocol = get_object_or_404(Protocol, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(register.withdraw, request.user, protocol),
        then=protocol.get_absolute_url(),
        check=partial(register.require_withdrawable, protocol),
        title=_("Withdraw protocol %(number)s") % {"number": protocol},
        lead=_("This cannot be undone. If its batch has been accepted, the batch goes on hold."),
        submit=_("Withdraw"),
    )


@allow(*SIGNERS)
def attach_detached(request: Request, pk: int) -> HttpResponse:
    protocol = get_object_or_404(Protocol, pk=pk)
    return form_page(
        request,
        bind(request, DetachedSignaturesForm),
        partial(register.attach_detached_signatures, request.user, protocol),
        then=protocol.get_absolute_url(),
        title=_("Attach to %(record)s") % {"record": protocol},
        lead=_(
            "Download the PDF and sign it with your qualified tool. Ressora keeps the signature "
            "and delivers it with the PDF, but does not check it."
        ),
        submit=_("Attach"),
    )
