"""A sheet: one step's checks down the side, and its specimens along the top."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.core.declarations import Declared
from calculations.core.programmes import Step
from calculations.core.results import Check, Result, Verdict
from calculations.core.worksheet import Output
from calculations.wording import entry, figure_of, limit_of


@dataclass
class Entry:
    """One specimen's column."""

    serial: str
    inputs: Mapping[str, Any]
    result: Result | None
    # While it is being typed: its key in the form, and its texts and errors by input.
    key: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)

    def checks_of(self, name: str) -> list[Check]:
        return [check for check in self.result.checks if check.field == name] if self.result else []

    def mark(self, name: str) -> str:
        """How that input's cell is judged: `pass`, `fail`, `deviation`, or not at all."""
        checks = self.checks_of(name)
        if any(check.verdict == Verdict.FAIL for check in checks):
            return "fail"
        if any(check.is_deviation for check in checks):
            return "deviation"
        return "pass" if checks and all(check.passed for check in checks) else ""


@dataclass(frozen=True)
class Cell:
    name: str
    serial: str
    text: str
    mark: str = ""
    error: str = ""


@dataclass(frozen=True)
class Row:
    head: Declared | Output
    cells: list[Cell]
    check: Check | None = None

    @property
    def is_typed(self) -> bool:
        return isinstance(self.head, Declared)

    @property
    def is_yes_or_no(self) -> bool:
        return isinstance(self.head, Declared) and self.head.type is bool

    @property
    def limit(self) -> str:
        if self.check is None:
            return ""
        # The row's head gives the unit, unless it is a derived figure that is judged.
        is_same_unit = self.check.unit == self.head.unit
        return limit_of(self.check.model_copy(update={"unit": ""}) if is_same_unit else self.check)


@dataclass(frozen=True)
class Sheet:
    step: Step
    # What the step takes from the drawing, which decides the checks that apply.
    sourced: Mapping[str, Any]
    entries: Sequence[Entry]

    @property
    def rows(self) -> Iterator[Row]:
        method = self.step.method
        # With nothing read yet, the method still states every limit.
        blank = Entry("", {}, method.run(self.sourced))
        for head in self.step.asked(self.sourced):
            checks = (check for one in (blank, *self.entries) for check in one.checks_of(head.name))
            yield Row(head, [self._cell(head, one) for one in self.entries], next(checks, None))
        for output in method.outputs:
            texts = [figure_of(method, {}, one.result, output.name) for one in self.entries]
            if any(one.key for one in self.entries) or set(texts) != {"—"}:
                cells = zip(self.entries, texts, strict=True)
                yield Row(output, [Cell(f"{e.key}.{output.name}", e.serial, t) for e, t in cells])

    @staticmethod
    def _cell(head: Declared, one: Entry) -> Cell:
        name = head.name
        text = one.texts.get(name, "") if one.key else entry(head, one.inputs.get(name))
        return Cell(f"{one.key}.{name}", one.serial, text, one.mark(name), one.errors.get(name, ""))

    def parts(self, width: int) -> list["Sheet"]:
        """Cut to fit a page."""
        starts = range(0, len(self.entries), width)
        return [Sheet(self.step, self.sourced, self.entries[n : n + width]) for n in starts]
