"""Typing a step's readings: the form, its live preview and its draft."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculations.core.inputs import RefusedError
from calculations.core.results import Result, Verdict
from calculations.wording import entry
from campaigns import guide
from campaigns.forms.measuring import MeasurementForm
from campaigns.progress import Progress, Slot
from campaigns.services.measuring import NewerVersionError, record_measurement
from campaigns.views import find_progress, find_slot
from lims.models import Draft, Role
from lims.views import Request, allow, show_refusal


@never_cache
@allow(Role.TECHNICIAN)
def measure(request: Request, pk: int, key: str) -> HttpResponse:
    slot = find_slot(find_progress(pk), key)
    if not slot.step.typed:
        return redirect(slot.url)
    if request.method == "POST":
        return _save(request, slot)
    if slot.sourced is None or not slot.campaign.is_editable:
        return redirect(slot.url)
    draft = _drafts(request, slot).first()
    form = MeasurementForm(QueryDict(draft.query) if draft else None, slot=slot, draft=True)
    return _page(request, form, draft=draft)


def _save(request: Request, slot: Slot) -> HttpResponse:
    if request.POST.get("based_on") != str(len(slot.measurements)):
        return _show_both_versions(request, slot)
    form = MeasurementForm(request.POST, slot=slot)
    if not form.is_valid():
        return _page(request, form)
    try:
        measurement = record_measurement(
            request.user, slot.campaign, slot.step.key, slot.specimen, **form.cleaned_data
        )
    except NewerVersionError:
        return _show_both_versions(request, find_slot(Progress(slot.campaign), slot.key))
    except RefusedError as refusal:
        form.show_problems(slot.step.method.input, refusal.problems)
    except ValidationError as refusal:
        show_refusal(form, refusal)
    else:
        _drafts(request, slot).delete()
        messages.success(request, _("Saved: %(step)s.") % {"step": measurement})
        result = _result(form)
        goes_on = measurement.version == 1 and result and result.verdict == Verdict.PASS
        following = guide.next_entry(Progress(slot.campaign)) if goes_on else None
        return redirect(following.url if following else slot.campaign)
    return _page(request, form)


def _show_both_versions(request: Request, slot: Slot) -> HttpResponse:
    """Keep what was typed beside the newer version. Saving again then corrects that one."""
    typed = request.POST.copy()
    typed["based_on"] = str(len(slot.measurements))
    form = MeasurementForm(typed, slot=slot, draft=True)
    return _page(request, form, status=409, newer=slot.measurement)


def _page(request: Request, form: MeasurementForm, status: int = 200, **extra: Any) -> HttpResponse:
    slot = form.slot
    context = {
        "campaign": slot.campaign,
        "slot": slot,
        "form": form,
        "result": _result(form),
        "columns": slot.step.method.columns,
        "known": [
            (f, entry(f, (slot.sourced or {}).get(f.name))) for f in slot.step.sourced_fields
        ],
    }
    return render(request, "campaigns/measure.html", context | extra, status=status)


@require_POST
@allow(Role.TECHNICIAN)
def preview(request: Request, pk: int, key: str) -> HttpResponse:
    """Keep the draft, and answer with the errors and the result of what is typed so far."""
    slot = find_slot(find_progress(pk), key)
    typed = request.POST.copy()
    typed.pop("csrfmiddlewaretoken", None)
    Draft.objects.update_or_create(
        user=request.user, key=slot.url, defaults={"query": typed.urlencode()}
    )
    form = MeasurementForm(typed, slot=slot, draft=True)
    result = _result(form)
    errors = {name: " ".join(map(str, found)) for name, found in form.errors.items() if found}
    errors |= {cell.key: cell.error for grid in form.grids for cell in grid.cells() if cell.error}
    context = {"result": result, "form": form}
    return JsonResponse(
        {
            "panel": render_to_string("campaigns/live_result.html", context),
            "errors": errors,
            "computed": {key: text for grid in form.grids for key, text in grid.computed.items()},
            "saved": _("Draft saved at %(time)s") % {"time": f"{timezone.localtime():%H:%M}"},
        }
    )


@require_POST
@allow(Role.TECHNICIAN)
def discard_draft(request: Request, pk: int, key: str) -> HttpResponse:
    slot = find_slot(find_progress(pk), key)
    _drafts(request, slot).delete()
    return redirect("campaigns:measure", pk, key)


def _drafts(request: Request, slot: Slot) -> QuerySet[Draft]:
    return Draft.objects.filter(user=request.user, key=slot.url)


def _result(form: MeasurementForm) -> Result | None:
    """Judge the typed readings with the very function that will judge the stored ones."""
    if not form.is_bound:
        result = form.slot.result
    else:
        form.is_valid()
        result = form.slot.step.method.function(form.given) if form.given else None
    for grid in form.grids:
        grid.fill(result.columns if result else ())
    return result
