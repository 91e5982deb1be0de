from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from overview.labels import LABELS_ON_A_SHEET, Label, Paper

# Protocols wait while labels are typeset, so a large batch is printed in parts.
LABELS_IN_A_FILE = 10 * LABELS_ON_A_SHEET


class SearchForm(forms.Form):
    find = forms.CharField(max_length=200)


class LabelsForm(forms.Form):
    paper = forms.TypedChoiceField(
        label=_("Paper"),
        choices=Paper.choices,
        coerce=Paper,
        initial=Paper.SHEET,
        widget=forms.RadioSelect,
    )
    first_place = forms.IntegerField(
        label=_("First free label on the sheet"),
        min_value=1,
        max_value=LABELS_ON_A_SHEET,
        initial=1,
    )

    def __init__(self, *args: Any, labels: Sequence[Label], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        starts = range(0, len(labels), LABELS_IN_A_FILE)
        self.parts = [labels[start : start + LABELS_IN_A_FILE] for start in starts]
        if len(self.parts) > 1:
            spans = [f"{part[0].number} … {part[-1].number}" for part in self.parts]
            self.fields["part"] = forms.TypedChoiceField(
                label=_("Labels"), choices=list(enumerate(spans)), coerce=int
            )

    @property
    def chosen(self) -> Sequence[Label]:
        index: int = self.cleaned_data.get("part", 0)
        return self.parts[index]
