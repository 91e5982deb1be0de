"""Canonical JSON for hashing: a value gives the same text on every database."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal
from hashlib import sha256
from typing import Any

from lims.numbers import without_trailing_zeros

# Most values are of these types, and stay as they are.
PLAIN = frozenset({str, int, bool, type(None)})


def canonical(value: Any) -> Any:
    if type(value) in PLAIN:
        return value
    match value:
        case dict():
            return {key: canonical(item) for key, item in value.items()}
        case list() | tuple():
            return [canonical(item) for item in value]
        case datetime():
            return value.astimezone(UTC).isoformat()
        case date():
            return value.isoformat()
        case Decimal():
            return str(without_trailing_zeros(value))
        case float() if value.is_integer():
            # PostgreSQL's jsonb hands some whole floats back as integers.
            return int(Decimal(repr(value)))
    return value


def digest(value: Any) -> str:
    return sha256(json.dumps(canonical(value), sort_keys=True).encode()).hexdigest()
