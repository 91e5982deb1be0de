"""Everything that a protocol says. The PDF is rendered from this alone, and embeds it as JSON.

This is the permanent format: `Snapshot` and every type that `PERMANENT_TYPES` lists. Signed PDFs
hold them for good, so a field may be added with a default, and never changed or removed.
"""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from calculations.core import results
from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.editions import Edition
from calculations.core.methods import Method
from calculations.core.programmes import Document, Programme, Standard
from calculations.core.ranges import Range
from calculations.core.recordings import RecordingSummary
from calculations.core.results import Check, Finding, Result, Verdict
from calculations.core.runlog import Entry, Kind, Log
from calculations.core.stand_ins import MissingProgramme, Stored
from calculations.core.steps import Step
from calculations.core.text import Frozen, Text
from calculations.core.uncertainty.influences import Influence
from calculations.procedures.compiling import programme_of
from calculations.registry import find_standard, methods
from protocols.particulars import (
    Change,
    Order,
    OutsideSnapshot,
    ReceiptSnapshot,
    RequestSnapshot,
    RoomDay,
)

ATTACHMENT_NAME = "protocol.json"


class File(Frozen):
    sha256: str
    caption: str = ""


class Heading(Frozen):
    name: str
    address: str
    accreditation: str
    logo: File | None
    time_zone: str
    is_demo: bool


class Subject(Frozen):
    """What was tested."""

    designation: str
    name: str
    revision: str
    drawing: dict[str, Any]
    maker: str
    maker_location: str
    batch: str
    heat: str
    batch_size: int
    made_on: date | None
    qc_document: str
    qc_accepted_on: date | None
    serials: list[str]


class DrawSnapshot(Frozen):
    sample: int
    size: int
    pool_size: int
    seed: str
    drawn_at: datetime


class Sampling(Frozen):
    size: int
    retest_size: int | None
    agreement: str
    draws: list[DrawSnapshot]
    # Each specimen's `sample`, `place`, `batch` and `heat`, by serial.
    specimens: dict[str, dict[str, int | str]]

    @property
    def heats(self) -> list[str]:
        return sorted({str(standing["heat"]) for standing in self.specimens.values()})

    @property
    def second(self) -> list[str]:
        return [serial for serial, standing in self.specimens.items() if standing["sample"] != 1]


class TaskSnapshot(Frozen):
    step: str
    serial: str
    method: str
    method_version: int
    # Both are None for a step that was not carried out.
    inputs: dict[str, Any] | None
    result: Result | None
    measured_on: date | None = None
    measured_by: str = ""
    instruments: list[str] = []
    photos: list[File] = []
    # Attachments that are no pictures, such as a mill's certificate.
    files: list[File] = []
    # The batch whose readings these are, if it is another one of the heat.
    shared_from: str = ""
    is_waived: bool = False
    # The errors of its instruments and of earlier steps, from which its uncertainties follow.
    influences: list[Influence] = []
    outside: OutsideSnapshot | None = None

    def readings_for(self, step: Step) -> dict[str, Any]:
        """Return those inputs that the step has typed."""
        inputs = self.inputs or {}
        return {field.name: inputs[field.name] for field in step.typed if field.name in inputs}

    @property
    def checks(self) -> list[Check]:
        return self.result.checks if self.result else []

    @property
    def verdict(self) -> Verdict:
        return self.result.verdict if self.result else Verdict.INCOMPLETE


class CertificateSnapshot(Frozen):
    kind: str
    number: str
    issuer: str
    issued_on: date
    valid_until: date


class EquipmentSnapshot(Frozen):
    is_rig: bool
    name: str
    model: str
    serial_number: str
    inventory_number: str
    ranges: list[Range]
    # Those that were in force on the days of use.
    certificates: list[CertificateSnapshot]


class EntrySnapshot(Frozen):
    kind: str
    at: datetime
    counter: int
    frequency_hz: Decimal | None
    serial: str
    fracture_kind: str
    note: str
    # By serial.
    readings: dict[str, dict[str, Any]]


class RunSnapshot(Frozen):
    step: str
    rig: str
    drive: str
    serials: list[str]
    entries: list[EntrySnapshot]
    photos: list[File]

    @property
    def log(self) -> Log:
        entries = [
            Entry(Kind(e.kind), e.at, e.counter, e.frequency_hz, e.serial or None, e.readings)
            for e in self.entries
        ]
        return Log(entries, self.serials)


class Source(Frozen):
    """An original file that a step's readings were read from."""

    step: str
    serials: list[str]
    name: str
    sha256: str


class Contents(Frozen):
    """What the campaign's records say. It must still be so when each signer signs."""

    subject: Subject
    sampling: Sampling
    # What an earlier test of the product concluded with, where this one is judged against it.
    basis: dict[str, Any]
    steps: list[TaskSnapshot]
    runs: list[RunSnapshot]
    sources: list[Source]
    recordings: list[RecordingSummary]
    equipment: list[EquipmentSnapshot]
    deviations: list[Finding]
    deviation_reason: str
    testers: list[str]
    verdict: Verdict
    decision_rule: DecisionRule = DecisionRule.SIMPLE
    request: RequestSnapshot | None = None
    receipt: ReceiptSnapshot | None = None
    room: list[RoomDay] = []
    # Of the testers who have one, by name.
    job_titles: dict[str, str] = {}

    @property
    def specimens(self) -> dict[str, dict[str, int | str]]:
        """Return the specimens in the campaign's order. PostgreSQL reorders the keys of JSON."""
        return {serial: self.sampling.specimens[serial] for serial in self.subject.serials}

    @property
    def conformity(self) -> Conformity:
        """The verdict as the decision rule states it."""
        checks = (check for task in self.steps if task.result for check in task.result.all_checks)
        return self.decision_rule.state(self.verdict, checks)

    @property
    def has_uncertainties(self) -> bool:
        found = [task.result for task in self.steps if task.result]
        in_values = any(value.uncertainty for own in found for value in own.values)
        return in_values or any(check.uncertainty for own in found for check in own.all_checks)

    @property
    def frequencies_hz(self) -> list[Decimal]:
        return sorted({e.frequency_hz for run in self.runs for e in run.entries if e.frequency_hz})

    @property
    def started_on(self) -> date | None:
        return min((step.measured_on for step in self.steps if step.measured_on), default=None)


class Amendment(Frozen):
    number: str
    reason: str
    # None if the document was made before amendments listed their changes.
    changes: list[Change] | None = None


class Release(Frozen):
    """The acceptance of the batch, and the protocol that it rests on."""

    protocol: str
    decided_at: datetime
    # Specimens of the batch that tests have used up, rejected or taken, and that cannot be shipped.
    spent: list[str]
    # How many pieces may be shipped, which also leaves out those removed without their serials.
    fit: int | None = None


class TrailHead(Frozen):
    number: int
    hash: str


class Snapshot(Frozen):
    format: int = 1
    # Empty in a draft.
    number: str
    standard: str
    programme: str
    programme_version: int
    document: str
    language: str
    frozen_at: datetime
    laboratory: Heading
    contents: Contents
    amends: Amendment | None
    release: Release | None
    # The number of the document that it was submitted with, if that is another one.
    lead: str
    signers: list[str]
    verification_url: str
    trail_head: TrailHead
    # The installed package that offered the standard, unless it is built in.
    package: str = ""
    # Set if the laboratory defined the programme itself.
    edition: Edition | None = None
    order: Order | None = None

    def get_standard(self) -> Standard:
        return find_standard(self.standard)

    def get_programme(self) -> Programme:
        if self.edition:
            return programme_of(self.edition)
        programme = self.get_standard().programme(self.programme)
        if isinstance(programme, MissingProgramme):
            tasks = (task for task in self.contents.steps if task.inputs)
            stored = (Stored(t.step, t.method, bool(t.serial), t.inputs or {}) for t in tasks)
            return programme.with_steps_of(stored)
        return programme

    def get_methods(self) -> dict[str, Method[Any]]:
        """Return the methods that can compute its results again, by key."""
        own = self.get_programme().steps if self.edition else ()
        return methods() | {step.method.key: step.method for step in own}

    def get_document(self) -> Document:
        return self.get_programme().document(self.document)

    @property
    def near_limits(self) -> list[Finding]:
        """The checks that lie within their uncertainty of a limit."""
        titles = {step.key: step.title for step in self.get_programme().steps}
        return [
            Finding(step=titles[task.step], serial=task.serial, clause=check.clause, check=check)
            for task in self.contents.steps
            for check in (task.result.all_checks if task.result else ())
            if check.is_near_limit
        ]

    def is_approval(self, role: str | None) -> bool:
        """Whether that role's signature approves somebody else's test."""
        return role != "technician" and not self.release


# The types of other modules that a snapshot embeds.
PERMANENT_TYPES = (
    *(Change, Order, OutsideSnapshot, ReceiptSnapshot, RequestSnapshot, RoomDay),
    Edition,
    *(Text, Range, RecordingSummary, Finding, Result, Check, results.Figure, results.Value),
    *(results.Caution, results.Ruling, results.Allowance, results.Column, results.Doubt),
    *(results.Chart, results.Series, results.Contribution, Influence),
)
