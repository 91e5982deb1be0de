"""A standard's programmes: which methods run on what, in what order, and on which inputs."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input
from calculations.core.methods import Method
from calculations.core.ranges import Demand, Quantity, Range
from calculations.core.results import Verdict, worst
from calculations.core.rigs import RigWork
from calculations.core.sources import RECORDS, Each, From, Mean, Source
from calculations.core.text import Text

Known = Mapping[str, Any]


@dataclass(frozen=True)
class Need:
    """An instrument that a step is measured with."""

    key: str
    label: str
    quantity: Quantity
    clause: str
    # The inputs, or columns, whose readings its range must cover.
    reads: tuple[str, ...]
    max_error_percent: int | None = None
    # The quantity's units in one unit of those inputs.
    scale: Decimal = Decimal(1)
    # The typed inputs that it is used for, where they are not the ones that it reads.
    serves: tuple[str, ...] = ()

    def is_used_for(self, readings: Known) -> bool:
        return bool(_readings(readings, self.serves or self.reads))

    def shortfall(self, ranges: Sequence[Range], inputs: Known) -> Text | None:
        readings = [reading * self.scale for reading in _readings(inputs, self.reads)]
        if self.quantity == Quantity.LENGTH:
            # A departure from a size is measured alike to either side.
            readings = list(map(abs, readings))
        largest = max(readings, default=Decimal())
        least = Demand(self.quantity, min(filter(None, readings), default=largest))
        greatest = Demand(self.quantity, largest, self.max_error_percent)
        return greatest.shortfall(ranges) or least.shortfall(ranges)


def _readings(inputs: Known, names: Collection[str]) -> list[Decimal]:
    rows = [row for table in inputs.values() if isinstance(table, list) for row in table]
    return [Decimal(str(row[name])) for row in (inputs, *rows) for name in names if name in row]


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    method: Method[Any]
    per_specimen: bool = True
    # The method's other inputs are typed by the technician.
    sources: Mapping[str, Source] = field(default_factory=dict)
    needs: tuple[Need, ...] = ()
    # The inputs and values that sum it up on the campaign's page.
    headline: tuple[str, ...] = ()
    # Proposes typed values from the sourced ones and the `hints`, which may look at later steps.
    suggest: Callable[[Known], dict[str, Any]] | None = None
    hints: Mapping[str, Source] = field(default_factory=dict)
    # Given the sourced inputs: the typed ones that do not apply, and whether the step does.
    omits: Callable[[Known], Collection[str]] | None = None
    applies: Callable[[Known], bool] | None = None
    # False where its verdict counts only through a later step that collects it.
    is_decisive: bool = True
    # All the specimens are entered together, in one grid, and it may be filled in by stages.
    is_sheet: bool = False
    takes_photos: bool = False
    rig: RigWork | None = None

    @cached_property
    def typed(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name not in self.sources]

    def asked(self, sourced: Known) -> list[Declared]:
        omitted = self.omits(sourced) if self.omits else ()
        return [field for field in self.typed if field.name not in omitted]

    def is_waived(self, sourced: Known | None) -> bool:
        return sourced is not None and self.applies is not None and not self.applies(sourced)

    @property
    def sourced_fields(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name in self.sources]

    @cached_property
    def follows(self) -> list[str]:
        """The steps that must be complete before this one."""
        origins = {source.origin for source in self.sources.values() if isinstance(source, From)}
        return sorted(origins - RECORDS)

    @cached_property
    def collects(self) -> list[str]:
        """The steps whose results it takes from all the specimens."""
        return sorted({s.step for s in self.sources.values() if isinstance(s, Each | Mean)})


@dataclass(frozen=True)
class Sample:
    """How many specimens a programme takes, and how they are chosen."""

    clause: str
    # Given the drawing and the `batch_size`.
    size: Callable[[Known], int]
    is_minimum: bool = False
    # A written agreement may set a smaller number, down to this one.
    least_agreed: int = 0
    is_random: bool = False
    # How many times as large the second sample is, which a verdict of `retest` calls for.
    retest_factor: int = 0


@dataclass(frozen=True)
class Document:
    key: str
    title: str
    # Its file in the standard's folder of templates.
    template: str
    # Roles, in the order in which they sign.
    signers: tuple[str, ...] = ("technician", "manager")
    # Made when the batch is accepted, not when the campaign is submitted.
    is_for_release: bool = False


@dataclass(frozen=True)
class Programme:
    key: str
    title: str
    sample: Sample
    steps: tuple[Step, ...]
    documents: tuple[Document, ...]
    # Optional fields of the batch that its documents cannot do without.
    batch_needs: tuple[str, ...] = ()
    # Whether a batch may be accepted on its word.
    releases_batch: bool = True
    # The programme and step whose approved values are its `BASIS`.
    basis: tuple[str, str] | None = None
    # How often it falls due, where the standard says.
    interval_months: int | None = None
    # Raised when a step or a source is added, so that older protocols are not held to it.
    version: int = 1

    @property
    def test_documents(self) -> list[Document]:
        return [document for document in self.documents if not document.is_for_release]

    @property
    def release_documents(self) -> list[Document]:
        return [document for document in self.documents if document.is_for_release]

    def step(self, key: str) -> Step:
        return {step.key: step for step in self.steps}[key]

    def rig_work(self, key: str) -> RigWork:
        return {step.key: step.rig for step in self.steps if step.rig}[key]

    def document(self, key: str) -> Document:
        return {document.key: document for document in self.documents}[key]

    def verdict(self, verdicts: Iterable[tuple[str, Verdict]]) -> Verdict:
        """Sum up the verdicts of its steps, given by key."""
        return worst(verdict for key, verdict in verdicts if self.step(key).is_decisive)


@dataclass(frozen=True)
class Standard:
    key: str
    designation: str
    subject: str
    drawing: type[Input]
    programmes: tuple[Programme, ...]
    # Takes the drawing, and warns where it departs from what the standard recommends.
    advice: Method[Any] | None = None

    @property
    def methods(self) -> list[Method[Any]]:
        used = [step.method for programme in self.programmes for step in programme.steps]
        return list({method.key: method for method in (*used, self.advice) if method}.values())

    def programme(self, key: str) -> Programme:
        return {programme.key: programme for programme in self.programmes}[key]
