from hashlib import sha256
from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.models.record import Record


class Role(models.TextChoices):
    TECHNICIAN = "technician", _("Technician")
    MANAGER = "manager", _("QC manager")
    HEAD = "head", _("Head of laboratory")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")
    CUSTOMER = "customer", _("Customer")


def role_names(roles: list[str] | tuple[str, ...]) -> str:
    return ", ".join(str(Role(role).label) for role in roles)


class User(Record, AbstractBaseUser):
    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(
        _("full name"), max_length=64, help_text=_("As protocols and signatures should show it.")
    )
    job_title = models.CharField(
        _("job title"), max_length=64, blank=True, help_text=_("Signatures print it.")
    )
    email = models.EmailField(
        _("e-mail"), blank=True, help_text=_("For the daily notice. Leave it blank to get none.")
    )
    roles = models.JSONField(_("roles"), default=list)
    deputy_for = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="deputies",
        verbose_name=_("signs as deputy for"),
        help_text=_("While that person is away. Each such signature says so."),
    )
    is_active = models.BooleanField(_("may sign in"), default=True)
    password_set_at = models.DateTimeField(_("password set"), default=timezone.now)
    password_is_temporary = models.BooleanField(_("temporary password"), default=False)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()

    USERNAME_FIELD = "username"
    untracked_fields = ("password", "last_login")

    class Meta:
        verbose_name = _("account")

    def __str__(self) -> str:
        return self.full_name

    def get_absolute_url(self) -> str:
        return reverse("lims:account", args=[self.pk])

    def clean(self) -> None:
        super().clean()
        if self.is_customer and len(self.roles) > 1:
            raise ValidationError({"roles": _("A customer's account can have no other role.")})
        if self.deputy_for == self:
            raise ValidationError({"deputy_for": _("Choose another person.")})
        if self.deputy_for and not {Role.TECHNICIAN, Role.MANAGER, Role.HEAD} & set(self.roles):
            raise ValidationError({"deputy_for": _("A deputy needs a role that signs protocols.")})

    @property
    def is_customer(self) -> bool:
        return Role.CUSTOMER in self.roles

    @property
    def role_names(self) -> str:
        return role_names(self.roles)

    def holds(self, *roles: str) -> bool:
        return self.is_active and any(role in self.roles for role in roles)

    def require(self, *roles: str) -> None:
        if not self.holds(*roles):
            raise PermissionDenied(
                _("This needs one of these roles: %(roles)s.") % {"roles": role_names(roles)}
            )

    def explain(self, field: "models.Field[Any, Any]", value: Any) -> dict[str, str]:
        return super().explain(field, role_names(value) if field.name == "roles" else value)


class ApiToken(Record):
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(_("name"), max_length=60, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    revoked_at = models.DateTimeField(_("revoked"), null=True)

    unshown_fields = ("user", "digest")

    class Meta:
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name or f"#{self.pk}"

    @property
    def trail_subject(self) -> str:
        return self.user.reference

    @staticmethod
    def digest_of(token: str) -> str:
        return sha256(token.encode()).hexdigest()
