"""Who may test to which standard."""

from typing import Any

from lims.models import Authorisation, Role, User
from lims.services import require_reason, service, validated
from lims.trail import writing as trail


@service(Role.HEAD)
def authorise(actor: User, **details: Any) -> Authorisation:
    authorisation = Authorisation()
    validated(authorisation, **details)
    return trail.create(actor, authorisation)


@service(Role.HEAD)
def change_authorisation(
    actor: User, authorisation: Authorisation, *, reason: str, **details: Any
) -> Authorisation:
    """End an authorisation early, correct it, or strike it out."""
    validated(authorisation, **details)
    require_reason(reason)
    return trail.update(actor, authorisation, reason=reason)
