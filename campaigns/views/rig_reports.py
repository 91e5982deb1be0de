from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from campaigns.models import Run
from campaigns.rigs.watch import Watch
from campaigns.services import rig_reports
from campaigns.services.confirmations import confirm_reports
from equipment.models import Equipment
from equipment.services import KEEPERS
from lims.models import Role
from lims.views import Request, allow, bind, form_page


class ConfirmationForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason for the pause"), max_length=200)
    ends = forms.BooleanField(
        label=gettext_lazy("The run has ended, and no further specimen broke"), required=False
    )


def board(request: Request) -> HttpResponse:
    runs = (
        Run.objects.filter(status__in=Run.UNFINISHED)
        .select_related("rig", "campaign__revision__product")
        .prefetch_related("entries", "mounts__specimen")
    )
    # The last one for a rig wins: a run under way, or else the earliest booking.
    ordered = sorted(
        runs, key=lambda run: (run.status in Run.UNDER_WAY, -run.starts_at.timestamp())
    )
    watches = {run.rig_id: Watch(run) for run in ordered}
    rigs = Equipment.objects.filter(kind=Equipment.Kind.RIG, in_service=True).order_by("name")
    tiles = [(rig, watches.get(rig.pk)) for rig in rigs]
    return render(request, "campaigns/wall.html", {"tiles": tiles})


def progress(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return render(request, "campaigns/watch.html", {"watch": Watch(run), "is_own_page": True})


@allow(Role.TECHNICIAN)
def confirm(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    watch = Watch(run)
    form = bind(request, ConfirmationForm, initial={"ends": watch.cycles >= run.target_cycles})
    if all(stop.reason or not stop.resumed_at for stop in watch.unlogged_stops):
        del form.fields["reason"]
    return form_page(
        request,
        form,
        partial(confirm_reports, request.user, run),
        then=run.get_absolute_url(),
        template="campaigns/confirm.html",
        title=_("Confirm what the rig reported"),
        lead=run,
        submit=_("Enter it in the log"),
        watch=watch,
    )


@never_cache
@allow(*KEEPERS)
def token(request: Request, pk: int) -> HttpResponse:
    rig, secret = get_object_or_404(Equipment, pk=pk, kind=Equipment.Kind.RIG), ""
    if "issue" in request.POST:
        secret = rig_reports.issue_token(request.user, rig)
    elif "revoke" in request.POST:
        rig_reports.revoke_token(request.user, rig)
    context = {
        "rig": rig,
        "secret": secret,
        "token": rig.tokens.filter(is_revoked=False).first(),
        "latest": rig.minutes.last(),
    }
    return render(request, "campaigns/rig_token.html", context)
