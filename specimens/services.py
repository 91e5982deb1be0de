from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from calculations.core.inputs import Input
from lims.models import Role, User
from lims.search import fold
from lims.services import require_reason, service, validated
from lims.trail import writing as trail
from specimens.models import Batch, Product, Revision, Specimen

REGISTRARS = (Role.TECHNICIAN, Role.MANAGER)

MAX_SERIAL_LENGTH = 60
SERIALS_NAMED = 10

# Sent with `batch` before its size changes. A receiver refuses by raising `ValidationError`.
batch_resizing = Signal()


@service(*REGISTRARS)
def create_product(actor: User, *, label: str, drawing: Input, **details: Any) -> Product:
    product = Product()
    validated(product, **details)
    trail.create(actor, product)
    add_revision(actor, product, label=label, drawing=drawing)
    return product


@service(*REGISTRARS)
def change_product(actor: User, product: Product, *, reason: str, **details: Any) -> Product:
    """Change a product's names or test interval. To change the drawing, add a revision."""
    require_reason(reason)
    validated(product, **details)
    return trail.update(actor, product, reason=reason)


@service(*REGISTRARS)
def add_revision(
    actor: User, product: Product, *, label: str, drawing: Input, reason: str = ""
) -> Revision:
    previous = product.revisions.first()
    if previous:
        require_reason(reason)
    revision = Revision(product=product)
    validated(revision, label=label, drawing=drawing.as_json())
    return trail.create(actor, revision, reason=reason, replaces=previous)


@service(*REGISTRARS)
def create_batch(actor: User, **details: Any) -> Batch:
    batch = Batch()
    validated(batch, **details)
    return trail.create(actor, batch)


@service(*REGISTRARS)
def change_batch(actor: User, batch: Batch, *, reason: str = "", **details: Any) -> Batch:
    """Change a batch's details. A reason is needed unless only blanks are filled in."""
    if details.get("revision", batch.revision).product != batch.product:
        raise ValidationError({"revision": _("A batch cannot move to another product.")})
    changed = [name for name, value in details.items() if getattr(batch, name) != value]
    if changed and batch.status == Batch.Status.ACCEPTED:
        raise ValidationError(_("An accepted batch cannot be changed. Put it on hold first."))
    if any(getattr(batch, name) for name in changed):
        require_reason(reason)
    if "size" in changed:
        batch_resizing.send(sender=Batch, batch=batch)
    validated(batch, **details)
    return trail.update(actor, batch, reason=reason)


@service(*REGISTRARS)
def register_specimens(
    actor: User, batch: Batch, *, serials: Sequence[str], own_heat: str = ""
) -> list[Specimen]:
    """Register all the specimens, or none if one is refused."""
    _check_serials(batch.product, serials, "serials")
    _check_heat(batch.product, own_heat)
    if len(serials) > (room := batch.size - batch.specimens.count()):
        message = _("The batch has %(size)s pieces, so at most %(room)s more can be registered.")
        raise ValidationError({"serials": message % {"size": batch.size, "room": room}})
    specimens = [
        Specimen(
            batch=batch,
            product=batch.product,
            serial=serial,
            folded_serial=fold(serial),
            own_heat=own_heat,
        )
        for serial in serials
    ]
    return trail.create_many(actor, specimens)


@service(*REGISTRARS)
def correct_specimen(
    actor: User, specimen: Specimen, *, serial: str, reason: str, own_heat: str | None = None
) -> Specimen:
    require_reason(reason)
    if fold(serial) != specimen.folded_serial:
        _check_serials(specimen.product, [serial], "serial")
    if own_heat is not None:
        _check_heat(specimen.product, own_heat)
        specimen.own_heat = own_heat
    return trail.update(actor, specimen, reason=reason, serial=serial, folded_serial=fold(serial))


def _check_heat(product: Product, own_heat: str) -> None:
    if own_heat and not product.get_standard().mixes_heats:
        raise ValidationError({"own_heat": _("Under this standard, a batch is one heat.")})


def _check_serials(product: Product, serials: Sequence[str], field: str) -> None:
    """Refuse repeated serials, ignoring letter case and look-alike Cyrillic and Latin letters."""
    counts = Counter(map(fold, serials))
    taken = product.specimens.filter(folded_serial__in=counts).values_list("serial", flat=True)
    faults = {
        _("Too long: %(serials)s."): [s for s in serials if len(s) > MAX_SERIAL_LENGTH],
        _("Given more than once: %(serials)s."): [s for s in serials if counts[fold(s)] > 1],
        _("Already registered for this product: %(serials)s."): list(taken),
    }
    for message, found in faults.items():
        if names := list(dict.fromkeys(found)):
            listed = ", ".join(names[:SERIALS_NAMED]) + ("…" if names[SERIALS_NAMED:] else "")
            raise ValidationError({field: message % {"serials": listed}})
