"""Checking a protocol from its PDF alone: the signatures, then every result, computed again."""

from collections.abc import Sequence
from typing import NamedTuple

from asn1crypto.x509 import Certificate
from pydantic import ValidationError

from protocols.checking.recomputation import result_faults
from protocols.pdf.reading import Signer, UnsoundError, open_signed
from protocols.snapshot import ATTACHMENT_NAME, Snapshot


class Document(NamedTuple):
    snapshot: Snapshot
    signers: list[Signer]


def open_protocol(content: bytes, authorities: Sequence[Certificate]) -> Document:
    """Check the signatures that there are, and read what they cover."""
    signers, data = open_signed(content, ATTACHMENT_NAME, authorities)
    try:
        return Document(Snapshot.model_validate_json(data), signers)
    except ValidationError as error:
        message = "The embedded data cannot be read. A later release of Ressora may have made it."
        raise UnsoundError(message) from error


def verify(content: bytes, authorities: Sequence[Certificate]) -> Document:
    """Raise `UnsoundError` unless the protocol is fully signed and its results hold."""
    snapshot, signers = document = open_protocol(content, authorities)
    signed = [signer.field for signer in signers]
    if missing := [role for role in snapshot.signers if role not in signed]:
        raise UnsoundError(f"The protocol is not fully signed. Missing: {', '.join(missing)}.")
    if fault := next(result_faults(snapshot), None):
        raise UnsoundError(fault)
    return document
