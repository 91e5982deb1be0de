from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from calculations.wording import words
from campaigns.services.campaigns import free_specimens
from lims.forms.fields import TextField
from specimens.models import Batch, Specimen


class CampaignForm(forms.Form):
    programme = forms.ChoiceField(label=_("Kind of test"), widget=forms.RadioSelect)
    specimens = forms.ModelMultipleChoiceField(
        Specimen.objects.none(), label=_("Specimens"), widget=forms.CheckboxSelectMultiple
    )
    language = forms.ChoiceField(label=_("Language of the protocol"), choices=settings.LANGUAGES)

    def __init__(self, *args: Any, batch: Batch, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        plans, free = batch.product.rules.programmes, free_specimens(batch)
        fields: Any = self.fields
        fields["programme"].choices = [(plan.key, words(plan.title)) for plan in plans]
        fields["specimens"].queryset = free
        self.initial.update(
            {"programme": plans[0].key, "specimens": free[: plans[0].specimen_count]}
        )
        if not free.exists():
            fields["specimens"].help_text = _("The batch has no untested specimens. Register some.")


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
