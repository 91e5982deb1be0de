"""A step of a programme: a method, where its inputs come from, and when it is carried out."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.entries import Computed, Form, Need, Rows, Sheet
from calculations.core.methods import Method
from calculations.core.rigs import RigRun
from calculations.core.sources import (
    ORIGINS,
    RECORDINGS,
    Each,
    Facts,
    First,
    From,
    Known,
    Mean,
    Source,
)


class Scope(Enum):
    """What a step is carried out once for."""

    SPECIMEN = auto()
    CAMPAIGN = auto()
    # The maker's batches of one heat share the readings.
    HEAT = auto()


class Counts(Enum):
    """How a step's verdict reaches the campaign's."""

    DIRECTLY = auto()
    # Only through a later step that collects it.
    IN_SUMMARY = auto()
    # The same, and an incomplete result is final too, as when a specimen is taken off unbroken.
    IN_SUMMARY_AS_IS = auto()


@dataclass(frozen=True)
class If:
    """The step is carried out when the facts so far meet the condition."""

    condition: Callable[[Facts], bool] = lambda facts: True
    # Entered readings still count after a correction elsewhere has made them unnecessary.
    keeps_entered: bool = False

    def applies(self, facts: Facts, *, is_entered: bool) -> bool:
        return (is_entered and self.keeps_entered) or self.condition(facts)


class Always(If):
    """The step is carried out unless the campaign has already failed."""


class EvenAfterFailure(If):
    """The step is still required after the campaign has failed."""


class OnRequest(If):
    """The step exists only for the specimens that somebody enters it for."""

    def applies(self, facts: Facts, *, is_entered: bool) -> bool:
        return is_entered


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    method: Method[Any]
    _: KW_ONLY
    scope: Scope = Scope.SPECIMEN
    sources: Mapping[str, Source] = field(default_factory=dict)
    # Steps that must be complete first, beside those that `sources` name.
    after: tuple[str, ...] = ()
    entry: Form | RigRun | Computed = field(default_factory=Form)
    when: If = field(default_factory=Always)
    counts: Counts = Counts.DIRECTLY
    # The inputs and values that sum the step up on the campaign's page.
    headline: tuple[str, ...] = ()

    @property
    def per_specimen(self) -> bool:
        return self.scope is Scope.SPECIMEN

    @property
    def is_decisive(self) -> bool:
        return self.counts is Counts.DIRECTLY

    @property
    def is_optional(self) -> bool:
        return isinstance(self.when, OnRequest)

    @property
    def is_sheet(self) -> bool:
        return isinstance(self.entry, Sheet)

    @property
    def is_typed_by_rows(self) -> bool:
        return isinstance(self.entry, Rows)

    @property
    def form(self) -> Form:
        """The step's entry, or a blank form if nothing is typed."""
        return self.entry if isinstance(self.entry, Form) else Form()

    @property
    def rig(self) -> RigRun | None:
        return self.entry if isinstance(self.entry, RigRun) else None

    @cached_property
    def typed(self) -> list[Declared]:
        """The inputs that a technician may give."""
        fields = fields_of(self.method.input).values() if isinstance(self.entry, Form) else ()
        return [field for field in fields if field.name not in self.sources]

    def asked(self, sourced: Known) -> list[Declared]:
        """Return the typed inputs that apply, given the sourced ones."""
        omitted = self.form.omits(sourced) if self.form.omits else ()
        return [field for field in self.typed if field.name not in omitted]

    def needs_for(self, sourced: Known) -> list[Need]:
        """Return the instruments for the readings that are asked for."""
        asked = {one.name for field in self.asked(sourced) for one in (field, *field.columns)}
        return [one for one in self.form.instruments if asked.intersection(one.serves or one.reads)]

    @property
    def sourced_fields(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name in self.sources]

    @property
    def takes_recordings(self) -> bool:
        return any(getattr(one, "origin", "") == RECORDINGS for one in self.sources.values())

    @cached_property
    def follows(self) -> list[str]:
        """The steps that must be complete before this one."""
        origins = {source.origin for source in self.sources.values() if isinstance(source, From)}
        return sorted({*origins, *self.after} - ORIGINS)

    @cached_property
    def collects(self) -> list[str]:
        """The steps whose results this one takes from all the specimens."""
        sources = self.sources.values()
        return sorted({one.step for one in sources if isinstance(one, Each | Mean | First)})

    @cached_property
    def watches(self) -> set[str]:
        """The collected steps, and every other step that fills a column of a collected table."""
        tables = (source for source in self.sources.values() if isinstance(source, Each))
        return {*self.collects, *(c.origin for table in tables for c in table.columns.values())}
