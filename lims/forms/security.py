from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from lims.forms.fields import PasswordField
from lims.models import SecondFactor, User
from lims.security import attempts, second_factor


def code_field(**options: Any) -> forms.CharField:
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code"})
    label = _("Code from the authenticator app")
    return forms.CharField(label=label, max_length=20, widget=widget, **options)


class SignInForm(AuthenticationForm):
    code = code_field(required=False, help_text=_("If you have set one up."))

    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("The user name or the password is wrong.")
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not SecondFactor.objects.filter(is_removed=False).exists():
            del self.fields["code"]
        else:
            # It must not tell a guesser that the password alone was right.
            wrong = _("The user name, the password or the code is wrong.")
            advice = second_factor.clock_advice() if self.data.get("code") else ""
            self.error_messages = self.error_messages | {"invalid_login": f"{wrong} {advice}"}

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            with attempts.attempt(self.cleaned_data["username"]):
                super().clean()
        return self.cleaned_data

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        factor = second_factor.factor_of(user)
        if factor and not second_factor.accepts(factor, self.cleaned_data.get("code", "")):
            raise self.get_invalid_login_error()


class AppForm(forms.Form):
    code = code_field()
    password = PasswordField(label=_("Current password"))

    def __init__(self, *args: Any, user: User, removes: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if removes:
            del self.fields["code"]

    def clean(self) -> dict[str, Any]:
        if password := self.cleaned_data.pop("password", None):
            try:
                attempts.require_password(self.user, password)
            except ValidationError as refusal:
                self.add_error("password", refusal)
        return self.cleaned_data
