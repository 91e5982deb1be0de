"""Fields and widgets that every form shares."""

from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import models
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from lims.dates import parse_day, parse_moment
from lims.localisation import decimal_mark
from lims.numbers import parse_decimal, parse_whole
from lims.services.uploads import content_type_of

MAX_UPLOAD_MB = 25
YEARS = range(1950, 2200)


class NumberInput(forms.TextInput):
    """A text box with the keypad. A `type=number` box would drop a comma without a word."""

    def __init__(self, keypad: str = "decimal") -> None:
        super().__init__({"inputmode": keypad, "autocomplete": "off", "class": "figure"})

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", decimal_mark())
        text: str | None = super().format_value(value)
        return text


class NumberField(forms.DecimalField):
    """A decimal with a comma or a point, and its unit beside it."""

    widget = NumberInput

    def __init__(self, *, unit: StrOrPromise = "", **kwargs: Any) -> None:
        self.unit = unit
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        if not str(value if value is not None else "").strip():
            return None
        try:
            return parse_decimal(str(value))
        except ValueError:
            raise ValidationError(_("Enter a number, such as 45.5."), code="invalid") from None


class CountField(forms.IntegerField):
    widget = NumberInput("numeric")

    def __init__(self, *, unit: StrOrPromise = "", **kwargs: Any) -> None:
        self.unit = unit
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> int | None:
        if not str(value if value is not None else "").strip():
            return None
        try:
            return parse_whole(str(value))
        except ValueError:
            raise ValidationError(_("Enter a whole number."), code="invalid") from None


class DayInput(forms.TextInput):
    """A date as text, with a calendar beside it.

    A `type=date` box would follow the browser's language, not the one chosen here.
    """

    format_name = "DATE_INPUT_FORMATS"
    placeholder = _("YYYY-MM-DD")

    @property
    def pattern(self) -> str:
        return str(get_format(self.format_name)[0])

    @property
    def example(self) -> str:
        return timezone.localtime().replace(month=12, day=31).strftime(self.pattern)

    def format_value(self, value: Any) -> str | None:
        # What a program, a link or a stored input gives is ISO 8601.
        with suppress(ValueError):
            found = self.parse(value) if isinstance(value, str) else value
            if isinstance(found, date) and found.year in YEARS:
                if isinstance(found, datetime) and timezone.is_aware(found):
                    found = timezone.localtime(found)
                return found.strftime(self.pattern)
        text: str | None = super().format_value(value)
        return text

    def parse(self, text: str) -> date:
        return parse_day(text)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        own = {
            "autocomplete": "off",
            "placeholder": self.placeholder,
            "data-pattern": self.pattern,
            "data-now": f"{timezone.localtime():%H:%M}",
        }
        # The keyboard skips the button: it types the date.
        return format_html(
            '<span class="dated">{}<button type="button" tabindex="-1" data-calendar '
            'aria-label="{}"></button></span>',
            super().render(name, value, own | (attrs or {}), renderer),
            _("Calendar"),
        )


class MomentInput(DayInput):
    format_name = "DATETIME_INPUT_FORMATS"
    placeholder = _("YYYY-MM-DD hh:mm")

    def parse(self, text: str) -> datetime:
        return parse_moment(text)


class DayField(forms.DateField):
    widget = DayInput

    def to_python(self, value: Any) -> date | None:
        return super().to_python(_read_date(value, DayInput()))

    def validate(self, value: Any) -> None:
        super().validate(value)
        _refuse_mistyped_year(value)


class MomentField(forms.DateTimeField):
    widget = MomentInput

    def to_python(self, value: Any) -> datetime | None:
        return super().to_python(_read_date(value, MomentInput()))

    def validate(self, value: Any) -> None:
        super().validate(value)
        _refuse_mistyped_year(value)


def _read_date(value: Any, box: DayInput) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return box.parse(value) if value.strip() else None
    except ValueError:
        message = _("Write it like this: %(example)s.") % {"example": box.example}
        raise ValidationError(message, code="invalid") from None


def _refuse_mistyped_year(value: Any) -> None:
    if value and value.year not in YEARS:
        raise ValidationError(_("Check the year."))


class TextField(forms.CharField):
    widget = forms.Textarea({"rows": 3})

    def __init__(self, *, max_length: int | None = None, **kwargs: Any) -> None:
        kwargs.pop("widget", None)
        super().__init__(max_length=max_length or 2000, **kwargs)


class UploadField(forms.FileField):
    def __init__(self, *, max_mb: int = MAX_UPLOAD_MB, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.max_mb = max_mb

    def validate(self, value: UploadedFile[bytes] | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > self.max_mb * 2**20:
            raise ValidationError(
                _("%(name)s is larger than %(limit)s MB."),
                params={"name": value.name, "limit": self.max_mb},
            )


class PictureField(UploadField):
    widget = forms.FileInput({"accept": "image/png,image/jpeg,image/webp"})

    def validate(self, value: UploadedFile[bytes] | None) -> None:
        super().validate(value)
        if value and not content_type_of(value.read()).startswith("image/"):
            raise ValidationError(_("Choose a PNG, JPEG or WebP picture."))


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(UploadField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile[bytes]]:
        clean_one = super().clean
        return [upload for upload in map(clean_one, data or [None]) if upload]


class PasswordField(forms.CharField):
    def __init__(self, *, new: bool = False, **kwargs: Any) -> None:
        hint = "new-password" if new else "current-password"
        super().__init__(widget=forms.PasswordInput({"autocomplete": hint}), strip=False, **kwargs)


_FIELD_CLASSES: dict[type, type[forms.Field]] = {
    models.DateField: DayField,
    models.DateTimeField: MomentField,
    models.PositiveIntegerField: CountField,
    models.TextField: TextField,
}


def formfield(field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    """A model form's `formfield_callback`, which gives it the fields above."""
    if form_class := _FIELD_CLASSES.get(type(field)):
        kwargs["form_class"] = form_class
    return field.formfield(**kwargs)
