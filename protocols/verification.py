"""Checking a protocol from its PDF alone: the signatures, then every result, computed again."""

from collections.abc import Iterator, Sequence
from math import isclose
from typing import NamedTuple

from asn1crypto.x509 import Certificate
from pydantic import ValidationError

from calculations.core.inputs import RefusedError
from calculations.core.programmes import DRAWING, RUNS
from calculations.core.results import Result, worst
from calculations.standards import methods
from protocols.pdf.reading import Signer, UnsoundError, open_signed
from protocols.snapshot import ATTACHMENT_NAME, Snapshot, StepRecord

# Floating-point libraries may differ in the last digits from one machine to the next.
RELATIVE_TOLERANCE = 1e-9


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
    snapshot, signers = document = open_protocol(content, authorities)
    signed = [signer.field for signer in signers]
    if missing := [role for role in snapshot.signers if role not in signed]:
        raise UnsoundError(f"The protocol is not fully signed. Missing: {', '.join(missing)}.")
    if fault := next(result_faults(snapshot), None):
        raise UnsoundError(fault)
    return document


def result_faults(snapshot: Snapshot) -> Iterator[str]:
    steps = snapshot.contents.steps
    for record in steps:
        if record.result is not None:
            place = " of specimen ".join(filter(None, (record.method, record.serial)))
            for fault in _recomputation_faults(snapshot, record, record.result):
                yield f"The result of {place} does not hold: {fault}."
    if (verdict := worst(record.verdict for record in steps)) != snapshot.contents.verdict:
        yield f"The verdict is {snapshot.contents.verdict}, but its steps give {verdict}."


def _recomputation_faults(snapshot: Snapshot, record: StepRecord, stated: Result) -> Iterator[str]:
    if (method := methods().get(record.method)) is None:
        yield "this release of Ressora does not know the method"
        return
    versions = ""
    if method.version != record.method_version:
        versions = f" (version {record.method_version} made it; this is version {method.version})"
    try:
        found = method.run(record.inputs)
    except RefusedError:
        yield f"its inputs are impossible{versions}"
        return
    for name, number in stated.numbers.items():
        again = found.numbers.get(name)
        if again is None or not isclose(number, again, rel_tol=RELATIVE_TOLERANCE):
            yield f"{name} is given as {number}, but comes to {again}{versions}"
    if found.verdict != stated.verdict:
        yield f"the verdict is given as {stated.verdict}, but comes to {found.verdict}{versions}"
    if len(found.deviations) > len(stated.deviations):
        yield f"a deviation is not reported{versions}"
    yield from _source_faults(snapshot, record)


def _source_faults(snapshot: Snapshot, record: StepRecord) -> Iterator[str]:
    """Inputs that are taken from the drawing or an earlier step must be what those say."""
    facts = {DRAWING: snapshot.contents.subject.drawing, RUNS: record.inputs or {}}
    for other in snapshot.contents.steps:
        if other.serial in (record.serial, ""):
            facts[other.step] = (other.inputs or {}) | (
                other.result.numbers if other.result else {}
            )
    for name, value in snapshot.plan.step(record.step).sourced(facts).items():
        if (record.inputs or {}).get(name, value) != value:
            yield f"{name} is not what the drawing or the earlier step says"
