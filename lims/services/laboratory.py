from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.utils.crypto import salted_hmac

from lims.models import Laboratory, Role, User
from lims.services import files, service, validated
from lims.trail import writing as trail


def setup_token() -> str:
    """Return the secret part of the set-up link, which works until the laboratory exists."""
    return salted_hmac("ressora.setup", "", algorithm="sha256").hexdigest()[:32]


def set_up(
    *,
    username: str,
    full_name: str,
    password: str,
    logo: UploadedFile[bytes] | None = None,
    **details: Any,
) -> User:
    """Make the laboratory and return its first administrator."""
    with trail.sole_writer():
        if Laboratory.objects.exists():
            raise PermissionDenied
        administrator = User(roles=[Role.ADMINISTRATOR])
        administrator.set_password(password)
        validated(administrator, username=username, full_name=full_name)
        trail.create(None, administrator)
        laboratory = Laboratory(logo=files.store(administrator, logo) if logo else None)
        validated(laboratory, **details)
        trail.create(administrator, laboratory)
        return administrator


@service(Role.ADMINISTRATOR)
def change_laboratory(
    actor: User, *, logo: UploadedFile[bytes] | None = None, **details: Any
) -> Laboratory:
    laboratory = Laboratory.objects.get()
    if logo:
        laboratory.logo = files.store(actor, logo)
    validated(laboratory, **details)
    return trail.update(actor, laboratory)
