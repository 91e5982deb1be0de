import secrets
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.dispatch import Signal
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from lims.models import ApiToken, Role, User
from lims.services import Rows, for_each_row, service, validated
from lims.trail import writing as trail

# Sent with `actor` and `user`, inside the transaction.
password_replaced, account_changed = Signal(), Signal()

# Without the signs that look alike on paper.
PASSWORD_SIGNS = "abcdefghjkmnpqrstuvwxyz23456789"


def temporary_password() -> str:
    """Make a password that is easy to read out and to copy, such as `k7mp-x3qa-9fzt`."""
    return "-".join(get_random_string(4, PASSWORD_SIGNS) for _group in range(3))


@service(Role.ADMINISTRATOR)
def create_account(actor: User, *, password: str, temporary: bool = True, **details: Any) -> User:
    user = User(password_is_temporary=temporary)
    user.set_password(password)
    validated(user, **details)
    return trail.create(actor, user)


@service(Role.ADMINISTRATOR)
def create_accounts(actor: User, *, rows: Rows) -> list[tuple[User, str]]:
    """Make all the accounts or none. Return each with its temporary password."""

    def create(**details: Any) -> tuple[User, str]:
        password = temporary_password()
        return create_account(actor, password=password, **details), password

    return for_each_row(rows, create)


@service(Role.ADMINISTRATOR)
def change_account(actor: User, user: User, *, reason: str = "", **details: Any) -> User:
    validated(user, **details)
    others = User.objects.exclude(pk=user.pk)
    if not any(person.holds(Role.ADMINISTRATOR) for person in (user, *others)):
        raise ValidationError(_("The laboratory must keep one active administrator."))
    trail.update(actor, user, reason=reason)
    account_changed.send(sender=User, actor=actor, user=user)
    return user


@service(Role.ADMINISTRATOR)
def reset_password(actor: User, user: User, *, password: str) -> User:
    """Set a password that its owner must replace, since the administrator knows it."""
    return _replace_password(actor, user, password, temporary=True)


@service(*Role)
def change_own_password(actor: User, *, password: str) -> User:
    return _replace_password(actor, actor, password, temporary=False)


def reset_password_at_console(user: User, password: str) -> User:
    """Reset a password from the command line, for an administrator who forgot theirs."""
    with trail.sole_writer():
        user.refresh_from_db()
        return _replace_password(None, user, password, temporary=True)


def _replace_password(actor: User | None, user: User, password: str, *, temporary: bool) -> User:
    user.set_password(password)
    trail.update(actor, user, password_set_at=timezone.now(), password_is_temporary=temporary)
    password_replaced.send(sender=User, actor=actor, user=user)
    return user


@service(*Role)
def issue_token(actor: User, *, name: str = "") -> str:
    token = secrets.token_urlsafe(32)
    trail.create(actor, ApiToken(user=actor, name=name, digest=ApiToken.digest_of(token)))
    return token


@service(*Role)
def revoke_token(actor: User, token: ApiToken) -> ApiToken:
    if token.user != actor:
        raise PermissionDenied
    return trail.update(actor, token, revoked_at=token.revoked_at or timezone.now())
