import re
from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from calculations.core.declarations import Declared, fields_of
from calculations.core.programmes import Standard
from calculations.presentation.forms import DeclaredFields
from calculations.presentation.wording import tests_needing
from lims.forms.common import CorrectionMixin
from lims.forms.fields import CountField, TextField, formfield
from lims.search import name_key
from specimens.models import Batch, Maker, Product, Revision, Specimen

MAX_SPECIMENS_AT_ONCE = 5000
# What a product has besides its names and its drawing.
PRODUCT_OPTIONS = ["periodic_months", "serials_repeat"]


class DrawingFields(DeclaredFields, forms.Form):
    """Asks for all of a drawing, or for a part. What it does not ask for stays as it is stored."""

    previews_doubts = True

    def ask(
        self, standard: Standard, fields: Iterable[Declared], stored: Mapping[str, Any]
    ) -> None:
        self.standard = standard
        self.declare(fields, stored)
        unasked = fields_of(standard.drawing).keys() - self.declared.keys()
        self.kept = {name: stored[name] for name in unasked & stored.keys()}
        for grid in self.grids:
            if grid.declared.name in standard.later_tables:
                tests = tests_needing(standard, grid.declared.name)
                grid.note = _("Needed only for: %(tests)s. You can add it later.") % {
                    "tests": tests
                }

    def clean(self) -> dict[str, Any]:
        drawing = self.read(self.standard.drawing, self.kept)
        review = drawing and self.standard.review_drawing(drawing.as_json())
        self.show_doubts(review.doubts if review else ())
        return self.cleaned_data | {"drawing": drawing}


class TablesForm(DrawingFields):
    def __init__(self, *args: Any, revision: Revision, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ask(revision.product.get_standard(), revision.empty_tables, revision.drawing)


class DrawingForm(DrawingFields):
    label = forms.CharField(label=_("Revision"), max_length=20)

    def __init__(
        self, *args: Any, standard: Standard, previous: Revision | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.ask(
            standard, fields_of(standard.drawing).values(), previous.drawing if previous else {}
        )
        if previous:
            self.fields["reason"] = TextField(label=_("What changed, and why"))


class DrawingCorrectionForm(DrawingForm):
    def __init__(self, *args: Any, revision: Revision, **kwargs: Any) -> None:
        standard = revision.product.get_standard()
        super().__init__(*args, standard=standard, previous=revision, **kwargs)
        del self.fields["label"]
        self.fields["reason"].label = _("What was copied wrongly")


class NewProductForm(DrawingForm):
    designation = forms.CharField(
        label=_("Designation"), max_length=100, help_text=_("The drawing's number.")
    )
    name = forms.CharField(label=_("Name"), max_length=200)
    field_order = ["designation", "name"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= forms.fields_for_model(
            Product, PRODUCT_OPTIONS, formfield_callback=formfield
        )


class ProductForm(CorrectionMixin, forms.ModelForm[Product]):
    class Meta:
        model = Product
        fields = ["designation", "name", *PRODUCT_OPTIONS]
        formfield_callback = formfield


class RevisionField(forms.ModelChoiceField[Revision]):
    def label_from_instance(self, revision: Revision) -> str:
        return f"{revision}: {revision.product.name}"


def known_makers() -> list[str]:
    """Return one name for each maker, including those of batches older than the register."""
    typed = Batch.objects.order_by("-maker").values_list("maker", flat=True).distinct()
    names = {name_key(name): name for name in typed}
    for maker in Maker.objects.all():
        if maker.same_as_id:
            names.pop(maker.key, None)
        elif maker.key in names or maker.other_names.exists():
            names[maker.key] = maker.name
    return sorted(names.values())


class MakerInput(forms.TextInput):
    """A text box that offers the known makers."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": "makers"}, renderer)
        options = format_html_join("", '<option value="{}">', zip(known_makers()))
        return format_html('{}<datalist id="makers">{}</datalist>', box, options)


class SameMakerForm(forms.Form):
    same_as = forms.ChoiceField(label=_("It is the same maker as"), required=False)
    reason = TextField(label=_("Reason"))

    def __init__(self, *args: Any, name: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = [(one, one) for one in known_makers() if name_key(one) != name_key(name)]
        field: Any = self.fields["same_as"]
        field.choices = [("", _("No other: it is a maker of its own")), *others]
        maker = Maker.objects.filter(key=name_key(name)).first()
        self.initial["same_as"] = maker.same_as.name if maker and maker.same_as else ""


class BatchForm(CorrectionMixin, forms.ModelForm[Batch]):
    size = CountField(label=_("Pieces in the batch"), min_value=1, max_value=1_000_000)
    revision = RevisionField(
        Revision.objects.select_related("product").order_by("product__designation", "-pk"),
        label=_("Product and drawing revision"),
        empty_label="",
    )

    class Meta:
        model = Batch
        fields = [
            *("revision", "maker", "number", "heat", "size", "made_on", "maker_location"),
            *("qc_document", "qc_accepted_on"),
        ]
        widgets = {"maker": MakerInput}
        formfield_callback = formfield

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            revision: Any = self.fields["revision"]
            revision.queryset = revision.queryset.filter(product=self.instance.product)
            self.fields["reason"].required = False
            self.fields["reason"].help_text = _("Needed only if you change what was there.")


class SerialsForm(forms.Form):
    serials = TextField(
        label=_("Serials"),
        max_length=MAX_SPECIMENS_AT_ONCE * 62,
        help_text=_(
            "One a line, or with commas between them. A spreadsheet's column can be pasted."
        ),
    )
    count = CountField(
        label=_("How many in all"),
        required=False,
        min_value=1,
        max_value=MAX_SPECIMENS_AT_ONCE,
        help_text=_("To number them in sequence: A-098 and 3 give A-098, A-099 and A-100."),
    )
    is_whole = forms.BooleanField(
        label=_("Number on from this serial to the end of the batch"),
        required=False,
        help_text=_("A random sample is drawn from the whole batch, so it needs every serial."),
    )

    def __init__(
        self, *args: Any, mixes_heats: bool = False, unregistered: int = 0, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.unregistered = unregistered
        if mixes_heats:
            self.fields["own_heat"] = forms.fields_for_model(Specimen)["own_heat"]

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        serials = _serials_in(self.cleaned_data, self.unregistered)
        return {"serials": serials, "own_heat": self.cleaned_data.get("own_heat", "")}


class NewBatchForm(BatchForm):
    """A batch together with its specimens, which may also be registered later."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= SerialsForm().fields
        serials: Any = self.fields["serials"]
        serials.required, serials.section = False, _("Specimens")

    def clean(self) -> dict[str, Any]:
        super().clean()
        values = self.cleaned_data
        if self.errors:
            return values
        is_given = any(values[name] for name in SerialsForm.base_fields)
        serials = _serials_in(values, values["size"]) if is_given else []
        return {name: values[name] for name in BatchForm.base_fields} | {"serials": serials}


def _serials_in(values: dict[str, Any], unregistered: int) -> list[str]:
    """Return the serials that the fields of a `SerialsForm` stand for."""
    parts = re.split(r"[\n\t,;]", values["serials"])
    serials = [" ".join(part.split()) for part in parts if part.strip()]
    count = values["count"] or (unregistered if values["is_whole"] else 0)
    if values["is_whole"] and count != unregistered:
        raise ValidationError({"count": _("Leave this empty to number the whole batch.")})
    if count and count != len(serials):
        serials = _count_on(serials, min(count, MAX_SPECIMENS_AT_ONCE + 1))
    if not 1 <= len(serials) <= MAX_SPECIMENS_AT_ONCE:
        message = _("Enter from 1 to %(limit)s serials.") % {"limit": MAX_SPECIMENS_AT_ONCE}
        raise ValidationError({"serials": message})
    return serials


def _count_on(serials: list[str], count: int) -> list[str]:
    first = re.fullmatch(r"(.{0,60}?)([0-9]{1,60})", serials[0]) if len(serials) == 1 else None
    if not first:
        raise ValidationError(
            {"serials": _("For a sequence, give one serial that ends in a number.")}
        )
    prefix, digits = first.groups()
    return [f"{prefix}{int(digits) + step:0{len(digits)}}" for step in range(count)]


class SpecimenForm(CorrectionMixin, forms.ModelForm[Specimen]):
    class Meta:
        model = Specimen
        fields = ["serial", "own_heat"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.product.get_standard().mixes_heats:
            del self.fields["own_heat"]
