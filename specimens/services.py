from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.inputs import Input
from lims.hashing import canonical
from lims.models import Role, User
from lims.search import name_key
from lims.services import announce, require_reason, service, validated, who_can
from lims.spelling import fold
from lims.trail import writing as trail
from specimens.models import Batch, Damage, Maker, Product, Revision, Specimen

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
    names = Product.objects.filter(
        pk=product.pk, designation=product.designation, name=product.name
    )
    is_renamed = not names.exists()
    trail.update(actor, product, reason=reason)
    return announce(actor, product) if is_renamed else product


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


@service(Role.MANAGER)
def correct_drawing(actor: User, revision: Revision, *, drawing: Input, reason: str) -> Revision:
    """Correct a figure that was copied wrongly. Open tests follow, and issued ones are flagged."""
    require_reason(reason)
    if canonical(drawing.as_json()) == canonical(revision.drawing):
        raise ValidationError(_("Nothing has changed."))
    tables = revision.product.get_standard().later_tables
    if any(revision.drawing.get(name) and not getattr(drawing, name) for name in tables):
        raise ValidationError(_("A table that tests may rest on cannot be emptied."))
    trail.update(actor, revision, reason=reason, drawing=drawing.as_json())
    return announce(actor, revision)


@service(*REGISTRARS)
def add_tables(actor: User, revision: Revision, *, drawing: Input) -> Revision:
    """Take from `drawing` the tables that were left for later. No test has used them yet."""
    given = drawing.as_json()
    added = {one.name: given[one.name] for one in revision.empty_tables if given[one.name]}
    if not added:
        raise ValidationError(_("The table is empty. Enter at least one row."))
    return trail.update(actor, revision, drawing=revision.drawing | added)


def _register_maker(actor: User, name: str) -> Maker:
    known = Maker.objects.filter(key=name_key(name)).first()
    return known or trail.create(actor, Maker(name=name, key=name_key(name)))


@service(Role.MANAGER)
def join_makers(actor: User, name: str, *, same_as: str, reason: str) -> Maker:
    """Record that two names mean one maker. An empty `same_as` makes the name separate again."""
    require_reason(reason)
    maker = _register_maker(actor, name)
    other = _register_maker(actor, same_as) if same_as else None
    main = other and (other.same_as or other)
    if main == maker:
        raise ValidationError({"same_as": _("These are already known to be one maker.")})
    for one in (maker, *(maker.other_names.all() if main else ())):
        trail.update(actor, one, reason=reason, same_as=main)
    return announce(actor, maker)


@service(*REGISTRARS)
def create_batch(actor: User, **details: Any) -> Batch:
    batch = Batch()
    validated(batch, **details)
    _register_maker(actor, batch.maker)
    return trail.create(actor, batch)


@service(*REGISTRARS)
def change_batch(actor: User, batch: Batch, *, reason: str = "", **details: Any) -> Batch:
    """Change a batch's details. A reason is needed unless only blanks are filled in."""
    if details.get("revision", batch.revision).product != batch.product:
        raise ValidationError({"revision": _("A batch cannot move to another product.")})
    changed = [name for name, value in details.items() if getattr(batch, name) != value]
    if changed:
        require_unaccepted(batch)
    if any(getattr(batch, name) for name in changed):
        require_reason(reason)
    if "size" in changed:
        batch_resizing.send(sender=Batch, batch=batch)
    validated(batch, **details)
    _register_maker(actor, batch.maker)
    return announce(actor, trail.update(actor, batch, reason=reason))


def require_unaccepted(batch: Batch) -> None:
    if batch.status == Batch.Status.ACCEPTED:
        message = _("An accepted batch cannot be changed. Put it on hold first.")
        raise ValidationError(f"{message} {who_can(Role.MANAGER)}")


@service(*REGISTRARS)
def register_specimens(
    actor: User, batch: Batch, *, serials: Sequence[str], own_heat: str = ""
) -> list[Specimen]:
    """Register all the specimens, or none if one is refused."""
    _check_serials(batch, serials, "serials", may_repeat=batch.product.serials_repeat)
    _check_heat(batch.product, own_heat)
    own_heat = _spelt_as_known(batch, own_heat)
    if len(serials) > (room := batch.size - batch.specimens.count()):
        message = _("The batch has %(size)s pieces, so at most %(room)s more can be registered.")
        raise ValidationError({"serials": message % {"size": batch.size, "room": room}})
    specimens = [
        Specimen(
            batch=batch,
            product=batch.product,
            serial=serial,
            folded_serial=fold(serial),
            serial_may_repeat=batch.product.serials_repeat,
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
    require_unaccepted(specimen.batch)
    if fold(serial) != specimen.folded_serial:
        specimen.serial_may_repeat |= specimen.product.serials_repeat
        _check_serials(specimen.batch, [serial], "serial", may_repeat=specimen.serial_may_repeat)
    if own_heat is not None:
        _check_heat(specimen.product, own_heat)
        specimen.own_heat = _spelt_as_known(specimen.batch, own_heat)
    trail.update(actor, specimen, reason=reason, serial=serial, folded_serial=fold(serial))
    return announce(actor, specimen)


@service(*REGISTRARS)
def mark_damaged(actor: User, specimen: Specimen, *, reason: str) -> Specimen:
    """Record that a piece was damaged or lost outside any test."""
    if specimen.damage:
        raise ValidationError(_("This specimen is already marked as damaged or lost."))
    require_reason(reason)
    today = timezone.localdate()
    damage = Damage(specimen=specimen, reason=reason, happened_on=today, recorded_by=actor)
    trail.create(actor, damage, reason=reason)
    return announce(actor, specimen)


@service(Role.MANAGER)
def strike_damage(actor: User, specimen: Specimen, *, reason: str) -> Specimen:
    """Take back a mark that was put on the wrong piece."""
    if (damage := specimen.damage) is None:
        raise ValidationError(_("This specimen is not marked as damaged or lost."))
    require_reason(reason)
    trail.update(actor, damage, reason=reason, is_struck=True)
    return announce(actor, specimen)


def _spelt_as_known(batch: Batch, heat: str) -> str:
    """Return the heat as the batch already spells it, so that one heat is not taken for two."""
    return next((known for known in batch.heats if name_key(known) == name_key(heat)), heat)


def _check_heat(product: Product, own_heat: str) -> None:
    if own_heat and not product.get_standard().mixes_heats:
        raise ValidationError({"own_heat": _("Under this standard, a batch is one heat.")})


def _check_serials(batch: Batch, serials: Sequence[str], field: str, *, may_repeat: bool) -> None:
    """Refuse repeated serials, ignoring letter case and look-alike Cyrillic and Latin letters."""
    counts = Counter(map(fold, serials))
    rivals = batch.specimens if may_repeat else batch.product.specimens
    taken = rivals.filter(folded_serial__in=counts).values_list("serial", flat=True)
    faults = {
        _("Too long: %(serials)s."): [s for s in serials if len(s) > MAX_SERIAL_LENGTH],
        _("Given more than once: %(serials)s."): [s for s in serials if counts[fold(s)] > 1],
        _("Already registered for this product: %(serials)s."): list(taken),
    }
    for message, found in faults.items():
        if names := list(dict.fromkeys(found)):
            listed = ", ".join(names[:SERIALS_NAMED]) + ("…" if names[SERIALS_NAMED:] else "")
            raise ValidationError({field: message % {"serials": listed}})
