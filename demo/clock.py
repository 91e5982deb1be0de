"""A clock that can be moved, so that the sample laboratory's records get dates in the past."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta, tzinfo
from unittest.mock import patch

# The modules that date records, certificates and signatures. The process's own clock is not moved.
DATING_MODULES = (
    "django.utils.timezone",
    "protocols.pdf.certificates",
    "protocols.pdf.revocations",
    "pyhanko.sign.signers.pdf_signer",
)


class Clock:
    """Stands in for the class `datetime`, and runs on from wherever it is moved to."""

    def __init__(self) -> None:
        self._offset = timedelta()

    def now(self, tz: tzinfo | None = None) -> datetime:
        return datetime.now(tz) + self._offset

    def shift(self, by: timedelta) -> None:
        self._offset += by

    def move_to(self, timestamp: float) -> None:
        self._offset = datetime.fromtimestamp(timestamp, UTC) - datetime.now(UTC)

    def __instancecheck__(self, value: object) -> bool:
        return isinstance(value, datetime)


@contextmanager
def set_back(by: timedelta) -> Iterator[Clock]:
    clock = Clock()
    clock.shift(-by)
    with ExitStack() as patches:
        for module in DATING_MODULES:
            patches.enter_context(patch(f"{module}.datetime", clock))
        yield clock
