from collections.abc import Mapping
from functools import partial
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.ranges import Ranges
from equipment.models import Certificate, Equipment, StatedUncertainty, Upkeep
from lims.models import Role, User
from lims.services import Rows, announce, files, for_each_row, require_reason, service, validated
from lims.trail import writing as trail

EntryT = TypeVar("EntryT", StatedUncertainty, Upkeep)

KEEPERS = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)


@service(*KEEPERS)
def register_equipment(
    actor: User, *, ranges: Ranges, certificate: Mapping[str, Any] | None = None, **details: Any
) -> Equipment:
    """Register a rig or an instrument. `certificate` holds what `add_certificate` takes."""
    equipment = Equipment()
    validated(equipment, **ranges.as_json(), **details)
    names = ("name", "serial_number", "inventory_number")
    if Equipment.objects.filter(**{name: getattr(equipment, name) for name in names}).exists():
        raise ValidationError({"name": _("This equipment is already registered.")})
    trail.create(actor, equipment)
    if certificate:
        add_certificate(actor, equipment, **certificate)
    return equipment


@service(*KEEPERS)
def register_several(actor: User, *, rows: Rows) -> list[Equipment]:
    """Register all of them, or none if one is refused."""
    return for_each_row(rows, partial(register_equipment, actor))


@service(*KEEPERS)
def change_equipment(
    actor: User, equipment: Equipment, *, ranges: Ranges, reason: str, **details: Any
) -> Equipment:
    require_reason(reason)
    validated(equipment, **ranges.as_json(), **details)
    return announce(actor, trail.update(actor, equipment, reason=reason))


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


@service(*KEEPERS)
def state_uncertainty(actor: User, equipment: Equipment, **details: Any) -> StatedUncertainty:
    """Add an uncertainty. The open campaigns that used the equipment are calculated again."""
    stated = StatedUncertainty(equipment=equipment)
    validated(stated, **details)
    standing = equipment.uncertainties.filter(is_annulled=False)
    if standing.filter(quantity=stated.quantity, certificate=stated.certificate).exists():
        message = _("It already states an uncertainty of this quantity. Annul that one first.")
        raise ValidationError({"certificate": message})
    return announce(actor, trail.create(actor, stated))


@service(*KEEPERS)
def record_upkeep(actor: User, equipment: Equipment, **details: Any) -> Upkeep:
    """Record an intermediate check or a repair."""
    entry = Upkeep(equipment=equipment, recorded_by=actor)
    validated(entry, **details)
    last = equipment.upkeep.filter(is_annulled=False, done_on=entry.done_on).first()
    if last and (last.kind, last.note) == (entry.kind, entry.note):
        raise ValidationError({"note": _("This is already recorded.")})
    return trail.create(actor, entry)


@service(*KEEPERS)
def annul_entry(actor: User, entry: EntryT, *, reason: str) -> EntryT:
    """Annul an uncertainty, a check or a repair that was entered wrongly."""
    if entry.is_annulled:
        return entry
    require_reason(reason)
    return announce(actor, trail.update(actor, entry, reason=reason, is_annulled=True))
