from copy import deepcopy
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from lims.forms.common import CorrectionMixin
from lims.forms.fields import PasswordField, PictureField, formfield
from lims.forms.rows import RowsForm
from lims.models import Authorisation, Laboratory, Role, User
from lims.numbering import DEFAULT_PATTERN
from lims.security.attempts import require_password
from lims.services.people import temporary_password


class NewPasswordForm(forms.Form):
    password = PasswordField(
        label=_("New password"),
        new=True,
        validators=[validate_password],
        help_text=_("At least 8 characters, and not a common one."),
    )
    repeated = PasswordField(label=_("New password again"), new=True)

    def clean(self) -> dict[str, Any]:
        super().clean()
        repeated = self.cleaned_data.pop("repeated", None)
        if repeated and self.cleaned_data.get("password", repeated) != repeated:
            raise ValidationError({"repeated": _("The two passwords differ.")})
        return self.cleaned_data


class TemporaryPasswordForm(forms.Form):
    """The administrator must pass the password on, so it is in plain sight and is asked once."""

    password = forms.CharField(
        label=_("Temporary password"),
        initial=temporary_password,
        strip=False,
        validators=[validate_password],
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
        help_text=_("Note it down for the person before you save."),
    )


class OwnPasswordForm(NewPasswordForm):
    current = PasswordField(label=_("Current password"))
    field_order = ["current"]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if user.password_is_temporary:
            # They have just typed it to sign in, and no other page opens until it is replaced.
            del self.fields["current"]

    def clean_current(self) -> None:
        require_password(self.user, self.cleaned_data["current"])

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        # Otherwise this answer would confirm a guess, past the count of wrong passwords.
        may_know = "current" not in self.errors
        if may_know and self.user.check_password(password):
            raise ValidationError(_("Choose a password that differs from the current one."))
        return password


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=60)


def _staff() -> QuerySet[User]:
    customers = [person.pk for person in User.objects.only("roles") if person.is_customer]
    return User.objects.exclude(pk__in=customers).order_by("full_name")


class CustomerAccountForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["username", "full_name", "email", "is_active"]


class NewCustomerAccountForm(TemporaryPasswordForm, CustomerAccountForm):
    class Meta(CustomerAccountForm.Meta):
        fields = ["username", "full_name", "email"]


class AccountForm(forms.ModelForm[User]):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=[(role.value, role.label) for role in Role if role != Role.CUSTOMER],
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = User
        fields = ["username", "full_name", "job_title", "email", "roles", "deputy_for", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(field := self.fields.get("deputy_for"), forms.ModelChoiceField):
            field.queryset = _staff()


class NewAccountForm(TemporaryPasswordForm, AccountForm):
    class Meta(AccountForm.Meta):
        fields = ["username", "full_name", "job_title", "email", "roles"]


class NewAccountsForm(RowsForm):
    """Several people at once. The first rows are offered the roles that nobody holds yet."""

    ROWS = 4

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        staff = list(_staff())
        signing = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
        vacant = [role for role in signing if not any(person.holds(role) for person in staff)]
        for number in range(self.ROWS):
            fields = forms.fields_for_model(User, ["full_name", "username", "job_title"])
            fields["roles"] = deepcopy(AccountForm.base_fields["roles"])
            fields["username"].required = False
            for field in fields.values():
                field.help_text = ""
            self.add_row(str(number), fields, roles=vacant[number : number + 1])

    def people(self) -> list[dict[str, forms.BoundField]]:
        return list(map(self.row, self.row_fields))

    def is_used(self, key: str) -> bool:
        """Roles alone make no person, whichever were offered when the page was opened."""
        return any(field.data for name, field in self.row(key).items() if name != "roles")

    def read_row(self, key: str, values: dict[str, Any]) -> dict[str, Any]:
        made_up = slugify(values["full_name"] or "", allow_unicode=True).replace("-", ".")
        return values | {"username": values["username"] or made_up}


class AuthorisationForm(CorrectionMixin, forms.ModelForm[Authorisation]):
    class Meta:
        model = Authorisation
        fields = ["person", "standard", "valid_from", "valid_until", "document", "is_struck"]
        formfield_callback = formfield

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        person: Any = self.fields["person"]
        person.queryset = _staff()
        del self.fields["person" if self.instance.pk else "is_struck"]


def _time_zones() -> list[tuple[str, str]]:
    places = (zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc"))
    return [(zone, zone.replace("_", " ")) for zone in ("UTC", *sorted(places))]


class LaboratoryForm(forms.ModelForm[Laboratory]):
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=_time_zones)
    logo = PictureField(label=_("Logo"), required=False)

    class Meta:
        model = Laboratory
        fields = ["name", "address", "accreditation", "time_zone", "language"]


class SettingsForm(LaboratoryForm):
    class Meta(LaboratoryForm.Meta):
        fields = [
            *LaboratoryForm.Meta.fields,
            "number_pattern",
            "next_number",
            "idle_minutes",
            "requires_second_factor",
            "allows_double_approval",
        ]
        formfield_callback = formfield

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["number_pattern"].required = False

    def clean_number_pattern(self) -> str:
        return self.cleaned_data["number_pattern"] or DEFAULT_PATTERN


class BackupPlanForm(forms.ModelForm[Laboratory]):
    class Meta:
        model = Laboratory
        fields = ["backup_folder", "backups_kept"]
        formfield_callback = formfield


class SetupForm(NewPasswordForm, LaboratoryForm):
    full_name = forms.CharField(label=_("Administrator's full name"), max_length=64)
    username = forms.CharField(label=_("Administrator's user name"), max_length=150)
    field_order = [*LaboratoryForm.base_fields, "full_name", "username"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password"].starts_row = True  # type: ignore[attr-defined]
