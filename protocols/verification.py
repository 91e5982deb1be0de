"""Checking a protocol from its PDF alone: the signatures, then every result, computed again."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import isclose, nan
from typing import NamedTuple

from asn1crypto.x509 import Certificate
from pydantic import ValidationError

from calculations.core.inputs import RefusedError
from calculations.core.ledger import Ledger
from calculations.core.recordings import service_facts
from calculations.core.results import Check, Figure, Result, Ruling
from calculations.core.runlog import exposure
from calculations.core.sources import BASIS, CAMPAIGN, DRAWING, RECORDINGS
from calculations.standards import methods
from lims.trail.hashing import canonical
from protocols.pdf.reading import Signer, UnsoundError, open_signed
from protocols.snapshot import ATTACHMENT_NAME, Snapshot, StepRecord

# Floating-point libraries may differ in the last digits from one machine to the next.
RELATIVE_TOLERANCE = 1e-7
FIGURES = ("measured", "minimum", "maximum")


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
    if snapshot.programme_version == snapshot.plan.version:
        yield from _programme_faults(snapshot)
    for record in steps:
        if record.result is not None:
            place = " of specimen ".join(filter(None, (record.method, record.serial)))
            for fault in _recomputation_faults(record, record.result):
                yield f"The result of {place} does not hold: {fault}."
    verdict = snapshot.plan.verdict((r.step, r.verdict) for r in steps if not r.is_waived)
    if verdict != snapshot.contents.verdict:
        yield f"The verdict is {snapshot.contents.verdict}, but its steps give {verdict}."


def _recomputation_faults(record: StepRecord, stated: Result) -> Iterator[str]:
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
    for value in stated.values:
        again = found.numbers.get(value.name, nan)
        last_digit = 10.0 ** int(value.shown.as_tuple().exponent)
        is_exact = isclose(value.number, again, rel_tol=RELATIVE_TOLERANCE)
        if not is_exact or abs(float(value.shown) - again) > 0.501 * last_digit:
            given = value.shown if is_exact else f"{value.number:.7g}"
            yield f"{value.name} is given as {given}, but comes to {again:.7g}{versions}"
    if found.verdict != stated.verdict:
        yield f"the verdict is given as {stated.verdict}, but comes to {found.verdict}{versions}"
    for given_ruling, ruling in zip_longest(stated.rulings, found.rulings):
        if not (given_ruling and ruling) or _gist(given_ruling) != _gist(ruling):
            yield f"the ruling on {(given_ruling or ruling).subject} is another{versions}"
    if not versions and not _have_same_figures(_checks_of(stated), _checks_of(found)):
        yield "a check's figures or outcome are not what its inputs give"
    if len(found.deviations) > len(stated.deviations):
        yield f"a deviation is not reported{versions}"


def _gist(ruling: Ruling) -> tuple[str, ...]:
    return ruling.subject, ruling.outcome, ruling.verdict, ruling.clause, ruling.label


def _checks_of(result: Result) -> list[Check]:
    return [*result.checks, *(check for ruling in result.rulings for check in ruling.checks)]


def _have_same_figures(stated: Sequence[Check], found: Sequence[Check]) -> bool:
    def agree(one: Figure | None, other: Figure | None) -> bool:
        if not (one and other):
            return one is other
        last_digit = 10.0 ** int(one.shown.as_tuple().exponent)
        is_close = isclose(one.number, other.number, rel_tol=RELATIVE_TOLERANCE, abs_tol=1e-12)
        return is_close and abs(float(one.shown) - other.number) <= 0.501 * last_digit + 1e-12

    return len(stated) == len(found) and all(
        one.passed == other.passed
        and all(agree(getattr(one, name), getattr(other, name)) for name in FIGURES)
        for one, other in zip(stated, found, strict=True)
    )


def _programme_faults(snapshot: Snapshot) -> Iterator[str]:
    """Every step is there, and what it takes from the drawing, a step or a log is what they say."""
    contents = snapshot.contents
    records = {(record.step, record.serial): record for record in contents.steps}
    subject, sampling = contents.subject, contents.sampling
    sizes = {
        "batch_size": subject.batch_size,
        "made_on": subject.made_on and str(subject.made_on),
        "sample_size": sampling.size,
        "retest_size": sampling.retest_size,
    }
    ledger = Ledger(
        {
            DRAWING: subject.drawing,
            CAMPAIGN: sizes,
            BASIS: contents.basis,
            RECORDINGS: service_facts(contents.recordings),
        },
        contents.specimens,
    )
    for step in snapshot.plan.steps:
        for serial in subject.serials if step.per_specimen else [""]:
            if (record := records.get((step.key, serial))) is None:
                yield f"The step {step.key} {serial and f'of specimen {serial} '}is missing."
                return
            logs = [r.log for r in contents.runs if r.step == step.key and serial in r.serials]
            sourced = ledger.sourced(step, serial, exposure(logs, serial) if logs else {})
            if record.is_waived != ledger.waive(step, serial, is_entered=not record.is_waived):
                yield f"{record.method}: the earlier records say otherwise on whether it is needed."
            if record.inputs is not None and record.result is not None:
                for name in step.sources:
                    if not _agree(record.inputs.get(name), (sourced or {}).get(name)):
                        yield f"{record.method}: {name} is not what the earlier records say."
                ledger.note(step, serial, record.inputs | record.result.numbers, record.verdict)


def _agree(stated: object, found: object) -> bool:
    return bool(canonical(stated) == canonical(found))
