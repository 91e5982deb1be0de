"""Finding programmes and methods, whether a standard or the laboratory defined them."""

from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from calculations.core.editions import KEY_PREFIX
from calculations.core.methods import Method
from calculations.core.programmes import Programme
from calculations.core.sources import DRAWING
from calculations.presentation.wording import with_unit, words
from calculations.procedures.compiling import programme_of, source_of
from calculations.procedures.definition import Definition
from inspections.models import Version
from specimens.models import Product, Revision


def programmes_for(product: Product) -> dict[str, Programme]:
    """Return the programmes that a new campaign on this product may follow, by key."""
    in_force = Version.objects.filter(
        status=Version.Status.APPROVED,
        inspection__assignments__product=product,
        inspection__assignments__is_active=True,
    )
    own = map(_own_programme, in_force.order_by("inspection").values_list("key", flat=True))
    found = (*product.get_standard().programmes, *own) if product.has_standard else ()
    return {programme.key: programme for programme in found}


def find_programme(product: Product, key: str) -> Programme:
    """Return a campaign's programme, even if it is no longer offered."""
    is_own = key.startswith(KEY_PREFIX)
    return _own_programme(key) if is_own else product.get_standard().programme(key)


def find_method(key: str) -> Method[Any] | None:
    programme = key.rpartition(".")[0]
    if not (key.startswith(KEY_PREFIX) and Version.objects.filter(key=programme).exists()):
        return None
    return next(
        (one.method for one in _own_programme(programme).steps if one.method.key == key), None
    )


# A key holds its definition's hash, so what is cached under it can never be out of date.
@lru_cache(maxsize=256)
def _own_programme(key: str) -> Programme:
    return programme_of(Version.objects.get(key=key).get_edition())


def lacking_figures(definition: dict[str, Any], revision: Revision) -> str:
    """Say which of the definition's figures the drawing does not give. Blank if it gives all."""
    names = [
        with_unit(f"{one.symbol} {words(one.label)}".strip() + ("," if one.unit else ""), one.unit)
        for one in Definition.model_validate(definition).parameters
        if source_of(one).read({DRAWING: revision.drawing}, ()) is None
    ]
    message = _("%(revision)s lacks these figures, which the inspection needs: %(figures)s.")
    return message % {"revision": revision, "figures": "; ".join(names)} if names else ""
