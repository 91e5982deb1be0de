"""A sheet: one step's checks down the side, and its specimens along the top."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.results import Check, Result, Verdict
from calculations.core.steps import Step
from calculations.core.text import _
from calculations.core.working import Output
from calculations.presentation.wording import entry, figure_of, limit_of, with_unit, words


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

    @property
    def is_untouched(self) -> bool:
        return bool(self.key) and not (self.inputs or self.errors)

    def checks_of(self, head: Declared | Output) -> list[Check]:
        """Return every check that uses this input, or the check of this value."""
        checks = self.result.checks if self.result else []
        if isinstance(head, Declared):
            return [check for check in checks if check.field == head.name]
        return [check for check in checks if check.label.template == head.label]

    def doubt(self, head: Declared | Output) -> str:
        doubts = self.result.doubts if self.result else []
        return next((words(one.reason) for one in doubts if one.field == head.name), "")

    def _awaits(self, head: Declared | Output) -> bool:
        """Whether this is a blank to type in, in a column that has been begun."""
        is_begun = bool(self.key and self.inputs)
        return is_begun and isinstance(head, Declared) and not self.texts.get(head.name)

    def mark(self, head: Declared | Output) -> str:
        """How that cell is judged: `pass`, `fail`, `doubt`, `deviation`, `awaited`, or not."""
        checks = self.checks_of(head)
        if any(check.verdict == Verdict.FAIL for check in checks):
            return "fail"
        if self.doubt(head):
            return "doubt"
        if any(check.is_deviation for check in checks):
            return "deviation"
        if self._awaits(head) and any(check.passed is None for check in checks):
            return "awaited"
        return "pass" if checks and all(check.passed for check in checks) else ""


@dataclass(frozen=True)
class Cell:
    name: str
    serial: str
    text: str
    mark: str = ""
    error: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class Row:
    head: Declared | Output
    cells: list[Cell]
    check: Check | None = None
    # The load, or whatever else is set to take this reading, with its unit.
    settings: Sequence[str] = ()

    @property
    def is_typed(self) -> bool:
        return isinstance(self.head, Declared)

    @property
    def is_yes_or_no(self) -> bool:
        return isinstance(self.head, Declared) and self.head.type is bool

    @property
    def options(self) -> list[tuple[str, str]]:
        """The values and labels that a cell's list offers. A number has none."""
        if self.is_yes_or_no:
            return [("True", _("yes")), ("False", _("no"))]
        return list(self.head.choices.items()) if isinstance(self.head, Declared) else []

    @property
    def limit(self) -> str:
        """The limit as text. It has no unit, because the row's heading gives that."""
        if isinstance(self.head, Declared) and self.head.is_text and self.check:
            # A checked choice names its acceptable options in its hint.
            return words(self.head.hint)
        return limit_of(self.check.model_copy(update={"unit": ""})) if self.check else ""


@dataclass(frozen=True)
class SheetTable:
    step: Step
    # What the step takes from the drawing, which decides the checks that apply.
    sourced: Mapping[str, Any]
    entries: Sequence[Entry]

    @property
    def rows(self) -> Iterator[Row]:
        """Yield the rows. Each computed value follows the last input that it needs."""
        method = self.step.method
        # With nothing read yet, the method still states every limit.
        blank = Entry("", {}, method.run(self.sourced))
        waiting = list(method.outputs)
        for head in self.step.asked(self.sourced):
            yield self._row(head, blank)
            checks = blank.checks_of(head)
            judged = [o for o in waiting if any(c in checks for c in blank.checks_of(o))]
            stems = {output.stems_from for output in judged} - {""}
            for output in [o for o in waiting if o in judged or o.symbol in stems]:
                waiting.remove(output)
                yield self._row(output, blank)
        for output in waiting:
            if any(one.result and output.name in one.result.numbers for one in self.entries):
                yield self._row(output, blank)

    def _row(self, head: Declared | Output, blank: Entry) -> Row:
        checks = (check for one in (blank, *self.entries) for check in one.checks_of(head))
        own = next((check for check in checks if check.label.template == head.label), None)
        settings = list(self._settings(head)) if isinstance(head, Declared) else []
        return Row(head, [self._cell(head, one) for one in self.entries], own, settings)

    def _settings(self, head: Declared) -> Iterator[str]:
        declared = fields_of(self.step.method.input)
        for wanted in (head.at_load, *head.taken_at):
            names = [wanted] if isinstance(wanted, str) else wanted
            if name := next((one for one in names if self.sourced.get(one) is not None), None):
                yield with_unit(entry(declared[name], self.sourced[name]), declared[name].unit)

    def _cell(self, head: Declared | Output, one: Entry) -> Cell:
        name = head.name
        if isinstance(head, Output):
            text = figure_of(self.step.method, {}, one.result, name)
        else:
            text = one.texts.get(name, "") if one.key else entry(head, one.inputs.get(name))
        remarks = one.mark(head), one.errors.get(name, ""), one.doubt(head)
        return Cell(f"{one.key}.{name}", one.serial, text, *remarks)

    def parts(self, width: int) -> list["SheetTable"]:
        """Split the table into tables of `width` specimens, to fit a page."""
        starts = range(0, len(self.entries), width)
        return [SheetTable(self.step, self.sourced, self.entries[n : n + width]) for n in starts]
