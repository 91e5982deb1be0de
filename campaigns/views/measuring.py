"""Typing a step's readings: the form, its live preview and its draft."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculations.presentation.wording import words
from campaigns.forms.measuring import MeasurementForm, ReadingsForm
from campaigns.forms.rows import RowForm
from campaigns.forms.sheets import SheetForm, part_to_open, parts_of
from campaigns.review.deviations import unfit
from campaigns.services.measuring import NewerVersionError
from campaigns.state.progress import Progress
from campaigns.state.tasks import ROW_MARK
from campaigns.views import find_progress, find_task
from campaigns.views.onward import onward
from lims.models import Draft, PendingFile, Role
from lims.views import Request, allow, show_refusal
from lims.views.records import attachment_page
from lims.views.repeats import once


def _find_form(pk: int, key: str) -> Callable[..., ReadingsForm] | None:
    """Return the step's form, or None if nothing can be typed at this step now."""
    progress = find_progress(pk)
    key, is_numbered, number = key.partition(ROW_MARK)
    tasks = [task for task in progress.tasks if task.entry_key == key]
    if is_numbered and not (tasks and tasks[0].step.is_sheet):
        return _find_row_form(progress, key, number)
    if not tasks:
        raise Http404
    step = tasks[0].step
    tasks = [task for task in tasks if not task.is_waived]
    if not step.typed or not tasks or any(task.sourced is None for task in tasks):
        return None
    if not step.is_sheet:
        return partial(MeasurementForm, progress=progress, tasks=tasks)
    if is_numbered and number not in (str(part.number) for part in parts_of(tasks)):
        raise Http404
    return partial(SheetForm, progress=progress, tasks=tasks, part=int(number or 0))


def _find_row_form(progress: Progress, key: str, number: str) -> Callable[..., ReadingsForm] | None:
    task = find_task(progress, key)
    if not task.step.is_typed_by_rows or number not in map(str, range(1, len(task.rows) + 2)):
        raise Http404
    if task.sourced is None:
        return None
    return partial(RowForm, progress=progress, tasks=[task], number=int(number))


@never_cache
@allow(Role.TECHNICIAN)
def measure(request: Request, pk: int, key: str) -> HttpResponse:
    if (make_form := _find_form(pk, key)) is None:
        return redirect("campaigns:detail", pk)
    if request.method == "POST":
        return once(
            request, partial(_save, request, make_form(request.POST, request.FILES), pk, key)
        )
    draft = _drafts(request, pk, key).first()
    form = make_form(QueryDict(draft.query) if draft else None, draft=True)
    if not form.progress.campaign.is_editable:
        return redirect(form.tasks[0].url)
    if isinstance(form, SheetForm) and len(form.parts) > 1 and not (form.part or draft):
        return redirect(part_to_open(form.parts, request.GET.get("specimen", "")).url)
    return _page(request, form, draft=draft)


def _save(request: Request, form: ReadingsForm, pk: int, key: str) -> HttpResponse:
    if request.POST.get("based_on") != str(form.initial["based_on"]):
        return _show_both_versions(request, pk, key)
    if not form.is_valid():
        return _page(request, form)
    try:
        goes_on = form.save(request.user)
    except NewerVersionError:
        return _show_both_versions(request, pk, key)
    except ValidationError as refusal:
        show_refusal(form, refusal)
        return _page(request, form)
    _drafts(request, pk, key).delete()
    PendingFile.objects.filter(key__in=request.POST.get("sources", "").split()).delete()
    task = form.tasks[0]
    name = ", ".join(
        filter(None, (words(task.step.title), "" if task.step.is_sheet else task.serial))
    )
    messages.success(request, _("Saved: %(step)s.") % {"step": name})
    progress = Progress(task.campaign)
    _warn_of_unfit_instruments(request, progress, {one.key for one in form.tasks})
    if task.step.form.files:
        return redirect(task.url)
    if isinstance(form, SheetForm) and (part := form.next_part):
        return redirect(part.url)
    return redirect(onward(progress) if goes_on else task.campaign)


def _warn_of_unfit_instruments(request: Request, progress: Progress, saved: set[str]) -> None:
    """Warn at once about unfit instruments, while the specimen can still be measured again."""
    measured = (pair for pair in progress.with_instruments if pair[0].key in saved)
    # A sheet's specimens share their instruments, so one specimen's findings name them all.
    found = max((list(unfit(*pair)) for pair in measured), key=len, default=[])
    for finding in found:
        messages.warning(request, words(finding.text or ""))


def _show_both_versions(request: Request, pk: int, key: str) -> HttpResponse:
    """Keep what was typed beside the newer version. Saving again then corrects that one."""
    if (make_form := _find_form(pk, key)) is None:
        return redirect("campaigns:detail", pk)
    saved, typed = make_form(), request.POST.copy()
    if isinstance(saved, RowForm) and not saved.was_there_at(typed.get("based_on", "")):
        # Two people have each added a row, and both rows are wanted.
        make_form = partial(make_form, number=len(saved.task.rows) + 1)
    typed["based_on"] = str(saved.initial["based_on"])
    return _page(request, make_form(typed, draft=True), status=409, newer=saved.latest)


def _page(request: Request, form: ReadingsForm, status: int = 200, **extra: Any) -> HttpResponse:
    context = {"campaign": form.progress.campaign, "task": form.tasks[0], "form": form}
    return render(request, form.page, context | extra, status=status)


@require_POST
@allow(Role.TECHNICIAN)
def preview(request: Request, pk: int, key: str) -> HttpResponse:
    """Keep the draft, and answer with the errors and the result of what is typed so far."""
    make_form, typed = _find_form(pk, key), request.POST.copy()
    typed.pop("csrfmiddlewaretoken", None)
    Draft.objects.update_or_create(
        user=request.user, key=f"{pk}/{key}", defaults={"query": typed.urlencode()}
    )
    saved = _("Draft saved at %(time)s") % {"time": f"{timezone.localtime():%H:%M}"}
    live = make_form(typed, draft=True).live() if make_form else {}
    return JsonResponse({"errors": {}, "computed": {}, "saved": saved, **live})


@require_POST
@allow(Role.TECHNICIAN)
def discard_draft(request: Request, pk: int, key: str) -> HttpResponse:
    _drafts(request, pk, key).delete()
    return redirect("campaigns:measure", pk, key)


def _drafts(request: Request, pk: int, key: str) -> QuerySet[Draft]:
    return Draft.objects.filter(user=request.user, key=f"{pk}/{key}")


@allow(Role.TECHNICIAN, Role.MANAGER)
def attach(request: Request, pk: int, key: str) -> HttpResponse:
    task = find_task(find_progress(pk), key)
    if not (task.step.form.files and task.measurement and task.campaign.is_editable):
        return redirect(task.url)
    return attachment_page(request, task.measurement.shared_from or task.measurement, back=task.url)
