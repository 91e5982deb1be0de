from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.ranges import Ranges
from equipment.models import Certificate, Equipment
from lims.models import Role, User
from lims.services import files, require_reason, service, validated
from lims.trail import writing as trail

KEEPERS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)


@service(*KEEPERS)
def register_equipment(actor: User, *, ranges: Ranges, **details: Any) -> Equipment:
    equipment = Equipment()
    validated(equipment, **ranges.as_json(), **details)
    return trail.create(actor, equipment)


@service(*KEEPERS)
def change_equipment(
    actor: User, equipment: Equipment, *, ranges: Ranges, reason: str, **details: Any
) -> Equipment:
    require_reason(reason)
    validated(equipment, **ranges.as_json(), **details)
    return trail.update(actor, equipment, reason=reason)


@service(*KEEPERS)
def add_certificate(
    actor: User, equipment: Equipment, *, scan: UploadedFile[bytes] | None = None, **details: Any
) -> Certificate:
    certificate = Certificate(equipment=equipment)
    validated(certificate, **details)
    certificate.scan = files.store(actor, scan) if scan else None
    return trail.create(actor, certificate)


@service(*KEEPERS)
def add_scan(actor: User, certificate: Certificate, *, scan: UploadedFile[bytes]) -> Certificate:
    if certificate.scan:
        raise ValidationError(_("This certificate already has its scan."))
    return trail.update(actor, certificate, scan=files.store(actor, scan))


@service(*KEEPERS)
def annul_certificate(actor: User, certificate: Certificate, *, reason: str) -> Certificate:
    """Annul a certificate that was entered wrongly or revoked. It is then valid on no day."""
    require_reason(reason)
    return trail.update(actor, certificate, reason=reason, is_annulled=True)
