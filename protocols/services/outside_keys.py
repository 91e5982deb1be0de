"""Signing with a certificate from an outside authority instead of the laboratory's own."""

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from lims.models import User
from lims.security.attempts import require_password
from lims.services import service
from protocols.models import SigningKey
from protocols.pdf.certificates import Identity, as_pem
from protocols.pdf.pkcs12 import common_name, read_pkcs12
from protocols.pdf.signing import can_sign
from protocols.services.keys import SIGNERS, replace_key, retire_keys, unlock_authority


def import_key(
    actor: User, *, file: UploadedFile[bytes], file_password: str, password: str
) -> SigningKey:
    """Store the key locked with the account's password. The uploaded file is not kept."""
    actor.require(*SIGNERS)
    require_password(actor, password, "password")
    try:
        identity, chain = read_pkcs12(file.read(), file_password)
        certificates = "".join(map(as_pem, (identity.certificate, *chain)))
        _require_usable(identity, certificates, actor)
    except ValidationError as refusal:
        raise ValidationError({"file": refusal}) from None
    # Checking any protocol starts from the laboratory's authority, so there must be one.
    unlock_authority(actor)
    issuer = identity.certificate.issuer
    key = SigningKey(
        owner=actor,
        owner_name=actor.full_name,
        issuer=(common_name(issuer) or issuer.rfc4514_string())[:200],
        certificate=certificates,
        locked_key=identity.lock(password),
    )
    return replace_key(actor, key)


@service(*SIGNERS)
def stop_using(actor: User) -> None:
    retire_keys(actor=actor, user=actor)


def _require_usable(identity: Identity, chain_pem: str, owner: User) -> None:
    holder = common_name(identity.certificate.subject)
    if _words(holder) != _words(owner.full_name):
        message = _("It was issued to %(holder)s, and your account's name is %(name)s.")
        raise ValidationError(message % {"holder": holder, "name": owner.full_name})
    if not identity.is_valid_at(timezone.now()):
        raise ValidationError(_("This certificate has expired, or is not valid yet."))
    if any(key.revoked_from for key in SigningKey.holding(identity.certificate)):
        raise ValidationError(_("This key was revoked. Ask your authority for a new key."))
    if not can_sign(identity, chain_pem):
        message = _(
            "A trial signature with this certificate could not be checked. "
            "Ask your authority for another certificate, or use the laboratory's own."
        )
        raise ValidationError(message)


def _words(name: str) -> list[str]:
    return sorted(name.casefold().replace("ё", "е").split())
