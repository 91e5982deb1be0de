"""Codes from an authenticator app, asked for at sign-in."""

import secrets
from contextlib import suppress
from typing import Any

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor import InvalidToken
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from lims.models import Laboratory, Role, SecondFactor, User
from lims.services import service
from lims.trail import writing as trail

PERIOD_S = 30
DIGITS = 6


def new_secret() -> str:
    return secrets.token_hex(20)


def generator(secret: str) -> TOTP:
    # SHA-1 is what every authenticator app speaks, and is sound as a MAC.
    return TOTP(bytes.fromhex(secret), DIGITS, SHA1(), PERIOD_S)


def _period_of(secret: str, code: str) -> int | None:
    """A phone's clock may be a period ahead or behind."""
    now = int(timezone.now().timestamp()) // PERIOD_S
    for period in (now + 1, now, now - 1):
        with suppress(InvalidToken):
            generator(secret).verify("".join(code.split()).encode(), period * PERIOD_S)
            return period
    return None


def factor_of(user: User) -> SecondFactor | None:
    return user.second_factors.filter(is_removed=False).first()


def is_lacking(user: User, laboratory: Laboratory | None) -> bool:
    return bool(laboratory and laboratory.requires_second_factor and not factor_of(user))


def accepts(factor: SecondFactor, code: str) -> bool:
    period = _period_of(factor.secret, code) or 0
    unused = SecondFactor.objects.filter(pk=factor.pk, last_period__lt=period)
    return bool(unused.update(last_period=period))


@service(*Role)
def add_app(actor: User, *, secret: str, code: str) -> SecondFactor:
    """The code shows that the app has the secret. It replaces any earlier app."""
    if (period := _period_of(secret, code)) is None:
        raise ValidationError({"code": _("The code is wrong.")})
    _remove(actor, actor)
    return trail.create(actor, SecondFactor(user=actor, secret=secret, last_period=period))


@service(*Role)
def remove_app(actor: User) -> None:
    if Laboratory.objects.get().requires_second_factor:
        raise ValidationError(_("This laboratory requires an authenticator app."))
    _remove(actor, actor)


def forget_at_reset(actor: User | None, user: User, **kwargs: Any) -> None:
    """A reset of the password is also the way back in after a lost phone."""
    if user.password_is_temporary:
        _remove(actor, user)


def _remove(actor: User | None, user: User) -> None:
    if factor := factor_of(user):
        trail.update(actor, factor, is_removed=True, secret="")
