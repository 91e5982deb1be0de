"""The administrator's page of daily backups."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lims.backup import daily
from lims.forms.people import BackupPlanForm
from lims.models import DailyBackup, Job, Laboratory, Role
from lims.views import Request, allow, bind, form_page


@allow(Role.ADMINISTRATOR)
def backups(request: Request) -> HttpResponse:
    if "now" in request.POST:
        daily.back_up_now(request.user)
        return redirect(request.path)
    return form_page(
        request,
        bind(request, BackupPlanForm, instance=Laboratory.objects.get()),
        partial(daily.change_plan, request.user),
        then=request.path,
        back=None,
        template="lims/backups.html",
        title=_("Backups"),
        is_offered=daily.is_offered(),
        warnings=list(daily.warnings(request.laboratory)),
        last=daily.finished().first(),
        is_running=DailyBackup.objects.filter(state=Job.State.PENDING).exists(),
    )
