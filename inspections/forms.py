from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import RefusedError
from calculations.core.programmes import Standard
from calculations.core.ranges import QUANTITIES
from calculations.core.results import Result
from calculations.presentation.forms import DeclaredFields
from calculations.presentation.wording import problem_lines
from calculations.procedures.compiling import trial_method
from calculations.procedures.definition import Definition
from calculations.procedures.faults import drawing_figures, read_definition
from calculations.registry import standards
from inspections import files
from inspections.models import Inspection, Version
from lims.forms.fields import UploadField
from specimens.models import Product

USUAL = {
    "signers": "technician manager",
    "releases_batch": True,
    "is_random": True,
    "retest_factor": 0,
    "samples": [{"size": 3, "may_fail": 0}],
}


def definition_fields(standard: Standard) -> Iterator[Declared]:
    """Yield the definition's fields, with the choices that depend on this installation."""
    figures = {name: field.label for name, field in drawing_figures(standard).items()}
    choices = {"field": figures, "instrument": {key: one.label for key, one in QUANTITIES.items()}}
    # A standard's drawing has its own names and units.
    hidden = ("label", "unit") if figures else ("field",)
    for table in fields_of(Definition).values():
        columns = (
            replace(column, choices=choices.get(column.name, column.choices))
            for column in table.columns
            if not (table.name == "parameters" and column.name in hidden)
        )
        yield replace(table, columns=tuple(columns))


class DefinitionForm(DeclaredFields, forms.Form):
    def __init__(self, *args: Any, standard: Standard, version: Version | None = None) -> None:
        super().__init__(*args)
        self.standard = standard
        self.declare(definition_fields(standard), version.definition if version else USUAL)
        if version:
            self.fields["based_on"] = forms.CharField(
                widget=forms.HiddenInput, initial=version.fingerprint
            )

    def clean(self) -> dict[str, Any]:
        if given := self.read(Definition):
            try:
                read_definition(given.as_json(), self.standard)
            except RefusedError as refusal:
                self.show_problems(Definition, refusal.problems)
            return self.cleaned_data | {"definition": given.as_json()}
        return self.cleaned_data


class TrialForm(DeclaredFields, forms.Form):
    """Made-up readings, judged as real ones will be. Nothing is stored."""

    result: Result | None = None

    def __init__(self, *args: Any, version: Version) -> None:
        super().__init__(*args)
        self.method = trial_method(version.get_definition())
        self.declare(fields_of(self.method.input).values(), {})
        for field in self.fields.values():
            field.is_needed = True  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        given = self.read(self.method.input)
        self.result = given and self.method.judge(given)
        return self.cleaned_data


class ApprovalForm(forms.Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)


class AssignmentForm(forms.Form):
    products = forms.ModelMultipleChoiceField(
        Product.objects.none(),
        label=_("Products"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, *args: Any, inspection: Inspection) -> None:
        active = inspection.assignments.filter(is_active=True).values_list("product", flat=True)
        super().__init__(*args)
        self.initial["products"] = list(active)
        field: Any = self.fields["products"]
        field.queryset = Product.objects.filter(standard=inspection.standard).order_by(
            "designation"
        )
        if not field.queryset:
            field.help_text = _("There are no such products yet. Add one under Products.")


class ImportForm(forms.Form):
    file = UploadField(label=_("File"), max_mb=1)

    def clean_file(self) -> files.InspectionFile:
        found = files.read(self.cleaned_data["file"].read())
        if found.standard not in standards():
            raise ValidationError(_("This inspection is for a standard that is not installed."))
        try:
            read_definition(found.definition, standards()[found.standard])
        except RefusedError as refusal:
            raise ValidationError(list(problem_lines(Definition, refusal))) from None
        return found
