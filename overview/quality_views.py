"""Pages that look across batches: trends, an instrument's impact, a batch's dossier."""

from datetime import date

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.presentation.wording import words
from campaigns.services.decisions import hold_batches
from equipment.models import Equipment
from lims import exports
from lims.forms.common import ReasonForm
from lims.forms.fields import DayField
from lims.models import Role
from lims.views import Request, bind, show_refusal
from overview import dossier, impact, trend_plot
from overview.trends import Figure, History
from specimens.models import Batch, Product, Specimen


class SinceForm(forms.Form):
    since = DayField(label=gettext_lazy("From"), required=False)


class TrendForm(forms.Form):
    figure = forms.ChoiceField(label=gettext_lazy("Quantity"), required=False)
    heat = forms.ChoiceField(label=gettext_lazy("Heat"), required=False)
    maker = forms.ChoiceField(label=gettext_lazy("Maker"), required=False)

    def offer(self, product: Product, figures: dict[str, Figure]) -> None:
        by_step: dict[str, list[tuple[str, str]]] = {}
        for key, one in figures.items():
            by_step.setdefault(words(one.step.title), []).append((key, words(one.quantity.label)))
        batches = Batch.objects.filter(revision__product=product)
        own_heats = Specimen.objects.filter(product=product).exclude(own_heat="")
        heats = {*batches.values_list("heat", flat=True)}
        heats |= {*own_heats.values_list("own_heat", flat=True).distinct()}
        makers = {*batches.values_list("maker", flat=True)}
        choices = {"figure": list(by_step.items())} | {
            name: [("", _("All")), *((one, one) for one in sorted(found))]
            for name, found in (("heat", heats), ("maker", makers))
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]


def trends(request: Request, pk: int) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk)
    history, form = History(product), TrendForm(request.GET)
    form.offer(product, history.figures)
    given = form.cleaned_data if form.is_valid() else {}
    found = history.trends(given.get("heat", ""), given.get("maker", ""))
    flagged = [trend for trend in found.values() if trend.is_flagged]
    key = given.get("figure") or next((one.figure.key for one in (*flagged, *found.values())), "")
    form.data = {**given, "figure": key}
    trend = found.get(key)
    context = {"product": product, "filters": form, "has_figures": bool(history.figures)}
    shown = {"trend": trend, "plot": trend and trend_plot.lay_out(trend), "flagged": flagged}
    return render(request, "overview/trends.html", {**context, **shown})


def equipment_impact(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Equipment, pk=pk)
    usual = impact.last_good_day(equipment)
    filters = SinceForm(request.GET if "since" in request.GET else {"since": usual})
    since = filters.cleaned_data["since"] if filters.is_valid() else usual
    reliances = impact.trace(equipment, since or date.min)
    released, form = impact.released_batches(reliances), bind(request, ReasonForm)
    if request.method == "POST":
        request.user.require(Role.MANAGER)
    if form.is_valid():
        try:
            hold_batches(
                request.user, released, reason=f"{equipment}: {form.cleaned_data['reason']}"
            )
        except ValidationError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(
                request, _("Batches put on hold: %(count)s") % {"count": len(released)}
            )
            return redirect(request.get_full_path())
    context = {"equipment": equipment, "filters": filters, "form": form}
    found = {"reliances": reliances, "released": released}
    return render(request, "overview/impact.html", {**context, **found})


def batch_dossier(request: Request, pk: int) -> FileResponse:
    batch = get_object_or_404(Batch, pk=pk)
    name = exports.file_name(f"{_('Dossier')} {batch}", "zip")
    return FileResponse(dossier.zipped(batch), as_attachment=True, filename=name)
