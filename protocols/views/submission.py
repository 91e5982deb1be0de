"""Submitting a campaign and signing its protocol in one step.

The request that submits also waits for the PDF and signs it, so the password and the unlocked key
are never stored. Closing the page does not stop it. If the PDF takes too long, the campaign stays
submitted and the protocol's page asks for the password again.
"""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.review.deviations import deviations_of
from campaigns.review.submission_blockers import blockers_of
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from campaigns.views import find_progress
from lims.hashing import digest
from lims.jobs.waiting import wait_for
from lims.models import Role
from lims.views import Request, allow, bind, form_page
from protocols.forms import SubmissionForm
from protocols.models import Protocol
from protocols.services import register, signing
from protocols.services.keys import UnlockedKey, unlock_key
from protocols.views.review import say_signed

# Well within the minute after which a proxy usually gives up.
RENDERING_S = 30
MOST_RESULTS_SHOWN = 30


@allow(Role.TECHNICIAN)
def submit(request: Request, pk: int) -> HttpResponse:
    progress = find_progress(pk)
    campaign = progress.campaign
    if not campaign.is_editable:
        is_submitted = campaign.status == Campaign.Status.SUBMITTED
        return redirect((is_submitted and campaign.protocols.leading()) or campaign)
    deviations, present = deviations_of(progress), _fingerprint(progress)

    def act(shown: str, password: str = "", deviation_reason: str = "") -> Protocol:
        if shown not in ("", present):
            message = _("The results changed after you opened this page. Check them again.")
            raise ValidationError(message)
        # First, so that a mistyped password submits nothing.
        key = unlock_key(request.user, password) if password else None
        site_url = request.build_absolute_uri("/").rstrip("/")
        protocol = register.submit(
            request.user, campaign, deviation_reason=deviation_reason, site_url=site_url
        )
        if key:
            _sign_when_made(request, protocol, key)
        return protocol

    form = bind(
        request,
        SubmissionForm,
        has_deviations=bool(deviations),
        signs=all(one.signers[0] == Role.TECHNICIAN for one in progress.programme.test_documents),
        initial={"deviation_reason": campaign.deviation_reason},
    )
    return form_page(
        request,
        form,
        act,
        template="protocols/submit.html",
        campaign=campaign,
        progress=progress,
        deviations=deviations,
        obstacles=list(blockers_of(progress)),
        results=_worth_showing(progress),
        shown=present,
    )


def _fingerprint(progress: Progress) -> str:
    parts = (one for task in progress.tasks for one in (task.measurement, task.calculation))
    return digest([one.pk for one in parts if one])


def _worth_showing(progress: Progress) -> list[Task]:
    """Return the finished tasks. Of a large sample, only the specimens that did not pass."""
    done = [task for task in progress.tasks if task.is_done]
    if len(done) <= MOST_RESULTS_SHOWN:
        return done
    return [task for task in done if not task.specimen or task.verdict != Verdict.PASS]


def _sign_when_made(request: Request, protocol: Protocol, key: UnlockedKey) -> None:
    package = Protocol.objects.filter(pk__in=[document.pk for document in protocol.package])
    if not wait_for(package, RENDERING_S):
        message = _("Submitted, but not signed yet. Sign below once the document has been made.")
        messages.warning(request, message)
        return
    try:
        signing.sign_with(request.user, package.get(pk=protocol.pk), key)
    except ValidationError as refusal:
        messages.warning(request, " ".join([_("Submitted, but not signed."), *refusal.messages]))
    else:
        say_signed(request, protocol)
