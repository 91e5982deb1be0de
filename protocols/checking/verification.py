"""Checking a protocol from its PDF alone: the signatures, then every result, computed again."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from asn1crypto.x509 import Certificate
from pydantic import ValidationError

from protocols.checking.recomputation import result_faults
from protocols.pdf.reading import Signer, UnsoundError, open_signed
from protocols.pdf.revocations import Revocation
from protocols.snapshot import ATTACHMENT_NAME, Snapshot


class Document(NamedTuple):
    snapshot: Snapshot
    signers: list[Signer]


def open_protocol(
    content: bytes,
    authorities: Sequence[Certificate],
    stamp_authorities: Sequence[Certificate] = (),
) -> Document:
    """Check the signatures made so far, and read the snapshot that they cover."""
    signers, data = open_signed(content, ATTACHMENT_NAME, authorities, stamp_authorities)
    try:
        return Document(Snapshot.model_validate_json(data), signers)
    except ValidationError as error:
        message = "The embedded data cannot be read. A later release of Ressora may have made it."
        raise UnsoundError(message) from error


def verify(
    content: bytes,
    authorities: Sequence[Certificate],
    stamp_authorities: Sequence[Certificate] = (),
    revocations: Sequence[Revocation] = (),
) -> Document:
    """Raise `UnsoundError` unless the protocol is fully signed and its results hold."""
    snapshot, signers = document = open_protocol(content, authorities, stamp_authorities)
    signed = [signer.field for signer in signers]
    if missing := [role for role in snapshot.signers if role not in signed]:
        raise UnsoundError(f"The protocol is not fully signed. Missing: {', '.join(missing)}.")
    if disowned := [line for signer in signers if (line := _disowned(signer, revocations))]:
        raise UnsoundError(" ".join(disowned))
    if fault := next(result_faults(snapshot), None):
        raise UnsoundError(fault)
    return document


def revoked_since(signer: Signer, revocations: Sequence[Revocation]) -> datetime | None:
    return min((one.since for one in revocations if one.names(signer.certificate)), default=None)


def _disowned(signer: Signer, revocations: Sequence[Revocation]) -> str:
    since, signed_at = revoked_since(signer, revocations), signer.proven_at or signer.signed_at
    if since is None or signed_at < since:
        return ""
    return (
        f"The key of {signer.name} is revoked from {since}, "
        f"and it signed as {signer.field} at {signed_at}."
    )
