from typing import Any

from django import forms
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from calculations.presentation.wording import words
from campaigns.forms.circumstances import RequestField, requests_for
from campaigns.models import Campaign
from campaigns.sampling.stock import free_specimens, other_stock
from campaigns.services.samples import required_size
from inspections.offering import programmes_for
from lims.forms.fields import CountField, TextField
from specimens.models import Batch, Specimen


class SpecimensForm(forms.Form):
    specimens = forms.ModelMultipleChoiceField(
        Specimen.objects.none(), label=_("Specimens"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, batch: Batch, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["specimens"]
        field.queryset = self.free = free_specimens(batch)
        if not self.free.exists():
            field.help_text = _("The batch has no untested specimens. Register some.")


class CampaignForm(SpecimensForm):
    """It asks only what the chosen kind of test needs, and is fetched again when that changes."""

    programme = forms.ChoiceField(label=_("Kind of test"), widget=forms.RadioSelect)
    agreed_size = CountField(label=_("Specimens in the sample"), min_value=1)
    agreement = forms.CharField(
        label=_("Agreement on the sample's size"), max_length=200, required=False
    )
    stock = forms.ModelMultipleChoiceField(
        Batch.objects.none(),
        label=_("Also draw from these batches in stock"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    language = forms.ChoiceField(label=_("Language of the protocol"), choices=settings.LANGUAGES)

    field_order = ["programme", "specimens"]

    def __init__(self, *args: Any, batch: Batch, **kwargs: Any) -> None:
        super().__init__(*args, batch=batch, **kwargs)
        programmes = list(programmes_for(batch.product).values())
        wanted = self.data.get("programme", self.initial.get("programme"))
        programme = next(
            (programme for programme in programmes if programme.key == wanted), programmes[0]
        )
        sample, size = programme.sample, required_size(programme, batch)
        fields: Any = self.fields
        fields["programme"].choices = [
            (programme.key, words(programme.title)) for programme in programmes
        ]
        self.initial.update({"programme": programme.key, "specimens": self.free[:size]})
        if requests := requests_for(batch):
            fields["request"] = RequestField(requests)
            # A later test of the batch must not reach a customer because nobody looked.
            waiting = requests.exclude(campaigns__batch=batch)
            self.initial.setdefault("request", waiting[0].pk if len(waiting) == 1 else None)
        fields["stock"].queryset = other_stock(batch)
        if not (sample.spans_batches and fields["stock"].queryset):
            del self.fields["stock"]
        if sample.is_random or size == 0:
            del self.fields["specimens"]
        if size == 0:
            note = _("A calculation, which takes no specimens.")
        elif size is None:
            note = _(
                "No standard or drawing sets the sample size: enter the agreed one (%(clause)s)."
            )
        elif size == batch.size and sample.is_random and not sample.pool:
            note = _("Every piece of the batch is inspected.")
        elif sample.pool:
            note = _("To be drawn blind from the accepted pieces: %(count)s (%(clause)s).")
        elif sample.is_random:
            note = _(
                "Specimens to be drawn at random from the whole batch: %(count)s (%(clause)s)."
            )
        elif sample.is_minimum:
            note = _("Specimens needed: %(count)s or more (%(clause)s).")
        else:
            note = _("Specimens needed: %(count)s (%(clause)s).")
        fields["programme"].help_text = note % {"count": size, "clause": sample.clause}
        if lacking := batch.revision.lack_for(programme):
            back = reverse("campaigns:new", args=[batch.pk], query={"programme": programme.key})
            page = reverse("specimens:add_tables", args=[batch.revision_id], query={"next": back})
            link = '<b>{}</b> <a class="button small" href="{}">{}</a>'
            fields["programme"].help_text = format_html(link, lacking, page, _("Add the tables"))
        if size is None:
            self.fields["agreement"].required = True
        else:
            del self.fields["agreed_size"]
            if not (sample.is_minimum and sample.least_agreed):
                del self.fields["agreement"]


class ReplacementForm(forms.Form):
    reason = TextField(label=_("What happened to it"))
    replacement = forms.ModelChoiceField(Specimen.objects.none(), label=_("Test instead"))

    def __init__(self, *args: Any, campaign: Campaign, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["replacement"]
        if campaign.get_programme().sample.is_random:
            del self.fields["replacement"]
        elif free := free_specimens(campaign.batch):
            field.queryset = free
        else:
            field.help_text = _("The batch has no untested specimens. Register some.")


class DecisionForm(forms.Form):
    status = forms.ChoiceField(label=_("Decision"), widget=forms.RadioSelect)
    reason = TextField(
        label=_("Reason"),
        required=False,
        help_text=_("Needed to hold or reject, and to change an earlier decision."),
    )

    def __init__(self, *args: Any, batch: Batch, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        verbs = {
            Batch.Status.ACCEPTED: _("Accept"),
            Batch.Status.HELD: _("Put on hold"),
            Batch.Status.REJECTED: _("Reject"),
        }
        field: Any = self.fields["status"]
        field.choices = [(status, verb) for status, verb in verbs.items() if status != batch.status]


class CureForm(forms.Form):
    cause = TextField(label=_("Cause"))
    remedy = TextField(label=_("What was done about it"))
