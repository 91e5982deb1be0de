"""A standard's programmes: which methods run on what, in what order, and on which inputs."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.examples import Example
from calculations.core.inputs import Input
from calculations.core.methods import Method
from calculations.core.ranges import Demand, Quantity, Range
from calculations.core.results import Verdict, worst
from calculations.core.rigs import RigWork
from calculations.core.sources import RECORDS, Each, Facts, First, From, Mean, Source
from calculations.core.text import Text, _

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
    max_error_percent: Decimal | int | None = None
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
class Files:
    """What is attached to a step's readings."""

    label: str
    is_required: bool = False


PHOTOS = Files(_("Photos"))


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
    # Given the sourced inputs, the typed ones that do not apply.
    omits: Callable[[Known], Collection[str]] | None = None
    # Given the facts so far, whether the step applies at all.
    applies: Callable[[Facts], bool] = lambda facts: True
    # It is there only for the specimens that somebody enters it for.
    is_optional: bool = False
    # Once entered it counts, even if a correction elsewhere means that it was not called for.
    stays_once_entered: bool = False
    # Its table is typed a row at a time. Given the rows so far, the fields that the last one needs.
    row_fields: Callable[[Any], Collection[str]] | None = None
    # Its form starts from what was typed in the product's previous campaign.
    repeats: bool = False
    # The specimen is cut up or overloaded, and can be neither shipped nor drawn again.
    destroys: bool = False
    # Steps that must be complete first, beside those that it takes inputs from.
    after: tuple[str, ...] = ()
    # False where its verdict counts only through a later step that collects it.
    is_decisive: bool = True
    # An incomplete result is a result too, as with a specimen that is taken off unbroken.
    may_stop_short: bool = False
    # Even once the campaign has failed, which otherwise makes the remaining steps moot.
    is_always_due: bool = False
    # All the specimens are entered together, in one grid.
    is_sheet: bool = False
    # It takes the readings that another batch of the same heat already has.
    is_per_heat: bool = False
    files: Files | None = None
    rig: RigWork | None = None

    @property
    def is_typed_by_rows(self) -> bool:
        return self.row_fields is not None

    @cached_property
    def typed(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name not in self.sources]

    def asked(self, sourced: Known) -> list[Declared]:
        omitted = self.omits(sourced) if self.omits else ()
        return [field for field in self.typed if field.name not in omitted]

    def needs_for(self, sourced: Known) -> list[Need]:
        """Without the instruments of readings that are not asked for."""
        asked = {one.name for field in self.asked(sourced) for one in (field, *field.columns)}
        return [need for need in self.needs if asked.intersection(need.serves or need.reads)]

    @property
    def sourced_fields(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name in self.sources]

    @cached_property
    def follows(self) -> list[str]:
        """The steps that must be complete before this one."""
        origins = {source.origin for source in self.sources.values() if isinstance(source, From)}
        return sorted({*origins, *self.after} - RECORDS)

    @cached_property
    def collects(self) -> list[str]:
        """The steps whose results it takes from all the specimens."""
        sources = self.sources.values()
        return sorted(
            {source.step for source in sources if isinstance(source, Each | Mean | First)}
        )

    @cached_property
    def watches(self) -> set[str]:
        """The steps that any column of its tables comes from."""
        tables = (source for source in self.sources.values() if isinstance(source, Each))
        return {*self.collects, *(c.origin for table in tables for c in table.columns.values())}


@dataclass(frozen=True)
class Sample:
    """How many specimens a programme takes, and how they are chosen."""

    clause: str
    # Given the drawing and the `batch_size`. None where only an agreement can set it.
    size: Callable[[Known], int | None]
    is_minimum: bool = False
    # The fewest that a written agreement may set, instead of the minimum or for want of a size.
    least_agreed: int = 0
    is_random: bool = False
    # Given its size, that of the second sample, which a verdict of `retest` calls for.
    retest_size: Callable[[int], int] | None = None
    # It is drawn only from those that an approved test ruled so, if there are `least_pool` of them.
    pool: tuple[str, ...] = ()
    least_pool: int = 0
    # The maker's other batches in stock may be drawn from too.
    spans_batches: bool = False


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
    # A certificate, which only a test that was passed has.
    needs_pass: bool = False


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
    # Whether its failure stands against that batch for good.
    condemns_batch: bool = True
    # Its failure stops the release of the product's batches, until the cause is cured.
    suspends_product: bool = False
    # The programmes, and the step of theirs, whose latest approved values are its `BASIS`.
    basis: tuple[tuple[str, ...], str] | None = None
    # Where its steps take `RECORDINGS`, the conditions that each is recorded under.
    recorded_under: type[Input] | None = None
    # How often it falls due, where the standard says.
    interval_months: int | None = None
    # It falls due as often as the product says.
    takes_products_interval: bool = False
    # Once passed, it qualifies the product until production has stood for this long.
    qualifies_for_idle_months: int | None = None
    # Raised when a step or a source is added, so that older protocols are not held to it.
    version: int = 1

    @property
    def takes_records(self) -> bool:
        return self.recorded_under is not None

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
    # Parts of its steps' methods that are also worth running alone.
    calculators: tuple[Method[Any], ...] = ()
    examples: tuple[Example, ...] = ()
    # Whether one batch may hold pieces of several heats.
    mixes_heats: bool = False

    @property
    def destroying_steps(self) -> set[str]:
        return {step.key for plan in self.programmes for step in plan.steps if step.destroys}

    @property
    def methods(self) -> list[Method[Any]]:
        used = [step.method for programme in self.programmes for step in programme.steps]
        known = (*used, *self.calculators, self.advice)
        return list({method.key: method for method in known if method}.values())

    def programme(self, key: str) -> Programme:
        return {programme.key: programme for programme in self.programmes}[key]
