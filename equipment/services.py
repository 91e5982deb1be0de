from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.ranges import Ranges
from equipment.models import Certificate, Equipment
from lims.models import Role, User
from lims.services import announce, files, require_reason, service, validated
from lims.trail import writing as trail

KEEPERS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)


@service(*KEEPERS)
def register_equipment(actor: User, *, ranges: Ranges, **details: Any) -> Equipment:
    equipment = Equipment()
    validated(equipment, **ranges.as_json(), **details)
    names = ("name", "serial_number", "inventory_number")
    if Equipment.objects.filter(**{name: getattr(equipment, name) for name in names}).exists():
        raise ValidationError({"name": _("This equipment is already registered.")})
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
    names = ("kind", "number", "issuer", "issued_on", "valid_until", "is_annulled")
    if equipment.certificates.filter(**{n: getattr(certificate, n) for n in names}).exists():
        raise ValidationError({"number": _("This certificate is already registered.")})
    certificate.scan = files.store(actor, scan) if scan else None
    return announce(actor, trail.create(actor, certificate))


@service(*KEEPERS)
def add_scan(actor: User, certificate: Certificate, *, scan: UploadedFile[bytes]) -> Certificate:
    if certificate.scan:
        raise ValidationError(_("This certificate already has its scan."))
    return trail.update(actor, certificate, scan=files.store(actor, scan))


@service(*KEEPERS)
def annul_certificate(actor: User, certificate: Certificate, *, reason: str) -> Certificate:
    """Annul a certificate that was entered wrongly or revoked. It is then valid on no day."""
    if certificate.is_annulled:
        return certificate
    require_reason(reason)
    return announce(actor, trail.update(actor, certificate, reason=reason, is_annulled=True))


@service(*KEEPERS)
def withdraw_scan(actor: User, certificate: Certificate, *, reason: str) -> Certificate:
    """Withdraw a wrong scan, so that the right one can be added."""
    if certificate.scan is None:
        raise ValidationError(_("This file has already been withdrawn."))
    files.withdraw(actor, certificate.scan, reason=reason)
    return trail.update(actor, certificate, reason=reason, scan=None)
