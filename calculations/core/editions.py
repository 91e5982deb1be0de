"""What a programme that a laboratory defined is made from. Signed protocols embed it."""

from datetime import date
from typing import Any

from calculations.core.text import Frozen
from lims.hashing import digest

KEY_PREFIX = "own-"


class Edition(Frozen):
    """An approved version of a definition. Its programme is made from this alone."""

    inspection: int
    version: int
    standard: str
    definition: dict[str, Any]
    approved_by: str
    approved_on: date

    @property
    def key(self) -> str:
        """The programme's key. It holds a hash, so one key never stands for two definitions."""
        content = digest(self.model_dump(mode="json", exclude_defaults=True))
        return f"{KEY_PREFIX}{self.inspection}.{content[:20]}"
