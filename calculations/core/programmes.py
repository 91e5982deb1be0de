"""A standard and its programmes: what each kind of test takes, does and leads to."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeVar

from calculations.core.declarations import fields_of
from calculations.core.doubts import one_per_cell
from calculations.core.editions import Edition
from calculations.core.examples import Example
from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.methods import Method
from calculations.core.results import Doubt, Result, Verdict, worst
from calculations.core.rigs import RigRun
from calculations.core.sources import DRAWING, From, Known
from calculations.core.steps import Step
from calculations.core.text import _, say

RuleT = TypeVar("RuleT")


@dataclass(frozen=True)
class Sample:
    """How many specimens a programme takes, and how they are chosen."""

    clause: str
    # Takes the drawing and the `batch_size`. Returns None where only an agreement can set the size.
    size: Callable[[Known], int | None]
    is_minimum: bool = False
    # The smallest size that a written agreement may set.
    least_agreed: int = 0
    is_random: bool = False
    # Takes the first sample's size, and returns the size of the sample for a retest.
    retest_size: Callable[[int], int] | None = None
    # Draw only from specimens with these outcomes in an approved test, and from `least_pool` of
    # them at least.
    pool: tuple[str, ...] = ()
    least_pool: int = 0
    # The maker's other batches in stock may be drawn from too.
    spans_batches: bool = False


@dataclass(frozen=True)
class Document:
    key: str
    title: str
    # Its file in the standard's folder of templates. Without one, the default document is used.
    template: str = ""
    # Roles, in the order in which they sign.
    signers: tuple[str, ...] = ("technician", "manager")
    # Made when the batch is accepted, not when the campaign is submitted.
    is_for_release: bool = False
    # Made only if the test is passed, as a certificate is.
    needs_pass: bool = False


# Any accepted batch can have this document, but it is made only on request.
INSPECTION_CERTIFICATE = Document(
    "en10204", _("Inspection certificate 3.1"), "en10204", ("manager",), is_for_release=True
)


@dataclass(frozen=True)
class BatchDetails:
    """These optional fields of the batch must be filled in, because the documents print them."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class ReferenceTest:
    """The test is judged against this step of the product's latest approved such programme."""

    programmes: tuple[str, ...]
    step: str


@dataclass(frozen=True)
class Recordings:
    """The steps take signals recorded in service, each with these conditions."""

    conditions: type[Input]


class ReleaseBatch:
    """Passing the programme allows the batch to be accepted."""


@dataclass(frozen=True)
class Qualify:
    """Passing the programme qualifies the product, until production stops for this long."""

    idle_months: int


class RejectBatch:
    """After the programme is failed, the batch can never be accepted."""


class SuspendProduct:
    """After the programme is failed, no batch of the product is accepted until a cure is found."""


@dataclass(frozen=True)
class Every:
    """The programme falls due at this interval or, without `months`, at the product's own."""

    months: int | None = None


@dataclass(frozen=True)
class Programme:
    key: str
    title: str
    sample: Sample
    steps: tuple[Step, ...]
    documents: tuple[Document, ...]
    _: KW_ONLY
    requires: tuple[BatchDetails | ReferenceTest | Recordings, ...] = ()
    on_pass: tuple[ReleaseBatch | Qualify, ...] = (ReleaseBatch(),)
    on_fail: tuple[RejectBatch | SuspendProduct, ...] = (RejectBatch(),)
    due: Every | None = None
    # Raise it when a step is added, or a step's sources, condition or counting change. Submitted
    # work refers to steps by key, so a step is never removed and keeps its scope.
    version: int = 1
    # Set if the laboratory defined the programme itself.
    edition: Edition | None = None

    def find(self, kind: type[RuleT]) -> RuleT | None:
        """Return the programme's requirement or consequence of this kind, if it has one."""
        rules = (*self.requires, *self.on_pass, *self.on_fail)
        return next((rule for rule in rules if isinstance(rule, kind)), None)

    @property
    def requirements(self) -> str:
        """The text that the laboratory's own inspection refers to. Blank for a standard's."""
        return str(self.edition.definition["reference"]) if self.edition else ""

    @property
    def releases_batch(self) -> bool:
        return bool(self.find(ReleaseBatch))

    @property
    def interval_months(self) -> int | None:
        return self.due.months if self.due else None

    @property
    def recorded_under(self) -> type[Input] | None:
        return recordings.conditions if (recordings := self.find(Recordings)) else None

    @property
    def drawing_tables(self) -> set[str]:
        """The drawing's tables that one of the steps cannot do without."""
        return {
            source.name
            for step in self.steps
            for field in step.sourced_fields
            if field.columns and field.required
            if isinstance(source := step.sources[field.name], From) and source.origin == DRAWING
        }

    @property
    def test_documents(self) -> list[Document]:
        return [document for document in self.documents if not document.is_for_release]

    @property
    def release_documents(self) -> list[Document]:
        return [document for document in self.documents if document.is_for_release]

    def step(self, key: str) -> Step:
        return {step.key: step for step in self.steps}[key]

    def rig_work(self, key: str) -> RigRun:
        return {step.key: step.rig for step in self.steps if step.rig}[key]

    def document(self, key: str) -> Document:
        documents = (INSPECTION_CERTIFICATE, *self.documents)
        return {document.key: document for document in documents}[key]

    def verdict(self, verdicts: Iterable[tuple[str, Verdict]]) -> Verdict:
        """Sum up the verdicts of the steps, given by key."""
        decisive = {step.key for step in self.steps if step.is_decisive}
        return worst(verdict for key, verdict in verdicts if key in decisive)


@dataclass(frozen=True)
class Standard:
    key: str
    designation: str
    subject: str
    drawing: type[Input]
    programmes: tuple[Programme, ...]
    # Takes the drawing, and warns where the drawing departs from what the standard recommends.
    advice: Method[Any] | None = None
    # Parts of its steps' methods that are also worth running alone.
    calculators: tuple[Method[Any], ...] = ()
    examples: tuple[Example, ...] = ()
    # Whether one batch may hold pieces of several heats.
    mixes_heats: bool = False
    # The installed package that offers it. The registry fills this in.
    package: str = ""

    @property
    def destroying_steps(self) -> set[str]:
        steps = (step for programme in self.programmes for step in programme.steps)
        return {step.key for step in steps if step.form.destroys}

    @property
    def methods(self) -> list[Method[Any]]:
        used = [step.method for programme in self.programmes for step in programme.steps]
        known = (*used, *self.calculators, self.advice)
        return list({method.key: method for method in known if method}.values())

    @property
    def later_tables(self) -> dict[str, list[Programme]]:
        """The tables that a drawing may leave empty, with the programmes that then cannot start."""
        fields, later = fields_of(self.drawing), defaultdict(list)
        for programme in self.programmes:
            for name in programme.drawing_tables:
                later[name].append(programme)
        return {name: later[name] for name in fields if name in later and not fields[name].required}

    def review_drawing(self, drawing: Known) -> Result | None:
        """Return the advice and the doubts about a stored drawing, if there can be any."""
        try:
            doubts = self.drawing.read(drawing).doubts()
            advice = self.advice.run(drawing) if self.advice else None
        except RefusedError as refusal:
            # It was stored before this rule existed, and its pages must still open.
            doubts, advice = [self._as_doubt(problem) for problem in refusal.problems], None
        if not doubts:
            return advice
        advice = advice or Result(verdict=Verdict.PASS)
        return advice.model_copy(update={"doubts": one_per_cell(doubts + advice.doubts)})

    def _as_doubt(self, problem: Problem) -> Doubt:
        field = fields_of(self.drawing).get(problem.field.partition(".")[0])
        subject = say(field.label) if field else say("{name}", name=problem.field)
        return Doubt(field=problem.field, subject=subject, reason=problem.message)

    def programmes_that(self, kind: type) -> list[str]:
        """Return the keys of the programmes with this consequence, such as `ReleaseBatch`."""
        return [programme.key for programme in self.programmes if programme.find(kind)]

    def programme(self, key: str) -> Programme:
        return {programme.key: programme for programme in self.programmes}[key]
