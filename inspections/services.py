"""An inspection's way from a draft to the products that it serves."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.editions import Edition
from calculations.procedures.faults import read_definition
from calculations.registry import standards
from inspections.models import Assignment, Inspection, Version
from inspections.offering import lacking_figures
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Product

DEFINERS = (Role.MANAGER, Role.HEAD)


@service(*DEFINERS)
def create_inspection(actor: User, *, standard: str, definition: object) -> Version:
    """Start an inspection with its first draft. A faulty definition raises `RefusedError`."""
    checked = _checked(standard, definition)
    drafts = Version.objects.filter(status=Version.Status.DRAFT, inspection__standard=standard)
    # The same form may be sent twice.
    if same := next((one for one in drafts if one.definition == checked), None):
        return same
    inspection = trail.create(actor, Inspection(standard=standard))
    first = Version(inspection=inspection, number=1, definition=checked, authors=[actor.pk])
    return trail.create(actor, first)


@service(*DEFINERS)
def save_draft(
    actor: User, inspection: Inspection, *, definition: object, based_on: str
) -> Version:
    """Change the draft, or start the next version. `based_on` is the edited one's fingerprint."""
    checked, draft, in_force = (
        _checked(inspection.standard, definition),
        inspection.draft,
        inspection.in_force,
    )
    latest = draft or in_force
    if latest and latest.definition == checked:
        return latest
    if latest and based_on != latest.fingerprint:
        raise ValidationError(
            _("Somebody has changed this inspection meanwhile. Open it in another tab to compare.")
        )
    if draft:
        authors = sorted({*draft.authors, actor.pk})
        return trail.update(
            actor, draft, definition=checked, authors=authors, saved_at=timezone.now()
        )
    number = in_force.number + 1 if in_force else 1
    draft = Version(inspection=inspection, number=number, definition=checked, authors=[actor.pk])
    return trail.create(actor, draft)


def _checked(standard: str, definition: object) -> dict[str, object]:
    if standard not in standards():
        raise ValidationError(_("This inspection is for a standard that is not installed."))
    return read_definition(definition, standards()[standard]).as_json()


def objection_to_approval(actor: User, version: Version) -> str:
    """Say why this person cannot approve the version. Blank if they can."""
    if version.status != Version.Status.DRAFT:
        return _("This version is no longer a draft.")
    if actor.pk in version.authors or not actor.holds(*DEFINERS):
        return _("A QC manager or head of the laboratory who did not write this draft approves it.")
    return ""


@service(*DEFINERS)
def approve(actor: User, version: Version, *, fingerprint: str) -> Version:
    """Freeze the draft, and offer it instead of the earlier version. Campaigns keep their own."""
    if objection := objection_to_approval(actor, version):
        raise ValidationError(objection)
    if fingerprint != version.fingerprint:
        raise ValidationError(_("The draft has changed since you opened it. Read it again."))
    if earlier := version.inspection.in_force:
        trail.update(actor, earlier, status=Version.Status.SUPERSEDED)
    edition = Edition(
        inspection=version.inspection_id,
        version=version.number,
        standard=version.inspection.standard,
        definition=version.definition,
        approved_by=actor.full_name,
        approved_on=timezone.localdate(),
    )
    frozen = edition.model_dump(mode="json")
    return trail.update(
        actor, version, status=Version.Status.APPROVED, edition=frozen, key=edition.key
    )


@service(*DEFINERS)
def discard_draft(actor: User, version: Version, *, reason: str) -> Inspection:
    require_reason(reason)
    if version.status != Version.Status.DRAFT:
        raise ValidationError(_("This version is no longer a draft."))
    return trail.update(actor, version, reason=reason, status=Version.Status.DISCARDED).inspection


@service(*DEFINERS)
def assign(actor: User, inspection: Inspection, *, products: Collection[Product]) -> Inspection:
    """Offer the inspection for these products and no others. Its campaigns are not touched."""
    present = {one.product: one for one in inspection.assignments.select_related("product")}
    version = inspection.in_force or inspection.draft
    for product in products:
        if product.standard != inspection.standard:
            raise ValidationError(
                {"products": _("This inspection is for the products of another standard.")}
            )
        if version and (lacking := lacking_figures(version.definition, product.revisions.all()[0])):
            raise ValidationError({"products": lacking})
        if product not in present:
            trail.create(actor, Assignment(inspection=inspection, product=product))
    for product, assignment in present.items():
        trail.update(actor, assignment, is_active=product in products)
    return inspection
