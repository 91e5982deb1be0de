"""Codes from an authenticator app, asked for at sign-in."""

import secrets
import unicodedata
from collections.abc import Iterable
from hmac import compare_digest
from typing import Any

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from lims.models import Laboratory, Role, SecondFactor, User
from lims.services import service
from lims.trail import writing as trail

PERIOD_S = 30
DIGITS = 6
# Two successive codes are looked for this far from the server's time: a day either way.
RESYNCHRONISING_PERIODS = 24 * 3600 // PERIOD_S


def new_secret() -> str:
    return secrets.token_hex(20)


def generator(secret: str) -> TOTP:
    # SHA-1 is what every authenticator app speaks, and is sound as a MAC.
    return TOTP(bytes.fromhex(secret), DIGITS, SHA1(), PERIOD_S)


def _present_period() -> int:
    return int(timezone.now().timestamp()) // PERIOD_S


def _period_of(secret: str, typed: str, own_drift: int = 0) -> int | None:
    """Return the period, by the phone's clock, of the typed code or of the second of two."""
    # A Chinese keyboard types full-width digits.
    code = "".join(unicodedata.normalize("NFKC", typed).split()).encode()
    count, now, totp = (2 if len(code) == 2 * DIGITS else 1), _present_period(), generator(secret)
    for drift in _drifts_to_try(count, own_drift):
        periods = range(now + drift - count + 1, now + drift + 1)
        if compare_digest(code, b"".join(totp.generate(one * PERIOD_S) for one in periods)):
            return now + drift
    return None


def _drifts_to_try(codes: int, own_drift: int) -> Iterable[int]:
    """Return how many periods the phone may be ahead of the server (RFC 6238, section 6)."""
    if codes == 2:
        return range(-RESYNCHRONISING_PERIODS, RESYNCHRONISING_PERIODS + 1)
    # It is the server's clock that drifts, so the latest sign-in speaks for those who seldom come.
    latest = SecondFactor.objects.order_by("last_period").last()
    # Zero is for a clock that has been put right.
    known = {0, own_drift, latest.drift_periods if latest else 0}
    return {drift + step for drift in known for step in (-1, 0, 1)}


def clock_advice() -> str:
    message = _(
        "The server's clock shows %(time)s. If your phone's differs, type two successive codes "
        "together, and tell the administrator."
    )
    return message % {"time": f"{timezone.localtime():%H:%M:%S}"}


def factor_of(user: User) -> SecondFactor | None:
    return user.second_factors.filter(is_removed=False).first()


def is_lacking(user: User, laboratory: Laboratory | None) -> bool:
    return bool(laboratory and laboratory.requires_second_factor and not factor_of(user))


def accepts(factor: SecondFactor, code: str) -> bool:
    period = _period_of(factor.secret, code, factor.drift_periods) or 0
    unused = SecondFactor.objects.filter(pk=factor.pk, last_period__lt=period)
    return bool(unused.update(last_period=period, drift_periods=period - _present_period()))


@service(*Role)
def add_app(actor: User, *, secret: str, code: str) -> SecondFactor:
    """Set up an app in place of any earlier one. The code proves that it has the secret."""
    if (period := _period_of(secret, code)) is None:
        raise ValidationError({"code": [_("The code is wrong."), clock_advice()]})
    _remove(actor, actor)
    drift = period - _present_period()
    factor = SecondFactor(user=actor, secret=secret, last_period=period, drift_periods=drift)
    return trail.create(actor, factor)


@service(*Role)
def remove_app(actor: User) -> None:
    if Laboratory.objects.get().requires_second_factor:
        raise ValidationError(_("This laboratory requires an authenticator app."))
    _remove(actor, actor)


def forget_at_reset(actor: User | None, user: User, **kwargs: Any) -> None:
    """Remove the app when a password is reset, so that a lost phone locks nobody out."""
    if user.password_is_temporary:
        _remove(actor, user)


def _remove(actor: User | None, user: User) -> None:
    if factor := factor_of(user):
        trail.update(actor, factor, is_removed=True, secret="")
