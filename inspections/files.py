"""An inspection as a file, to take it to another laboratory."""

import json
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pydantic import BaseModel

from inspections.models import Version


class InspectionFile(BaseModel):
    ressora_inspection: Literal[1]
    standard: str
    definition: dict[str, Any]


def export(version: Version) -> bytes:
    standard, definition = version.inspection.standard, version.definition
    file = InspectionFile(ressora_inspection=1, standard=standard, definition=definition)
    return file.model_dump_json(indent=2).encode()


def read(content: bytes) -> InspectionFile:
    try:
        # `loads` finds the encoding, in case an editor saved the file again.
        return InspectionFile.model_validate(json.loads(content))
    except (ValueError, RecursionError):
        raise ValidationError(
            _("This is not a file that Ressora exported from an inspection.")
        ) from None
