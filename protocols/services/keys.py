"""Personal keys. One is made when its owner first signs with a password, which then locks it."""

from datetime import datetime
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from lims.models import Laboratory, Role, User
from lims.security.attempts import require_password
from lims.services import require_reason, service
from lims.storage import data_folder
from lims.trail import writing as trail
from protocols.models import Authority, SigningKey
from protocols.pdf.certificates import Identity, new_identity
from protocols.pdf.revocations import write_revocations

AUTHORITY_NAME = "Ressora signing authority"
SIGNERS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
REVOKERS = (Role.HEAD, Role.ADMINISTRATOR)


class UnlockedKey(NamedTuple):
    record: SigningKey
    identity: Identity


def current_key(user: User) -> SigningKey | None:
    return user.signing_keys.filter(retired_at=None, owner_name=user.full_name).last()


def unlock_key(user: User, password: str) -> UnlockedKey:
    require_password(user, password, "password")
    if key := current_key(user):
        return UnlockedKey(key, Identity.unlock(key.certificate, key.locked_key, password))
    identity = new_identity(user.full_name, Laboratory.objects.get().name, unlock_authority(user))
    key = SigningKey(
        owner=user,
        owner_name=user.full_name,
        certificate=identity.certificate_pem,
        locked_key=identity.lock(password),
    )
    return UnlockedKey(replace_key(user, key), identity)


def replace_key(user: User, key: SigningKey) -> SigningKey:
    with trail.sole_writer():
        # A reset while the key was being made would leave it locked with the old password.
        if not User.objects.filter(pk=user.pk, password=user.password).exists():
            raise ValidationError({"password": _("The password is wrong.")})
        retire_keys(actor=user, user=user)
        return trail.create(user, key)


def retire_keys(actor: User | None, user: User, **kwargs: Any) -> None:
    """Destroy the user's private keys. Signatures already made with them stay valid."""
    for key in user.signing_keys.filter(retired_at=None):
        trail.update(actor, key, retired_at=timezone.now(), locked_key="")


def retire_former_signers(actor: User | None = None, **kwargs: Any) -> None:
    """Retire the keys of people who have left, or no longer hold a role that signs."""
    for key in SigningKey.objects.filter(retired_at=None).select_related("owner"):
        if not key.owner.holds(*SIGNERS):
            with trail.sole_writer():
                retire_keys(actor, key.owner)


@service(*REVOKERS)
def revoke_key(actor: User, key: SigningKey, *, since: datetime, reason: str) -> SigningKey:
    """Disown what the key signed from `since` on. Calling this again corrects the moment."""
    require_reason(reason)
    now = timezone.now()
    if since > now:
        raise ValidationError({"since": _("This time is in the future.")})
    for one in SigningKey.holding(key.parsed):
        retired = {"retired_at": one.retired_at or now, "locked_key": ""}
        trail.update(actor, one, reason=reason, revoked_from=since, **retired)
    keys = SigningKey.objects.order_by("pk")
    revoked = {one.parsed: one.revoked_from for one in keys if one.revoked_from}
    signed_list = write_revocations(unlock_authority(actor), revoked)
    trail.update(actor, Authority.objects.get(), revocation_list=signed_list)
    key.refresh_from_db()
    return key


def unlock_authority(actor: User) -> Identity:
    passphrase = data_folder.secret("authority_passphrase")
    with trail.sole_writer():
        if (authority := Authority.objects.first()) is None:
            identity = new_identity(AUTHORITY_NAME, Laboratory.objects.get().name)
            locked_key = identity.lock(passphrase)
            trail.create(
                actor, Authority(certificate=identity.certificate_pem, locked_key=locked_key)
            )
            return identity
    try:
        return Identity.unlock(authority.certificate, authority.locked_key, passphrase)
    except ValueError:
        message = _("The laboratory's authority cannot be unlocked. Tell the administrator.")
        raise ValidationError(message) from None
